"""DWSIM flowsheets. The drawing's objects hold the tags and connections; the simulation's hold any sizes."""

import math
import re
from xml.etree.ElementTree import Element

from plotplan.formats.draft import Findings, Node, Place, input_error
from plotplan.formats.readers.files import archive, read_member
from plotplan.formats.readers.flowsheets.flowsheet import Block, Flowsheet, Link, Size, number_of, size_of
from plotplan.formats.readers.xml_file import place_of

_PASSED_THROUGH = {
    "NodeIn",
    "NodeOut",
    "Mixer",
    "Splitter",
    "OT_Recycle",
    "OT_Reciclo",
    "Recycle",
    "Pipe",
    "OrificePlate",
}
# Energy, logic, controls and the drawing's own objects, as the drawing or the simulation calls them.
_NOT_EQUIPMENT = re.compile(
    r"(OT|GO)_.*|Energy(Stream|Mixer|Splitter|Recycle)|NodeEn|.*Controller.*|.*Gauge"
    r"|Adjust|Spec|InformationCarrier|Input|Switch|Dummy|Nenhum"
)
_USER_DEFINED = {"External", "CapeOpenUO", "CustomUO", "ExcelUO", "FlowsheetUO"}
_GENERATORS = {"SolarPanel", "WindTurbine"}  # equipment, though no material reaches them
_DEFAULTS = {"Length": 1, "Diameter": 0.1, "Tube_Length": 5}  # in metres, as a new block has them
_TYPES = {"RCT_": "Reactor", "CapeOpenUO": "CAPE-OPEN unit"}


def unpacked(data: bytes, place: Place) -> bytes:
    with archive(data, place) as opened:
        names = [name for name in opened.namelist() if re.fullmatch(r"(?i)(?!__MACOSX/).*\.(dw)?xml", name)]
        if len(names) != 1:
            raise input_error(place, f"a DWSIM archive holds one XML file, and this one holds {len(names)}")
        return read_member(opened, names[0])


def read_dwsim(root: Element, findings: Findings) -> Node:
    sheet = Flowsheet(Place(place_of(root).file))
    models = {_text(model, "Name", "Nome"): model for model in root.iterfind("SimulationObjects/*")}
    shapes = root.findall("GraphicObjects/*")
    only_energy = _joined_to(shapes, "EnergyStream") - _joined_to(shapes, "MaterialStream")
    for shape in shapes:
        name, drawn = _text(shape, "Name"), _drawn_kind(shape)
        model = models.get(name, Element("none"))
        kind = (drawn == "External" and _text(model, "Type").rpartition(".")[2]) or drawn
        tag = _text(shape, "Tag") or kind
        if kind == "MaterialStream":
            source = _attached(shape, "InputConnectors", "AttachedFromObjID") or f"before {name}"
            target = _attached(shape, "OutputConnectors", "AttachedToObjID") or f"after {name}"
            sheet.links.append(Link(source, target, tag, place_of(shape)))
        elif kind in _PASSED_THROUGH:
            sheet.skip("passed through, as they take no floor space", tag)
        elif _NOT_EQUIPMENT.fullmatch(kind):
            sheet.skip("skipped, as energy streams, logic or annotation", tag)
        elif drawn in _USER_DEFINED and name in only_energy and kind not in _GENERATORS:
            sheet.skip("skipped, as blocks that only energy streams reach", tag)
        else:
            label = next((label for start, label in _TYPES.items() if kind.startswith(start)), kind)
            item = sheet.ports[name] = Block(tag, label, place_of(shape))
            item.sizes = {key: size for key, size in _sizes(kind, model, item, findings).items() if size}
            sheet.items.append(item)
    return sheet.draft(findings)


def _text(element: Element, *paths: str) -> str:
    """The first of these that it has. Early versions name them in Portuguese."""
    return next(filter(None, (element.findtext(path, "").strip() for path in paths)), "")


def _drawn_kind(shape: Element) -> str:
    return _text(shape, "ObjectType", "TipoObjeto") or "Nenhum"


def _neighbours(shape: Element, path: str, *attributes: str) -> list[str]:
    ends = (end for end in shape.iterfind(path) if end.get("IsAttached", "").strip().lower() == "true")
    return [name for end in ends for attribute in attributes if (name := end.get(attribute, "").strip())]


def _attached(stream: Element, side: str, attribute: str) -> str | None:
    return next(iter(_neighbours(stream, f"{side}/Connector", attribute)), None)


def _joined_to(shapes: list[Element], kind: str) -> set[str]:
    """The blocks that streams of this kind reach, whether the stream or the block records it."""
    streams = {_text(shape, "Name") for shape in shapes if _drawn_kind(shape) == kind}
    joined: set[str] = set()
    for shape in shapes:
        name, others = _text(shape, "Name"), _neighbours(shape, ".//Connector", "AttachedFromObjID", "AttachedToObjID")
        if name in streams:
            joined.update(others)
        elif streams.intersection(others):
            joined.add(name)
    return joined


def _sizes(kind: str, model: Element, item: Block, findings: Findings) -> dict[str, Size | None]:
    """Only sizes that the simulation works out, or that it uses and somebody set."""

    if kind.endswith(("Column", "Absorber")):
        diameter = _size(model, "EstimatedDiameter")
        return {"length": diameter, "width": diameter, "height": _size(model, "EstimatedHeight")}
    if kind == "HeatExchanger" and _text(model, "CalculationMode").startswith("ShellandTube"):
        return {"length": _chosen(model, "STProperties/Tube_Length", item, findings)}
    return _tubular_reactor(model, item, findings) if kind == "RCT_PFR" else {}


def _size(model: Element, path: str) -> Size | None:
    return size_of(model.findtext(path), path.rpartition("/")[2])


def _is_default(size: Size) -> bool:
    return size.metres == _DEFAULTS[size.source]


def _chosen(model: Element, path: str, item: Block, findings: Findings) -> Size | None:
    size = _size(model, path)
    if size and _is_default(size):
        text = f"left its sizes blank, as its {size.source} of {size.metres:g} m is DWSIM's default"
        findings.notice(item.place, f"{item.tag}: {text}")
        return None
    return size


def _tubular_reactor(model: Element, item: Block, findings: Findings) -> dict[str, Size | None]:
    """The user sets the length or the diameter. The other follows from the volume, once DWSIM has calculated."""
    by_diameter = _text(model, "ReactorSizingType") == "Diameter"
    if not _chosen(model, "Diameter" if by_diameter else "Length", item, findings):
        return {}
    length, diameter = _size(model, "Length"), _size(model, "Diameter")
    tubes, volume = number_of(model.findtext("NumberOfTubes")) or 1, number_of(model.findtext("Volume"))
    derived = length if by_diameter else diameter
    if length and diameter and volume:
        stale = not math.isclose(tubes * math.pi / 4 * diameter.metres**2 * length.metres, volume, rel_tol=0.1)
    else:
        stale = bool(derived and _is_default(derived))
    if derived and stale:
        text = f"left out its {derived.source} of {derived.metres:g} m, which does not follow from its volume"
        findings.notice(item.place, f"{item.tag}: {text}")
    sizes = {"length": length, "width": diameter if tubes == 1 else None}
    return {key: size for key, size in sizes.items() if not (stale and size is derived)}
