"""DEXPI 1 piping and instrumentation diagrams, in Proteus XML."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from plotplan.formats.draft import Findings, Node, Place
from plotplan.formats.readers.flowsheets.flowsheet import Flowsheet
from plotplan.formats.readers.flowsheets.pid import FITTINGS, INSTRUMENTS, Part, Value, add_segment
from plotplan.formats.readers.flowsheets.pid_items import add_equipment
from plotplan.formats.readers.xml_file import place_of

_FITTINGS = {
    "InstrumentComponent",
    "PipeConnectorSymbol",
    "PipeOffPageConnector",
    "PipingComponent",
    "ProcessInstrument",
    "PropertyBreak",
}
_INSTRUMENTS = {"ProcessInstrumentationFunction", "ActuatingSystem", "ProcessInstrument"}


def read_dexpi(root: Element, findings: Findings) -> Node:
    sheet = Flowsheet(Place(place_of(root).file))
    add_equipment(sheet, [_part(element) for element in _outermost(root, "Equipment")], findings)
    for piping in _outermost(root, "PipingNetworkSystem", "PipingNetworkSegment"):
        line = _part(piping)
        for segment in piping.iter("PipingNetworkSegment"):
            _add_segment(sheet, segment, line)
    for instrument in (element for element in root if element.tag in _INSTRUMENTS):
        sheet.skip(INSTRUMENTS, _part(instrument).label)
    return sheet.draft(findings)


def _outermost(parent: Element, *tags: str) -> Iterator[Element]:
    """Equipment within equipment is a part of it, such as a chamber. The catalogue holds only symbols."""
    for child in parent:
        if child.tag in tags:
            yield child
        elif child.tag != "ShapeCatalogue":
            yield from _outermost(child, *tags)


def _add_segment(sheet: Flowsheet, segment: Element, line: Part) -> None:
    connection = segment.find("Connection")
    start, end = ("" if connection is None else connection.get(side, "").strip() for side in ("FromID", "ToID"))
    inline = [element for element in segment if element.tag in _FITTINGS or element.tag == "Equipment"]
    add_segment(sheet, line, _part(segment), start, [_id(element) for element in inline], end)
    for fitting in (element for element in inline if element.tag in _FITTINGS):
        sheet.skip(FITTINGS, _part(fitting).label)
        for reference in fitting.iterfind("PipeOffPageConnectorReference/Association[@Type='refers to']"):
            sheet.join(_id(fitting), reference.get("ItemID", ""), place_of(reference))


def _id(element: Element) -> str:
    return element.get("ID", "").strip()


def _part(element: Element) -> Part:
    return Part(
        id=_id(element),
        kind=element.get("ComponentClass", "").strip(),
        place=place_of(element),
        values=[value for value in _values(element) if value.text],
        parts=[_part(inner) for inner in element.findall("Equipment")],
        ports=list(filter(None, map(_id, element.iter()))),
        has_nozzles=element.find(".//Nozzle") is not None,
        symbol=element.get("ComponentName", ""),
        aspect=_aspect(element),
    )


def _values(element: Element) -> Iterator[Value]:
    for attribute in element.iterfind("GenericAttributes/GenericAttribute"):
        name, text, unit = (attribute.get(key, "").strip() for key in ("Name", "Value", "Units"))
        yield Value(name.removesuffix("AssignmentClass"), text, unit)
    yield Value("TagName", element.get("TagName", "").strip())
    yield Value("Description", element.findtext("Description", "").strip())


def _aspect(element: Element) -> float | None:
    low, high = element.find("Extent/Min"), element.find("Extent/Max")
    if low is None or high is None:
        return None
    try:
        width, height = (float(high.get(axis, "")) - float(low.get(axis, "")) for axis in "XY")
    except ValueError:
        return None
    return height / width if width > 0 and height > 0 else None
