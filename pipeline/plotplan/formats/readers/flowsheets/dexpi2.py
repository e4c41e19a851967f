"""DEXPI 2 piping and instrumentation diagrams: typed objects that hold data, components and references."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from plotplan.formats.draft import Findings, Node, Place, input_error
from plotplan.formats.readers.flowsheets.flowsheet import Flowsheet
from plotplan.formats.readers.flowsheets.pid import FITTINGS, INSTRUMENTS, Part, Value, add_segment
from plotplan.formats.readers.flowsheets.pid_items import add_equipment
from plotplan.formats.readers.xml_file import place_of


def read_dexpi2(root: Element, findings: Findings) -> Node:
    models = [element for element in root.iter("Object") if _last(element.get("type")) == "PlantModel"]
    if not models:
        raise input_error(place_of(root), "this <Model> holds no PlantModel; of DEXPI 2, only P&IDs are read")
    sheet = Flowsheet(Place(place_of(root).file))
    owners = {_id(node): _id(owner) for owner in root.iter("Object") for node in _components(owner, "Nodes")}
    for model in models:
        add_equipment(sheet, [_part(element) for element in _components(model, "TaggedPlantItems")], findings)
        for system in _components(model, "PipingNetworkSystems"):
            line = _part(system)
            for segment in _components(system, "Segments"):
                _add_segment(sheet, segment, line, owners)
        for instrument in _components(model, "ActuatingSystems", "ProcessInstrumentationFunctions"):
            sheet.skip(INSTRUMENTS, _part(instrument).label)
    return sheet.draft(findings)


def _add_segment(sheet: Flowsheet, segment: Element, line: Part, owners: dict[str, str]) -> None:
    def end(side: str, pipes: list[Element]) -> str:
        """The segment names it, or else its outermost pipe does; as an item, or else as a node of one."""
        named = (_reference(element, side + what) for element in (segment, *pipes) for what in ("Item", "Node"))
        return next((owners.get(name, name) for name in named if name), "")

    pipes, fittings = _components(segment, "Connections"), _components(segment, "Items")
    inline = [_id(fitting) for fitting in fittings]
    add_segment(sheet, line, _part(segment), end("Source", pipes[:1]), inline, end("Target", pipes[-1:]))
    for fitting in fittings:
        sheet.skip(FITTINGS, _part(fitting).label)
        for reference in _components(fitting, "ConnectorReference"):
            sheet.join(_id(fitting), _reference(reference, "ReferencedConnector"), place_of(reference))


def _last(name: str | None) -> str:
    """A name without its model and package, as "Tank" of "Plant/ProcessEquipment.Tank"."""
    return re.split(r"[/.]", name or "")[-1].strip()


def _id(element: Element) -> str:
    return element.get("id", "").strip()


def _properties(element: Element, tag: str, *names: str) -> list[Element]:
    return [child for child in element.findall(tag) if _last(child.get("property")) in names]


def _components(element: Element, *names: str) -> list[Element]:
    return [inner for group in _properties(element, "Components", *names) for inner in group.findall("Object")]


def _reference(element: Element, name: str) -> str:
    targets = (
        target for each in _properties(element, "References", name) for target in each.get("objects", "").split()
    )
    return next(targets, "").removeprefix("#")


def _part(element: Element) -> Part:
    return Part(
        id=_id(element),
        kind=_last(element.get("type")),
        place=place_of(element),
        values=[value for value in _values(element) if value.text],
        parts=[_part(inner) for inner in element.iterfind("Components/Object")],
        ports=list(filter(None, map(_id, element.iter("Object")))),
        has_nozzles=bool(_components(element, "Nozzles")),
    )


def _values(element: Element) -> Iterator[Value]:
    """A quantity, or a text in several languages, keeps its value further in. The first language is taken."""
    for data in element.findall("Data"):
        inner = {_last(each.get("property")): each for each in reversed(data.findall(".//Data"))}
        unit = _literal(inner["Unit"]) if "Unit" in inner else ""
        yield Value(_last(data.get("property")), _literal(inner.get("Value", data)), unit)


def _literal(data: Element) -> str:
    return next((_last(child.get("data")) or (child.text or "").strip() for child in data), "")
