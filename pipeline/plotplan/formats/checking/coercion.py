"""Gives each value of a draft the type that its key has. So `007` is text as an id and seven as a length."""

import re
import unicodedata
from dataclasses import dataclass, field

from plotplan.errors import InputError
from plotplan.formats import limits
from plotplan.formats.attributes import attribute_names, attribute_value
from plotplan.formats.choices import chosen
from plotplan.formats.draft import (
    BadValue,
    Document,
    Findings,
    KeyPath,
    Node,
    Parsed,
    Percentage,
    Place,
    listed,
    quoted,
)
from plotplan.formats.keys import Key
from plotplan.formats.measures.compass import bearing, degrees
from plotplan.formats.measures.quantities import quantity
from plotplan.formats.measures.units import is_percent
from plotplan.formats.readers.yaml_file import parse_yaml
from plotplan.plant import sizes
from plotplan.plant.records.equipment import Access
from plotplan.plant.records.quantities import MAX_FLOORS

_FLAGS = dict.fromkeys(("true", "yes", "y", "on", "1"), True) | dict.fromkeys(("false", "no", "n", "off", "0"), False)
_LISTS_OF_IDS: dict[KeyPath, tuple[int, str]] = {
    ("stacks",): (MAX_FLOORS, "items in a stack"),
    ("rows",): (limits.ROW, "items in a row"),
}
_ANGLES = {("site", "wind_from"): bearing, ("site", "grid", "angle"): degrees}
_GROUPED = re.compile(r"\d\.\d{3}")
_SHARE = Key("number", unit="share")
_BLANK = "\ufeff\u200b\u200e\u200f" + "".join(filter(str.isspace, map(chr, range(0x3001))))


def trimmed(text: str) -> str:
    """Without stray spaces, and in one Unicode form, so that names that look the same are the same."""
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFC", text).replace("\u00a0", " ").strip(_BLANK)


