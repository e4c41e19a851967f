"""The unit that a drawing is drawn in, and a warning when its size suggests another."""

import math
from typing import TYPE_CHECKING, NamedTuple

from plotplan.formats.checking.coercion import as_text
from plotplan.formats.draft import Findings, Node, Place, input_error, listed, quoted
from plotplan.formats.measures.units import FOOT, INCH, unit_of
from plotplan.plant.schema import Plant

if TYPE_CHECKING:
    from plotplan.formats.readers.drawing.site import DrawnSite


class Unit(NamedTuple):
    name: str
    metres: float
    key: str = ""  # as `site.drawing_units` has it


_UNITS = {  # by their codes in $INSUNITS
    6: Unit("metres", 1, "m"),
    4: Unit("millimetres", 0.001, "mm"),
    5: Unit("centimetres", 0.01, "cm"),
    14: Unit("decimetres", 0.1, "dm"),
    7: Unit("kilometres", 1000, "km"),
    1: Unit("inches", INCH, "in"),
    2: Unit("feet", FOOT, "ft"),
    10: Unit("yards", 3 * FOOT, "yd"),
    21: Unit("US survey feet", 1200 / 3937, "us_survey_ft"),
    3: Unit("miles", 5280 * FOOT),
    15: Unit("decametres", 10),
    16: Unit("hectometres", 100),
    22: Unit("US survey inches", 100 / 3937),
    23: Unit("US survey yards", 3600 / 3937),
}
BY_KEY = {unit.key: unit for unit in _UNITS.values() if unit.key}

_LARGEST = 10_000  # metres across
_LARGE = 2_000  # metres across; absurd only for a plant that would be lost in it
_LOST = 100_000  # times the ground that the equipment covers
_SMALLEST_FENCE, _SMALLEST_FEATURES = 2, 0.5  # metres across
_LIKELY = ("m", "mm", "ft", "in", "cm")


def given_unit(node: Node | None) -> Unit | None:
    """What `site.drawing_units` says, if anything."""
    if node is None or node.value is None or (text := as_text(node.value)) == "":
        return None
    words = (text or "").lower().replace("_", " ")
    length = unit_of(words, "m") if words else None
    for key, unit in BY_KEY.items():
        if words in (key.replace("_", " "), unit.name.lower()) or (length and length.factor == unit.metres):
            return unit
    raise input_error(node.place, f"site.drawing_units: must be one of {listed([*BY_KEY])}, not {quoted(node.value)}")


def resolve_unit(given: Unit | None, code: int, place: Place, findings: Findings) -> Unit:
    """`code` is the drawing's $INSUNITS."""
    named = _UNITS.get(code)
    if given:
        if named and named != given:
            text = f"read in {given.name}, as site.drawing_units says, though its $INSUNITS says {named.name}"
            findings.notice(place, text)
        return given
    if not code:
        findings.notice(place, "names no units ($INSUNITS), so metres are assumed")
        return BY_KEY["m"]
    if not named:
        text = f"its units ($INSUNITS = {code}) are not those of a site"
        raise input_error(place, f"{text}; set site.drawing_units, or UNITS in CAD")
    if named.metres != 1:
        findings.notice(place, f"read in {named.name}, as its $INSUNITS says")
    return named


def scale_warning(drawn: "DrawnSite", plant: Plant) -> str | None:
    """The warning, if one is due. The plant may still lack numbers."""
    corners = drawn.fence or [corner for each in drawn.features for corner in (each.shape.box[:2], each.shape.box[2:])]
    length, width = (max(along) - min(along) for along in zip(*corners, strict=True))

    def fault(factor: float) -> str:
        return _fault(length * factor, width * factor, bool(drawn.fence), plant)

    def size(factor: float) -> str:
        return " × ".join(f"{float(f'{side * factor:.4g}'):,.10g}" for side in (length, width)) + " m"

    if not fault(1):
        return None
    what = "its fence spans" if drawn.fence else "its features span"
    text = f"read in {drawn.unit.name}, {what} {size(1)}, which is far too {fault(1)} for this plant"
    for key in _LIKELY:
        if not fault(factor := BY_KEY[key].metres / drawn.unit.metres):
            return f"{text}; if it is drawn in {BY_KEY[key].name} ({size(factor)}), set site.drawing_units: {key}"
    return f"{text}; if it is drawn in another unit, set site.drawing_units"


def _fault(length: float, width: float, is_fence: bool, plant: Plant) -> str:
    across = max(length, width)
    if across > _LARGEST:
        return "large"
    if not is_fence:
        return "small" if 0 < across < _SMALLEST_FEATURES else ""
    sides = [(item.length, item.width) for item in plant.equipment or () if item.length and item.width]
    ground = sum(map(math.prod, sides))
    floors = max(plant.structure_of(module).floors or 1 for module in (None, *plant.modules))
    if across < max([_SMALLEST_FENCE, *map(max, sides)]) or length * width < ground / floors:
        return "small"
    return "large" if across > _LARGE and length * width > _LOST * ground > 0 else ""
