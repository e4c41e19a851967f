"""Items from a diagram's equipment: their sizes, and whether they stand or lie."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from plotplan.formats.draft import Findings, quoted
from plotplan.formats.readers.flowsheets.flowsheet import Block, Flowsheet, Size, number_of, size_of
from plotplan.formats.readers.flowsheets.pid import Part, Value, length_of, noun_of, why_no_item, words

_MEASURES = {
    "diameter": "Diameter InsideDiameter InnerDiameter NominalDiameter OutsideDiameter OuterDiameter ShellDiameter",
    "length": "Length OverallLength CylinderLength ShellLength TubeLength TangentToTangentLength",
    "width": "Width OverallWidth PlateWidth",
    "height": "Height OverallHeight PlateHeight",
}
_MEASURE_OF = {name.lower(): measure for measure, names in _MEASURES.items() for name in names.split()}
_BODY = {"", "body", "bundle", "casing", "chamber", "jacket", "section", "shell"}
_TALL = {
    "absorber",
    "chimney",
    "column",
    "cyclone",
    "flare",
    "hopper",
    "scrubber",
    "silo",
    "stack",
    "stripper",
    "tower",
}
_CUBIC_METRES = {"MetreCubed": 1, "m3": 1, "m³": 1, "Litre": 1e-3, "FootCubed": 0.3048**3, "UsGallon": 0.003785}


class _Body(NamedTuple):
    diameter: Size | None
    length: Size | None
    width: Size | None
    height: Size | None


def add_equipment(sheet: Flowsheet, equipment: list[Part], findings: Findings) -> None:
    classes_given = any(part.kind for part in equipment)
    for part in equipment:
        sized = any(_measure(value) for value in part.values)
        if reason := why_no_item(part, classes_given=classes_given, sized=sized):
            sheet.skip(reason, part.label)
            for port in part.ports:
                sheet.join(part.id, port, part.place)
            continue
        item = Block(part.tag or part.id or part.label, part.kind or "Equipment", part.place)
        item.description = part.text("EquipmentDescription") or None
        _size(item, part, findings)
        sheet.items.append(item)
        sheet.ports |= dict.fromkeys(part.ports, item)
        for inner in part.within():
            if inner.tag and inner.tag != part.tag and inner.noun not in _BODY:
                sheet.skip("taken as parts of the equipment that holds them", inner.tag)


def _size(item: Block, part: Part, findings: Findings) -> None:
    body = _body(part, item, findings)
    sizes = {"length": body.length, "width": body.width or body.diameter, "height": body.height}
    if _may_be_cylinder(part, body):
        upright, evidence = _orientation(part, body)
        item.remark = f"{'upright' if upright else 'lying'} {evidence}"
        if upright:
            height = max(filter(None, (body.height, body.length)), default=None)
            sizes = {"length": body.diameter, "width": body.diameter, "height": height}
        _compare_with_capacity(part, item, body.diameter, sizes["height" if upright else "length"], findings)
    item.sizes = {key: size for key, size in sizes.items() if size}


def _may_be_cylinder(part: Part, body: _Body) -> bool:
    """Then its length runs along its axis, which may point up. A box's sizes mean what they say."""
    if body.width:
        return bool(body.diameter) and body.width.source != "PlateWidth"
    if body.length and body.height and not body.diameter:
        return part.noun in _TALL | {"tank", "vessel"}
    return bool(body.length or body.diameter)


def _measure(value: Value) -> str | None:
    return _MEASURE_OF.get(re.sub(r"[\s_]", "", value.name).lower())


def _body(part: Part, item: Block, findings: Findings) -> _Body:
    """The largest of each measure among an object and the parts that enclose it; an impeller's is not the item's."""
    found: dict[str, list[Size | None]] = {measure: [] for measure in _Body._fields}
    for measure, size in _own_sizes(part, item, findings):
        found[measure].append(size)
    sections = []
    for inner in (inner for inner in part.parts if inner.noun in _BODY):
        body = _body(inner, item, findings)
        if inner.noun == "section":
            sections.append(body.height or body.length)
            body = body._replace(height=None, length=None)
        for measure, size in body._asdict().items():
            found[measure].append(size)
    if sections and all(sections):  # they stand on one another
        total = sum(section.metres for section in sections if section)
        found["height"].append(size_of(total, "its sections"))
    return _Body(*(max(filter(None, sizes), default=None) for sizes in found.values()))


def _own_sizes(part: Part, item: Block, findings: Findings) -> Iterator[tuple[str, Size | None]]:
    for value in part.values:
        if measure := _measure(value):
            try:
                yield measure, length_of(value)
            except ValueError as error:
                findings.notice(part.place, f"{item.tag}: left out {value.name}, as {quoted(value.text)} {error}")


def _stated(part: Part, word: str) -> bool:
    """Whether the class, the symbol, the description or an attribute for the purpose has this word."""
    texts = [value.text for value in part.values if re.search("(?i)orientation|description|^TypeName", value.name)]
    return any(word in words(text) for text in (part.kind, part.symbol, *texts))


def _orientation(part: Part, body: _Body) -> tuple[bool, str]:
    """Whether a cylinder stands, and what shows it. DEXPI has no attribute for this."""
    upright = _stated(part, "vertical") or _stated(part, "upright")
    if upright != (_stated(part, "horizontal") or _stated(part, "lying") or _stated(part, "bullet")):
        return upright, "as the file says"
    if part.noun in _TALL:
        return True, "by its class"
    if body.height:
        return not body.length or body.length.metres < 1.5 * body.height.metres, "by its sizes"
    slender = body.length and body.diameter and body.length.metres > body.diameter.metres
    if slender and part.aspect and not 0.5 < part.aspect < 1.5 and part.noun != "exchanger":
        return part.aspect > 1, "as drawn"
    if part.noun in ("tank", "exchanger"):
        return part.noun == "tank", "by its class"
    if noun_of(part.text("EquipmentDescription", "Description")) in _TALL | {"tank"}:
        return True, "by its description"
    return False, "as nothing shows that it stands"


def _compare_with_capacity(
    part: Part, item: Block, diameter: Size | None, axis: Size | None, findings: Findings
) -> None:
    for value in part.values:
        if diameter and axis and value.name.startswith("NominalCapacity") and value.unit in _CUBIC_METRES:
            volume = math.pi / 4 * diameter.metres**2 * axis.metres
            stated = (number_of(value.text) or 0) * _CUBIC_METRES[value.unit]
            if stated and not 1 / 3 < volume / stated < 3:
                text = f"its sizes give {volume:,.0f} m³ and its capacity is {stated:g} m³, so one is wrong"
                findings.notice(item.place, f"{item.tag}: {text}")
