import pytest
from formats.readers.flowsheets.documents import ends, said, sizes

from plotplan.errors import InputError


def test_dexpi_follows_pipes_through_fittings(samples, converted, notices):
    document = converted(samples / "tee.xml")
    assert ends(document) == ["T-1 > P-1A", "T-1 > P-1B"]
    assert sizes(document) == {"T-1": (2.4, 2.4, 6), "P-1A": (None, None, None), "P-1B": (None, None, None)}
    for text in ("fittings: HV-1 and tee", "items: L-2"):
        assert said(notices, text)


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