def as_text(value: object) -> str | None:
    """A spreadsheet holds the tag 101 as the number 101.0."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return f"{value:.15g}" if isinstance(value, float) else str(value)
    return trimmed(value) if isinstance(value, str) else None


def holds_points(path: KeyPath) -> bool:
    return path == ("site", "boundary") or (path[:2] == ("site", "features") and path[3:] in (("outline",), ("path",)))


@dataclass
class Coercion:
    """A value that cannot be read is reported and left out; in a list it leaves None, so that positions hold."""

    currency: str
    findings: Findings
    faults: list[tuple[KeyPath, str]] = field(default_factory=list)
    currencies: dict[str, Place] = field(default_factory=dict)  # the signs met, and where first
    floors_listed: int = 0

    def read(self, key: Key, node: Node, path: KeyPath = ()) -> Parsed:
        value = trimmed(node.value) if isinstance(node.value, str) else node.value
        if value is None or value == "":
            return None
        try:
            if isinstance(value, BadValue):
                raise ValueError(value.reason)
            if key.kind == "map" and key.each.kind == "text or number":
                return _attributes(parse_nested(value, node.place))
            if key.kind in ("record", "map"):
                return self._mapping(key, parse_nested(value, node.place), path)
            if key.kind == "list":
                return self._list(key, parse_nested(value, node.place), node, path)
            if read := _ANGLES.get(path):
                plain = Node(read(value, node.notation.unit), node.place, node.notation._replace(unit=""))
                return self._scalar(key, plain.value, plain)
            return self._scalar(key, value, node)
        except ValueError as error:
            self.faults.append((path, str(error)))
            return None

    def _mapping(self, key: Key, entries: object, path: KeyPath) -> Document:
        if not isinstance(entries, dict):
            such_as = f", such as {listed(list(key.fields)[:2])}" if key.fields else ""
            raise ValueError(f"must be keys with values{such_as}, not {quoted(entries)}")
        document: Document = {
            name: {} for name, inner in key.fields.items() if inner.required and inner.kind == "record"
        }
        for written, node in entries.items():
            name = written.lower() if key.model is Access else written
            inner = key.element or key.fields.get(name)
            if inner is None:
                self.faults.append(((*path, written), self._unknown(written, key)))
            elif key.model is Access and name in document:
                self.faults.append(((*path, written), "duplicate key"))
            elif (value := self.read(inner, node, (*path, written))) is not None:
                document[name] = value
        return document

    def _unknown(self, name: str, key: Key) -> str:
        if name.isdigit():
            return "unknown key; a comma ends a value between braces, so write numbers as 1234.5"
        return "unknown key" + (self.findings.hint(name, key.fields) or f"; the keys here are {listed([*key.fields])}")

    def _list(self, key: Key, value: Parsed, node: Node, path: KeyPath) -> list[Parsed]:
        place = node.place
        if isinstance(value, dict) and key.each.kind == "record" and value.keys() & key.each.fields.keys():
            value = [Node(value, place)]
        elif holds_points(path[:-1]) or path == ("site", "grid", "origin"):
            value = _point(value, node)
        elif path[:-1] == ("site", "layers") and (names := as_text(value)):  # CAD allows neither mark in a name
            value = [Node(name, place) for name in re.split("[,;]", names) if name.strip()]
        elif key.each.kind == "integer" and not isinstance(value, list | dict):
            value = [Node(part, place) for part in _integers(value)]
            self.floors_listed += len(value)
            limits.at_most(limits.FLOORS_LISTED, self.floors_listed, "floors in ranges and lists", place)
        if not isinstance(value, list):
            raise ValueError(f"must be a list, not {quoted(value)}")
        limit, what = _LISTS_OF_IDS.get(path[:-1]) or limits.of_list(path[-1])
        limits.at_most(limit, len(value), what, place)
        if key.unit and (unit := node.notation.unit):  # the unit of a cell holds for each number in it
            value = [Node(each.value, each.place, each.notation._replace(unit=unit)) for each in value]
        return [self.read(key.each, each, (*path, position)) for position, each in enumerate(value)]

    def _scalar(self, key: Key, value: object, node: Node) -> str | float:
        if isinstance(value, str) and len(value) > limits.TEXT_LENGTH:
            raise ValueError(f"is longer than {limits.TEXT_LENGTH:,} characters, which is the limit")
        if key.takes_percent and (percent := self._percent(value, node)):
            return percent
        if isinstance(value, str) and value.lower() in key.words:
            return value.lower()
        if key.is_numeric:
            return self._number(key, value, node)
        text = as_text(value)
        if text is None:
            raise ValueError(f"must be one value, not {quoted(value)}")
        if key.kind == "flag":
            if text.lower() not in _FLAGS:
                raise ValueError(f"must be true or false (or yes or no), not {quoted(value)}")
            return _FLAGS[text.lower()]
        if key.is_pipe_size:
            return _pipe_size(text, node)
        return chosen(text, key.choices) if key.choices else text

    def _percent(self, value: object, node: Node) -> str | None:
        """As the schema spells it; None if the value is a length."""
        if isinstance(value, Percentage):
            share = float(value)
        elif isinstance(value, str) and value.endswith(("%", "％", "percent")):
            share = self._number(_SHARE, value, Node(value, node.place, node.notation._replace(unit="")))
        elif is_percent(node.notation.unit) and not (isinstance(value, str) and value[-1].isalpha()):
            share = self._number(_SHARE, value, node)
        else:
            return None
        if not 0 <= share < 99.99:
            raise ValueError(f"must be from 0% to 9,999%, not {100 * share:,.10g}%")
        return f"{100 * share:.10f}".rstrip("0").rstrip(".") + "%"

    def _number(self, key: Key, value: object, node: Node) -> float:
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise ValueError(f"must be a number, not {quoted(value)}")
        try:
            number, sign = quantity(value, node.notation, key.unit, self.currency)
        except ValueError as error:
            raise ValueError(f"{quoted(value)} {error}" + "".join(f", nor {word}" for word in key.words)) from None
        if sign:
            self.currencies.setdefault(sign, node.place)
        if key.kind == "integer" and not number.is_integer():
            raise ValueError(f"must be a whole number, not {quoted(value)}")
        return int(number) if key.kind == "integer" else number


def _attributes(entries: object) -> Document | None:
    if not isinstance(entries, dict):
        raise ValueError(f"must be names with values, such as {{Vendor: Acme}}, not {quoted(entries)}")
    values = {}
    for written, name in attribute_names({name: name for name in entries}, are_headers=False).items():
        if isinstance(entries[written].value, dict | list):
            raise ValueError(f"{quoted(name)} must be text or a number, not {quoted(entries[written].value)}")
        value = attribute_value(entries[written])
        if (value := trimmed(value) if isinstance(value, str) else value) != "":
            values[name] = value
    return values or None


def _pipe_size(text: str, node: Node) -> str:
    """Stricter than the schema, which must open whatever an earlier release stored."""
    try:
        sizes.read(text.replace(".", ",") if node.notation.thousands == "." and _GROUPED.fullmatch(text) else text)
    except ValueError as error:
        raise ValueError(f"{quoted(text)} {error}") from None
    return text


def parse_nested(value: Parsed, place: Place) -> Parsed:
    """A cell or a GraphML attribute holds a list or a record as JSON or YAML text."""
    if not isinstance(value, str) or not value.startswith(("[", "{")):
        return value
    try:
        return parse_yaml(value, place, in_cell=True).value
    except InputError as error:
        cause = error.problems[0].removeprefix(f"{place}: ")
        raise ValueError(f"{quoted(value)} is not valid JSON or YAML: {cause}") from None


def _point(value: object, node: Node) -> list[Node]:
    if isinstance(value, str):  # the first mark that parts it holds, as a comma may be decimal
        text = value[: limits.TEXT_LENGTH].strip("()")
        mark = next((mark for mark in (";", ", ", ",") if mark in text), None)
        value = [Node(part, node.place, node.notation) for part in text.split(mark)]
    if isinstance(value, dict) and value.keys() == {"x", "y"}:
        return [value["x"], value["y"]]
    if not isinstance(value, list) or len(value) != 2:
        found = f"{len(value)} values" if isinstance(value, list) and len(value) != 1 else "one value"
        raise ValueError(f"must be a pair [x, y], not {quoted(value) if isinstance(value, dict) else found}")
    return value


def _integers(value: object) -> list[object]:
    """From `2`, `1, 3` or `1-3`."""
    if not isinstance(value, str):
        return [value]
    parts: list[object] = []
    for part in re.findall(r"\d+ ?[-–] ?\d+|[^,;\s]+", value[: limits.TEXT_LENGTH]):
        span = re.fullmatch(r"(\d{1,3}) ?[-–] ?(\d{1,3})", part)
        parts += (span and range(int(span[1]), int(span[2]) + 1)) or [part]
        if len(parts) > MAX_FLOORS:
            raise ValueError(f"{quoted(value)} names more than {MAX_FLOORS} floors, which is the limit")
    return parts
