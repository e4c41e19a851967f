import zipfile
from pathlib import Path

import pytest
import yaml

import plotplan
from plotplan.errors import InputError
from plotplan.formats.convert import convert

FLOWSHEETS = Path(__file__).parents[5] / "shared" / "flowsheets"
needs_flowsheets = pytest.mark.skipif(not FLOWSHEETS.is_dir(), reason="other people's flowsheets are not at hand")


@pytest.fixture
def converted(tmp_path, notices):
    def converted(source):
        convert(source, tmp_path / "plant.yaml", notify=notices.append, overwrite=True)
        return yaml.safe_load((tmp_path / "plant.yaml").read_text(encoding="utf-8"))

    return converted


def ends(document):
    return [f"{line['from']} > {line['to']}" for line in document["connections"]]


def sizes(document):
    return {item["id"]: (item["length"], item["width"], item["height"]) for item in document["equipment"]}


def test_dwsim_keeps_recycles_and_parallel_lines_and_invents_no_size(samples, converted, notices):
    document = converted(samples / "recycle.dwxml")
    assert ends(document) == ["P-1 > E-1", "E-1 > C-1", "C-1 > P-1-2", "C-1 > P-1", "C-1 > E-1", "C-1 > E-1"]
    blank = (None, None, None)
    assert sizes(document) == {"P-1": blank, "E-1": blank, "C-1": (1.8, 1.8, 21.5), "P-1-2": blank}
    for said in ("MIX-1, TEE-1 and REC-1", "annotation: duty", "items: feed and product", "becomes P-1-2"):
        assert any(said in notice for notice in notices)


