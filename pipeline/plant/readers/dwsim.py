"""DWSIM flowsheets. The drawing's objects hold the tags and connections; the simulation's hold any sizes."""

from xml.etree.ElementTree import Element

from plotplan.plant.draft import Findings, Node, Place, refusal
from plotplan.plant.readers.files import archive, read_member
from plotplan.plant.readers.flowsheet import Block, Flowsheet, Link, Size, size_of
from plotplan.plant.readers.xml_file import place_of

_PASSED_THROUGH = {"NodeIn", "NodeOut", "Mixer", "Splitter", "OT_Recycle", "OT_Reciclo", "Pipe", "OrificePlate"}
# Kinds that carry no material, by how their names begin: energy, logic, controls and the drawing's own objects.
_IMMATERIAL = (
    "Energy",
    "NodeEn",
    "OT_",
    "GO_",
    "Controller_",
    "AnalogGauge",
    "DigitalGauge",
    "LevelGauge",
    "Input",
    "Switch",
    "Nenhum",
)
_TYPES = {"RCT_": "Reactor", "CapeOpenUO": "CAPE-OPEN unit"}


def unpacked(data: bytes, place: Place) -> bytes:
    with archive(data, place) as opened:
        names = [name for name in opened.namelist() if name.lower().endswith((".xml", ".dwxml"))]
        if len(names) != 1:
            raise refusal(place, f"a DWSIM archive holds one XML file, and this one holds {len(names)}")
        return read_member(opened, names[0])


def read_dwsim(root: Element, findings: Findings) -> Node:
    sheet = Flowsheet(Place(place_of(root).file))
    models = {model.findtext("Name") or model.findtext("Nome"): model for model in root.iterfind("SimulationObjects/*")}
    for shape in root.iterfind("GraphicObjects/*"):
        name = shape.findtext("Name") or ""
        kind = (shape.findtext("ObjectType") or shape.findtext("TipoObjeto") or "Nenhum").strip()
        tag = (shape.findtext("Tag") or "").strip() or kind
        if kind == "MaterialStream":
            source = _attached(shape, "InputConnectors", "AttachedFromObjID") or f"before {name}"
            target = _attached(shape, "OutputConnectors", "AttachedToObjID") or f"after {name}"
            sheet.links.append(Link(source, target, tag, place_of(shape)))
        elif kind in _PASSED_THROUGH:
            sheet.skip("passed through, as they take no floor space", tag)
        elif kind.startswith(_IMMATERIAL):
            sheet.skip("skipped, as energy streams, logic or annotation", tag)
        else:
            label = next((label for start, label in _TYPES.items() if kind.startswith(start)), kind)
            sheet.ports[name] = Block(tag, label, place_of(shape), _sizes(kind, models.get(name)))
            sheet.items.append(sheet.ports[name])
    return sheet.draft(findings)


def _attached(stream: Element, side: str, attribute: str) -> str | None:
    connectors = stream.iterfind(f"{side}/Connector")
    return next((end.get(attribute) for end in connectors if end.get("IsAttached", "").lower() == "true"), None)


def _sizes(kind: str, model: Element | None) -> dict[str, Size]:
    """Only sizes that the simulation works out or uses. Every exchanger carries a default geometry, used or not."""
    if model is None:
        return {}
    sources = {}
    if kind.endswith(("Column", "Absorber")):
        sources = {"length": "EstimatedDiameter", "width": "EstimatedDiameter", "height": "EstimatedHeight"}
    elif kind == "RCT_PFR":
        sources = {"length": "Length"} | ({"width": "Diameter"} if model.findtext("NumberOfTubes", "1") == "1" else {})
    elif kind == "HeatExchanger" and model.findtext("CalculationMode", "").startswith("ShellandTube"):
        sources = {"length": "STProperties/Tube_Length"}
    return {key: size for key, source in sources.items() if (size := size_of(model.findtext(source), source))}
