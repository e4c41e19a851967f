import zipfile

import pytest
from formats.readers.flowsheets.documents import ends, said, sizes


def test_dwsim_keeps_recycles_and_parallel_lines_and_invents_no_size(samples, converted, notices):
    document = converted(samples / "recycle.dwxml")
    assert ends(document) == ["P-1 > E-1", "E-1 > C-1", "C-1 > P-1-2", "C-1 > P-1", "C-1 > E-1", "C-1 > E-1"]
    blank = (None, None, None)
    assert sizes(document) == {"P-1": blank, "E-1": blank, "C-1": (1.8, 1.8, 21.5), "P-1-2": blank}
    for text in ("MIX-1, TEE-1 and REC-1", "annotation: duty", "items: feed and product", "becomes P-1-2"):
        assert said(notices, text)


def test_dwxmz_is_the_same_in_a_zip(samples, converted, tmp_path):
    with zipfile.ZipFile(tmp_path / "recycle.dwxmz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(samples / "recycle.dwxml", "../../elsewhere.xml")
        archive.writestr("__MACOSX/._elsewhere.xml", "what a Mac adds")
    assert converted(tmp_path / "recycle.dwxmz") == converted(samples / "recycle.dwxml")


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