def test_dwxmz_is_the_same_in_a_zip(samples, converted, tmp_path):
    with zipfile.ZipFile(tmp_path / "recycle.dwxmz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(samples / "recycle.dwxml", "../../elsewhere.xml")
        archive.writestr("__MACOSX/._elsewhere.xml", "what a Mac adds")
    assert converted(tmp_path / "recycle.dwxmz") == converted(samples / "recycle.dwxml")


def test_dexpi_follows_pipes_through_fittings(samples, converted, notices):
    document = converted(samples / "tee.xml")
    assert ends(document) == ["T-1 > P-1A", "T-1 > P-1B"]
    assert sizes(document) == {"T-1": (2.4, 2.4, 6), "P-1A": (None, None, None), "P-1B": (None, None, None)}
    for said in ("fittings: HV-1 and tee", "items: L-2"):
        assert any(said in notice for notice in notices)


def said(notices, text):
    return any(text in notice for notice in notices)


def equipment(kind, inside="", *, tag="X-1", more="", **values):
    """A value is its number and its unit, as in "6 Metre"."""
    attributes = "".join(
        '<GenericAttribute Name="{}" Value="{}" Units="{}"/>'.format(name, *f"{value} ".split(" ")[:2])
        for name, value in values.items()
    )
    start = f'<Equipment ID="{tag}" TagName="{tag}" ComponentClass="{kind}" {more}>'
    return f"{start}<GenericAttributes>{attributes}</GenericAttributes>{inside}</Equipment>"


def part(kind, inside="", **values):
    return equipment(kind, inside, tag="", **values)


def pipe(start, end, inside=""):
    segment = f'<PipingNetworkSegment>{inside}<Connection FromID="{start}" ToID="{end}"/></PipingNetworkSegment>'
    return f'<PipingNetworkSystem TagName="L">{segment}</PipingNetworkSystem>'


def drawn(width, height):
    return f'<Extent><Min X="10" Y="10"/><Max X="{10 + width}" Y="{10 + height}"/></Extent>'


@pytest.fixture
def diagram(write, converted):
    return lambda *content: converted(write("p.xml", f"<PlantModel>{''.join(content)}</PlantModel>"))


def test_a_tank_stands_and_an_exchanger_is_as_long_as_its_tubes(samples, converted):
    assert sizes(converted(samples / "dexpi-upright-tank.xml")) == {"T-7": (3, 3, 9), "E-7": (4.8, None, None)}


SHELL = part("Chamber", Length="6 Metre", InsideDiameter="2000 Millimetre")
STANDS, LIES = (2, 2, 6), (6, 2, None)


@pytest.mark.parametrize(
    ("item", "expected", "why"),
    [
        (equipment("Silo", SHELL), STANDS, "upright by its class"),
        (equipment("BubbleTrayColumn", SHELL + drawn(30, 10)), STANDS, "upright by its class"),
        (equipment("TankWithConicalRoof", SHELL), STANDS, "upright by its class"),
        (equipment("CustomEquipment", SHELL, TypeName="Stripper"), STANDS, "upright by its class"),
        (equipment("VerticalDrum", SHELL), STANDS, "upright as the file says"),
        (equipment("PressureVessel", SHELL, Orientation="VERTICAL"), STANDS, "upright as the file says"),
        (equipment("PressureVessel", SHELL, EquipmentDescription="Absorber"), STANDS, "upright by its description"),
        (equipment("PressureVessel", SHELL + drawn(10, 30)), STANDS, "upright as drawn"),
        (equipment("Vessel", Height="6 m", Diameter="2 m"), STANDS, "upright by its sizes"),
        (equipment("Tank", SHELL, Width="2 m"), STANDS, "upright by its class"),
        (equipment("Tank", Length="6 m", Height="6 m"), (None, None, 6), "upright by its sizes"),
        (equipment("HorizontalTank", SHELL), LIES, "lying as the file says"),
        (equipment("Tank", SHELL, more='ComponentName="HORIZONTAL_VESSEL"'), LIES, "lying as the file says"),
        (equipment("Tank", SHELL + drawn(30, 10)), LIES, "lying as drawn"),
        (equipment("Tank", SHELL, Height="2.5 m"), (6, 2, 2.5), "lying by its sizes"),
        (equipment("PressureVessel", SHELL), LIES, "lying as nothing shows that it stands"),
        (equipment("Tank", drawn(30, 10), Length="6 m", Diameter="20 m"), (20, 20, 6), "upright by its class"),
        (equipment("Tank", Length="6 m", Width="2 m", Height="9 m"), (6, 2, 9), "9 m from Height;"),
        (equipment("Filter", Length="2 m", Height="3 m"), (2, None, 3), "3 m from Height;"),
    ],
)
def test_whether_a_vessel_stands_or_lies(diagram, notices, item, expected, why):
    assert sizes(diagram(item)) == {"X-1": expected}
    assert said(notices, why)


@pytest.mark.parametrize(
    ("kind", "inside", "expected"),
    [
        ("TubularHeatExchanger", part("ShellChamber", part("TubeBundle", TubeLength="6 m"), Diameter="2 m"), LIES),
        ("Tank", SHELL + part("Jacket", Length="4 m", Diameter="2.2 m"), (2.2, 2.2, 6)),
        ("Tank", SHELL + part("Agitator", Length="9 m") + part("Impeller", Diameter="3 m"), STANDS),
        ("ProcessColumn", 3 * part("ColumnSection", Height="2 m", InsideDiameter="2 m"), STANDS),
        ("ProcessColumn", part("ColumnSection", Height="2 m") + part("ColumnSection", Diameter="2 m"), (2, 2, None)),
        ("Tank", part("Chamber", Length="10 Foot", Diameter="2,5 Metre"), (2.5, 2.5, 3.048)),
        ("Tank", part("Chamber", Length="6000mm", Diameter="0 Metre"), (None, None, 6)),
    ],
)
def test_sizes_come_from_the_parts_that_enclose_an_item(diagram, kind, inside, expected):
    assert sizes(diagram(equipment(kind, inside))) == {"X-1": expected}


@pytest.mark.parametrize(
    ("value", "why"),
    [("6", "has no unit"), ("6 Cubit", "'Cubit' is not known"), ("1,200 mm", "ambiguous"), ("-6 m", "no possible")],
)
def test_a_size_that_cannot_be_read_is_left_out_and_said(diagram, notices, value, why):
    assert sizes(diagram(equipment("Tank", Length=value))) == {"X-1": (None, None, None)}
    assert "X-1: left out Length" in notices[0]
    assert why in notices[0]


def test_sizes_that_contradict_the_capacity(diagram, notices):
    diagram(equipment("Tank", SHELL, NominalCapacityVolume="19000 Litre"))
    assert not said(notices, "one is wrong")
    diagram(equipment("Tank", SHELL, NominalCapacityVolume="190 Litre"))
    assert said(notices, "its sizes give 19 m³ and its capacity is 0.19 m³")


def test_symbols_are_not_equipment(samples, converted, notices):
    assert list(sizes(converted(samples / "dexpi-symbols.xml"))) == ["P-7"]
    assert said(notices, "skipped, as symbols and not equipment: 014 and W50")


@pytest.mark.parametrize(
    ("other", "why"),
    [
        (equipment("FlowArrow"), "symbols and not equipment"),
        (equipment("HeatTracing"), "symbols and not equipment"),
        (equipment("CustomEquipment", TypeName="Insulation"), "symbols and not equipment"),
        (equipment("", more='ComponentName="INLET_ARROW_SHAPE"'), "symbols and not equipment"),
        (equipment("GateValve"), "inline fittings"),
        (equipment("LevelGauge"), "instruments"),
        (equipment("Agitator"), "parts that are mounted on other equipment"),
        (equipment("TrayWithWeir"), "parts that are mounted on other equipment"),
    ],
)
def test_pipes_pass_through_what_is_no_equipment(diagram, notices, other, why):
    pumps = equipment("Pump", tag="A") + equipment("Pump", tag="B")
    document = diagram(pumps, other, pipe("A", "X-1"), pipe("X-1", "B"))
    assert (list(sizes(document)), ends(document)) == (["A", "B"], ["A > B"])
    assert said(notices, f"as {why}: X-1")


def test_what_only_resembles_a_symbol_is_kept(diagram):
    kept = [
        equipment("Pump", tag="a"),
        equipment("", '<Nozzle ID="n"/>', tag="b"),
        equipment("", tag="c", Length="2 m"),
        equipment("", tag="P-101"),
        equipment("PackedBed", '<Nozzle ID="m"/>', tag="d"),
        equipment("TrayDryer", tag="e"),
    ]
    assert list(sizes(diagram(*kept))) == ["a", "b", "c", "P-101", "d", "e"]
    assert list(sizes(diagram(equipment("", tag="no classes at all")))) == ["no classes at all"]


def test_a_diagram_of_symbols_alone_is_refused(diagram, notices):
    with pytest.raises(InputError, match=r"p\.xml: holds no equipment"):
        diagram(equipment("Insulation"))
    assert said(notices, "not equipment: X-1")


def test_pipes_cross_pages_valves_with_nozzles_and_inline_equipment(diagram, notices):
    reference = (
        '<PipeOffPageConnectorReference><Association Type="refers to" ItemID="in"/></PipeOffPageConnectorReference>'
    )
    document = diagram(
        equipment("Pump", tag="A") + equipment("Package", equipment("Pump", tag="inner"), tag="B"),
        equipment("Valve", '<Nozzle ID="v1"/><Nozzle ID="v2"/>'),
        pipe("A", "v1") + pipe("v2", "out", f'<PipeOffPageConnector ID="out">{reference}</PipeOffPageConnector>'),
        pipe("in", "inner", '<PipeOffPageConnector ID="in"/>' + equipment("Filter", tag="F")),
    )
    assert ends(document) == ["A > F", "F > B"]
    assert said(notices, "parts of the equipment that holds them: inner")


def test_dexpi_2_reads_as_dexpi_1_does(samples, converted):
    assert converted(samples / "tee-dexpi-2.xml") | {"name": "tee"} == converted(samples / "tee.xml")
    assert list(sizes(converted(samples / "dexpi-2.xml"))) == ["P-7"]


@pytest.mark.parametrize(
    ("declared", "saved"),
    [("utf-8", "utf-8-sig"), ("utf-16", "utf-16"), ("utf-16", "utf-8"), ("ISO-8859-1", "latin-1"), ("utf-8", "cp1252")],
)
def test_a_tag_survives_each_encoding(samples, write, converted, declared, saved):
    text = (samples / "tee-dexpi-2.xml").read_text().replace("utf-8", declared).replace("T-1", "Behälter")
    assert ends(converted(write("p.xml", text.encode(saved)))) == ["Behälter > P-1A", "Behälter > P-1B"]


def test_dexpi_2_takes_a_description_in_its_first_language(samples, write, converted):
    texts = "".join(
        f'<AggregatedDataValue><Data property="Language"><String>{language}</String></Data>'
        f'<Data property="Value"><String>{text}</String></Data></AggregatedDataValue>'
        for language, text in (("en", "Feed pump"), ("de", "Speisepumpe"))
    )
    description = (
        '<Data property="EquipmentDescription"><AggregatedDataValue>'
        f'<Data property="SingleLanguageStrings">{texts}</Data></AggregatedDataValue></Data>'
    )
    source = (samples / "dexpi-2.xml").read_text().replace("</Data>", "</Data>" + description)
    assert converted(write("p.xml", source))["equipment"][0]["name"] == "Feed pump"


def test_a_dexpi_2_model_that_is_no_diagram(write, problems):
    source = write("p.xml", '<Model><Object type="Process/ProcessModel"/></Model>')
    assert problems(source) == [
        "p.xml, line 1, column 1: this <Model> holds no PlantModel; of DEXPI 2, only P&IDs are read"
    ]


def block(kind, name="X-1", **model):
    values = "".join(f"<{key}>{value}</{key}>" for key, value in model.items())
    shape = f"<GraphicObject><Name>{name}</Name><Tag>{name}</Tag><ObjectType>{kind}</ObjectType></GraphicObject>"
    return f"<SimulationObject><Name>{name}</Name>{values}</SimulationObject>", shape


def stream(kind, source, target):
    model, shape = block(kind, f"{kind} {source} {target}")
    connectors = (
        f'<InputConnectors><Connector IsAttached="true" AttachedFromObjID="{source}"/></InputConnectors>'
        f'<OutputConnectors><Connector IsAttached="true" AttachedToObjID="{target}"/></OutputConnectors>'
    )
    return model, shape.replace("</GraphicObject>", connectors + "</GraphicObject>")


@pytest.fixture
def simulation(write, converted):
    def simulation(*blocks):
        models, shapes = map("".join, zip(*blocks, strict=True))
        content = f"<SimulationObjects>{models}</SimulationObjects><GraphicObjects>{shapes}</GraphicObjects>"
        return converted(write("p.dwxml", f"<DWSIM_Simulation_Data>{content}</DWSIM_Simulation_Data>"))

    return simulation


def test_dwsim_takes_no_default_length_and_no_energy_mixer(samples, converted, notices):
    assert sizes(converted(samples / "dwsim-default-length.dwxml")) == {"R-7": (None, None, None)}
    assert said(notices, "R-7: left its sizes blank, as its Length of 1 m is DWSIM's default")
    assert said(notices, "logic or annotation: DUTY-SUM")


def exchanger(length):
    geometry = f"<Tube_Length>{length}</Tube_Length>"
    return block("HeatExchanger", CalculationMode="ShellandTube_Rating", STProperties=geometry)


@pytest.mark.parametrize(
    ("unit", "expected", "why"),
    [
        (block("RCT_PFR", Length=8, Diameter=2, Volume=25.13), (8, 2), "took"),
        (block("RCT_PFR", Length=8, Diameter=0.1, Volume=0.0628), (8, 0.1), "took"),
        (block("RCT_PFR", Length=8, Diameter=0.2, Volume=25.13, NumberOfTubes=100), (8, None), "took"),
        (block("RCT_PFR", Length=1, Diameter=15.96, Volume=200), (None, None), "Length of 1 m is DWSIM's default"),
        (block("RCT_PFR", Length=8, Diameter=0.1, Volume=25), (8, None), "left out its Diameter"),
        (block("RCT_PFR", Length=8, Diameter=0.1), (8, None), "left out its Diameter"),
        (block("RCT_PFR", ReactorSizingType="Diameter", Length=1, Diameter=2, Volume=3.14), (1, 2), "took"),
        (block("RCT_PFR", ReactorSizingType="Diameter", Length=1, Diameter=2, Volume=25), (None, 2), "left out"),
        (block("RCT_PFR", ReactorSizingType="Diameter", Length=127, Diameter=0.1, Volume=1), (None, None), "default"),
        (exchanger(5), (None, None), "Tube_Length of 5 m is DWSIM's default"),
        (exchanger(6), (6, None), "took"),
    ],
)
def test_dwsim_sizes_are_those_that_were_set_or_worked_out(simulation, notices, unit, expected, why):
    assert sizes(simulation(unit)) == {"X-1": (*expected, None)}
    assert said(notices, why)


def test_dwsim_blocks_of_energy_and_logic_are_not_equipment(simulation, notices):
    logic = ("EnergyMixer", "OT_Adjust", "OT_EnergyRecycle", "Controller_Python", "LevelGauge", "Dummy")
    document = simulation(
        *(block(kind, kind) for kind in logic),
        block("External", "PID", Type="DWSIM.UnitOperations.SpecialOps.PIDController"),
        block("CapeOpenUO", "sum"),
        block("CustomUO", "membrane"),
        block("External", "wind", Type="DWSIM.UnitOperations.UnitOperations.WindTurbine"),
        block("External", "cell", Type="DWSIM.UnitOperations.UnitOperations.WaterElectrolyzer"),
        block("Pump", "pump"),
        *(stream("EnergyStream", *pair) for pair in (("wind", "sum"), ("sum", "cell"), ("membrane", "pump"))),
        stream("MaterialStream", "cell", "membrane"),
    )
    types = {item["id"]: item["type"] for item in document["equipment"]}
    assert types == {"membrane": "CustomUO", "wind": "WindTurbine", "cell": "WaterElectrolyzer", "pump": "Pump"}
    assert ends(document) == ["cell > membrane"]
    assert said(notices, "only energy streams reach: sum")
    assert said(notices, f"annotation: {', '.join(logic)}, PID")


def test_convert_warns_of_an_implausible_size_beside_blanks(diagram, notices):
    diagram(equipment("Tank", Diameter="2400 Metre"))
    assert said(notices, "X-1, length: 2,400 m is implausible, so check its unit")


def test_a_line_takes_its_first_class_and_its_thickest_insulation(samples, converted, tmp_path):
    def given(text, start, **values):
        each = (
            f'<GenericAttribute Name="{name}" Value="{value}" Units="Millimetre"/>' for name, value in values.items()
        )
        return text.replace(start, f"{start}<GenericAttributes>{''.join(each)}</GenericAttributes>")

    text = (samples / "tee.xml").read_text(encoding="utf-8")
    text = given(text, 'TagName="L-1">', FluidCodeAssignmentClass="PL", PipingClassCodeAssignmentClass="CS")
    text = given(text, 'ID="s2">', PipingClassCodeAssignmentClass="SS", InsulationThickness="80")
    (tmp_path / "p.xml").write_text(given(text, 'ID="s3">', InsulationThickness="thick"), encoding="utf-8")
    lines = converted(tmp_path / "p.xml")["connections"]
    assert [(line["service"], line["class"], line.get("insulation")) for line in lines] == [
        ("PL", "CS", 0.08),
        ("PL", "CS", None),
    ]


@needs_flowsheets
def test_both_versions_of_the_reference_diagram_are_one_plant(converted):
    first, second = (converted(FLOWSHEETS / name) for name in ("C01V04-VER.EX01.xml", "C01-dexpi-2.xml"))
    assert (second["equipment"], second["connections"]) == (first["equipment"], first["connections"])


@needs_flowsheets
def test_a_vendors_export_of_the_reference_diagram(converted):
    document = converted(FLOWSHEETS / "C01V01-HEX.EX02.xml")
    assert (sizes(document)["T4750"], sizes(document)["H1007"]) == ((2, 2, 4), (2.2, 0.8, None))
    assert sorted(ends(document)) == [  # it swaps the tags of the two pumps, and of the two exchangers
        "H1007 > T4750",
        "H1008 > T4750",
        "P4711 > H1007",
        "P4711 > T4750",
        "P4712 > H1008",
        "T4750 > P4711",
    ]


@needs_flowsheets
@pytest.mark.parametrize(
    ("name", "items"),
    [
        ("C3MR.dwxmz", 47 - 2 - 5 - 2),  # the last two only add up energy streams
        ("EthyleneOxideFlowsheet.dwxmz", 14 - 2 - 1),
        ("HDA.dwxmz", 15 - 3 - 2),
        ("C01V04-VER.EX01.xml", 5),
        ("C01-dexpi-2.xml", 5),
        ("C01V01-HEX.EX02.xml", 5),
        ("natural-gas.graphml", 23),
    ],
)
def test_real_flowsheets(converted, name, items):
    document = converted(FLOWSHEETS / name)
    assert len(document["equipment"]) == items
    joined = {line[end] for line in document["connections"] for end in ("from", "to")}
    assert joined == sizes(document).keys()


@needs_flowsheets
def test_the_reference_diagram_runs_to_a_layout_once_filled_in(converted, load):
    document = converted(FLOWSHEETS / "C01V04-VER.EX01.xml")
    assert ends(document) == [
        "P4711 > H1007",
        "H1007 > T4750",
        "T4750 > P4712",
        "P4712 > T4750",  # through the safety valve
        "P4712 > H1008",
        "H1008 > T4750",
    ]
    document["structure"] = {"floors": 2, "floor_height": 5}
    for entry in document["equipment"] + document["connections"]:
        entry |= {key: 2 for key, value in entry.items() if value is None}
    result = plotplan.solve(load(document), solver="search", work_limit=1)
    assert sorted(result.tables["equipment"]["id"]) == ["H1007", "H1008", "P4711", "P4712", "T4750"]
