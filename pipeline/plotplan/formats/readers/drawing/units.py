"""The unit that a drawing is drawn in."""

from typing import NamedTuple

from plotplan.formats.checking.coercion import as_text
from plotplan.formats.draft import Findings, Node, Place, input_error, listed, quoted
from plotplan.formats.measures.units import FOOT, INCH, unit_of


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
