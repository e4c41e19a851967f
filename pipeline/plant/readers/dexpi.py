"""DEXPI piping and instrumentation diagrams, in Proteus XML."""

import math
from collections.abc import Iterator
from itertools import pairwise
from xml.etree.ElementTree import Element

from plotplan.plant.draft import Findings, Node, Place
from plotplan.plant.readers.flowsheet import Block, Flowsheet, Link, Size, size_of
from plotplan.plant.readers.xml_file import place_of
from plotplan.plant.units import unit_of

_INLINE = {"PipingComponent", "PipeOffPageConnector", "PipeConnectorSymbol", "PropertyBreak", "InstrumentComponent"}
_INSTRUMENTS = {"ProcessInstrumentationFunction", "ActuatingSystem", "ProcessInstrument"}
_UPRIGHT = ("Tank", "Column", "Silo")
_DIAMETERS = ("OutsideDiameter", "Diameter", "NominalDiameter", "InsideDiameter")


def read_dexpi(root: Element, findings: Findings) -> Node:
    sheet = Flowsheet(Place(place_of(root).file))
    for equipment in _outermost(root, "Equipment"):
        sizes = _sizes(equipment)
        description = _attribute(equipment, "EquipmentDescription")
        item = Block(_tag(equipment), _kind(equipment), place_of(equipment), sizes, description)
        sheet.items.append(item)
        sheet.ports |= {part.attrib["ID"]: item for part in equipment.iter() if "ID" in part.attrib}
        _compare_with_capacity(equipment, item, findings)
    for system in _outermost(root, "PipingNetworkSystem"):
        name = _attribute(system, "LineNumber") or _tag(system)
        for segment in system.iter("PipingNetworkSegment"):
            sheet.links += [Link(a, b, name, place_of(segment)) for a, b in pairwise(_stops(segment))]
            for fitting in (part for part in segment if part.tag in _INLINE):
                sheet.skip("passed through, as inline fittings", _tag(fitting))
    for instrument in (part for part in root if part.tag in _INSTRUMENTS):
        sheet.skip("skipped, as instruments", _tag(instrument))
    return sheet.draft(findings)


def _outermost(parent: Element, tag: str) -> Iterator[Element]:
    """Equipment within equipment is a part of it, such as a chamber. The catalogue holds only symbols."""
    for child in parent:
        if child.tag == tag:
            yield child
        elif child.tag != "ShapeCatalogue":
            yield from _outermost(child, tag)


def _attributes(element: Element) -> Iterator[tuple[str, Element]]:
    for attribute in element.iterfind("GenericAttributes/GenericAttribute"):
        yield attribute.get("Name", "").removesuffix("AssignmentClass"), attribute


def _attribute(element: Element, name: str) -> str | None:
    return next((attribute.get("Value") for found, attribute in _attributes(element) if found == name), None)


def _kind(element: Element) -> str:
    return element.get("ComponentClass") or element.tag


def _tag(element: Element) -> str:
    names = (_attribute(element, "TagName"), element.get("TagName"), element.get("ID"))
    return next((name.strip() for name in names if name and name.strip()), _kind(element))


def _stops(segment: Element) -> list[str]:
    """What the flow passes, in order. A segment's `Connection` may name its own first or last fitting."""
    connection = segment.find("Connection")
    ends = {} if connection is None else connection.attrib
    fittings = [part.attrib["ID"] for part in segment if part.tag in _INLINE and "ID" in part.attrib]
    start, end = ends.get("FromID") or f"before {id(segment)}", ends.get("ToID") or f"after {id(segment)}"
    return [start, *(fitting for fitting in fittings if fitting not in (start, end)), end]


def _largest(equipment: Element, *names: str) -> Size | None:
    """Among the item and its chambers and bundles. A nozzle's or an impeller's diameter is not the item's."""
    parts = [equipment, *(part for part in equipment.findall("Equipment") if _kind(part) in ("Chamber", "TubeBundle"))]
    sizes = []
    for part in parts:
        for name, attribute in _attributes(part):
            if name in names and (units := attribute.get("Units")) and (unit := unit_of(units, "m")):
                sizes.append(size_of(attribute.get("Value"), name, unit.factor))
    return max(filter(None, sizes), default=None)


def _sizes(equipment: Element) -> dict[str, Size]:
    diameter, cylinder = _largest(equipment, *_DIAMETERS), _largest(equipment, "CylinderLength")
    upright = _kind(equipment).endswith(_UPRIGHT)
    sizes = {
        "length": _largest(equipment, "Length", "TubeLength") or (diameter if upright else cylinder),
        "width": _largest(equipment, "Width", "PlateWidth") or diameter,
        "height": _largest(equipment, "Height", "PlateHeight") or (cylinder if upright else None),
    }
    return {key: size for key, size in sizes.items() if size}


def _compare_with_capacity(equipment: Element, item: Block, findings: Findings) -> None:
    diameter, cylinder = _largest(equipment, *_DIAMETERS), _largest(equipment, "CylinderLength")
    for name, attribute in _attributes(equipment):
        if diameter and cylinder and name.startswith("NominalCapacity") and attribute.get("Units") == "MetreCubed":
            volume, stated = math.pi / 4 * diameter.metres**2 * cylinder.metres, size_of(attribute.get("Value"), name)
            if stated and not 1 / 3 < volume / stated.metres < 3:
                text = f"its sizes give {volume:,.0f} m³ and its capacity is {stated.metres:g} m³, so one is wrong"
                findings.notice(item.place, f"{item.tag}: {text}")
