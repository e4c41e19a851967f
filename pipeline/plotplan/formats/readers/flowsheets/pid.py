"""What both versions of DEXPI share: which objects of a diagram are items, and what a pipe joins."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from plotplan.formats.draft import Place
from plotplan.formats.measures.quantities import Notation, quantity
from plotplan.formats.readers.flowsheets.flowsheet import Flowsheet, Link, Size, Spec, size_of
from plotplan.plant.records.piping import THICKEST_INSULATION

FITTINGS = "passed through, as inline fittings"
INSTRUMENTS = "skipped, as instruments"
_SYMBOLS = "skipped, as symbols and not equipment"
_MOUNTED = "skipped, as parts that are mounted on other equipment"

# Exporters file much under Equipment that is none. The last word of a class tells what it is.
_NOUNS = {
    _SYMBOLS: "annotation arrow balloon border boundary break cloud connector flag graphic insulation label lagging "
    "legend limit logo marker note shape slope symbol text trace tracing",
    FITTINGS: "blind compensator coupling disc disk elbow fitting flange funnel glass hose orifice pipe reducer tee "
    "trap valve",
    INSTRUMENTS: "actuator controller gauge indicator instrument meter sensor thermowell transmitter",
    _MOUNTED: "agitator arrangement baffle bed bundle chamber coil demister displacer distributor drive "
    "gearbox impeller internals jacket manhole manway motor nozzle packing rotor section skirt stirrer support tray",
}
_REASONS = {noun: reason for reason, nouns in _NOUNS.items() for noun in nouns.split()}
_EQUIPMENT_TAG = re.compile(r"(\d+-?)?[A-Z]{1,2}(-\d+|\d{3,})[A-Z]?")


class Value(NamedTuple):
    name: str
    text: str
    unit: str = ""


@dataclass
class Part:
    """An object of the diagram, with those within it."""

    id: str
    kind: str  # its class, if it has one
    place: Place
    values: list[Value]
    parts: list["Part"] = field(default_factory=list)
    ports: list[str] = field(default_factory=list)  # every id within it
    has_nozzles: bool = False
    symbol: str = ""
    aspect: float | None = None  # as drawn: height over width

    def text(self, *names: str) -> str:
        return next((value.text for name in names for value in self.values if value.name == name), "")

    @property
    def tag(self) -> str:
        pieces = [self.text(f"TagName{piece}") for piece in ("Prefix", "SequenceNumber", "Suffix")]
        return self.text("TagName", "ItemTag") or ("".join(pieces) if pieces[1] else "")

    @property
    def label(self) -> str:
        """For notices, where a class says more than an exporter's id."""
        return self.tag or self.kind or self.id or "one without a name"

    @property
    def noun(self) -> str:
        """The word that says what it is: "tray" of TrayWithWeir, "column" of BubbleTrayColumn.

        A custom class leaves that to its TypeName.
        """
        return noun_of(self.text("TypeName") if self.kind.startswith("Custom") else "") or noun_of(self.kind)

    def within(self) -> Iterator["Part"]:
        for part in self.parts:
            yield part
            yield from part.within()


def words(name: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name)]


def noun_of(name: str) -> str:
    noun = ""
    for word in words(name):
        if word in ("with", "for", "of", "on") and noun:
            break
        noun = word
    return noun


def why_no_item(part: Part, *, classes_given: bool, sized: bool) -> str | None:
    """Without a class, an object is judged by its symbol's name, and by whether anything marks it as equipment."""
    reason = _REASONS.get(part.noun or noun_of(re.sub(r"(?i)[_ ]?(shape|symbol)$", "", part.symbol)))
    if reason == _MOUNTED and part.has_nozzles and part.noun != "nozzle":
        return None  # such as a packed bed that is a vessel of its own
    if reason or part.kind or not classes_given:
        return reason
    return None if part.has_nozzles or part.parts or sized or _EQUIPMENT_TAG.fullmatch(part.tag) else _SYMBOLS


def length_of(value: Value) -> Size | None:
    """Exporters write 0 for a size that nobody gave."""
    metres, _ = quantity(value.text, Notation(unit=value.unit), "m", "")
    if metres and not value.unit and value.text[-1] in "0123456789.,":
        raise ValueError("has no unit")
    size = size_of(metres, value.name)
    if metres and not size:
        raise ValueError("is no possible size")
    return size


def _insulation(*parts: Part) -> float:
    for value in (value for part in parts for value in part.values if value.name == "InsulationThickness"):
        with suppress(ValueError):
            if (size := length_of(value)) and size.metres <= THICKEST_INSULATION:
                return size.metres
    return 0


def add_segment(sheet: Flowsheet, line: Part, segment: Part, start: str, inline: Sequence[str], end: str) -> None:
    """A segment's ends may be open, or name its own first or last fitting."""
    name, place = line.text("LineNumber") or line.tag or line.id, segment.place
    spec = Spec(
        segment.text("FluidCode") or line.text("FluidCode"),
        segment.text("PipingClassCode") or line.text("PipingClassCode"),
        _insulation(segment, line),
    )
    start, end = start or f"before {place}", end or f"after {place}"
    stops = [start, *(stop for stop in inline if stop and stop not in (start, end)), end]
    sheet.links += [Link(source, target, name, place, spec) for source, target in pairwise(stops)]
