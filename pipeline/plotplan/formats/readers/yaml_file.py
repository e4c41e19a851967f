"""YAML and JSON. Only libyaml's events are used: no object is ever constructed, and scalars stay text."""

import json
import re

import yaml

from plotplan.formats import limits
from plotplan.formats.draft import Node, Place, input_error, quoted

_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = frozenset(("", "~", "null", "Null", "NULL"))
_TAGS = {
    None,
    "!",
    *(f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "seq", "map", "merge")),
}
_SURROGATE_PAIR = re.compile(r"\\\\|\\u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}")

_FENCED = re.compile(r"(\s*)(```|~~~)[\w ]*(\n.*\n)\2", re.DOTALL)
_NESTED = re.compile(r"[\s\ufeff\u200b-\u200f]*[\[{]")
_CHARACTERS_PER_VALUE = 100
_WEIGHT_OF_A_MAPPING = 5  # even an empty one has required keys to check

Problems = list[tuple[Place, str]]


def parse_yaml(text: str, place: Place, problems: Problems | None = None, in_cell: bool = False) -> Node:
    """Duplicate keys are added to `problems`, or else refused. Text from a cell keeps the place of that cell."""
    # Counting punctuation refuses a huge file at once, where parsing up to the limit would take seconds.
    estimate = max(text.count(":") + text.count("- "), *map(text.count, ",[\n"))
    limits.at_most(limits.VALUES, estimate, "values", place)
    if place.file.lower().endswith(".json") or in_cell:
        text = _SURROGATE_PAIR.sub(_joined, text.strip(" \t"))
    # As pasted from Markdown; lines keep their numbers.
    if not in_cell and (fenced := _FENCED.fullmatch(text.rstrip())):
        text = fenced[1] + fenced[3]
    composer = _Composer(text, place, in_cell)
    try:
        document = composer.document()
    except yaml.MarkedYAMLError as error:
        raise input_error(composer.place(error.problem_mark), _syntax(error, text)) from None
    except (yaml.YAMLError, UnicodeError):
        control = yaml.reader.Reader.NON_PRINTABLE.search(text)
        line = text.count("\n", 0, control.start()) + 1 if control else 0
        raise input_error(place._replace(line=line), "holds a control character") from None
    if problems is not None:
        problems += composer.duplicates
    elif composer.duplicates:
        raise input_error(*composer.duplicates[0])
    return document


def _joined(match: re.Match[str]) -> str:
    """JSON writes an emoji as two escapes, which is the one thing in it that libyaml refuses."""
    return match[0] if match[0] == "\\\\" else json.loads(f'"{match[0]}"')


def _syntax(error: yaml.MarkedYAMLError, text: str) -> str:
    mark, start = error.problem_mark, error.context_mark
    if mark and any(line.lstrip(" ").startswith("\t") for line in text.split("\n")[mark.line : mark.line + 1]):
        return "is indented with a tab; YAML takes only spaces"
    lines = text.split("\n")[: mark.line + 1] if mark else []
    if any(re.search(r"[:-]\u00a0|^ *\u00a0", line) for line in lines[-2:]):
        return "bad syntax: a no-break space, here or on the line before; type a plain space"
    if any(line.lstrip().startswith(("//", "/*")) for line in lines[-3:]):
        return "bad syntax: a comment, here or just above, must start with #"
    if "nesting depth" in str(error.problem):  # libyaml looks ahead, and may get there first
        return f"more than {limits.NESTING} levels of nesting, which is the limit"
    context = f" {error.context} that starts on line {start.line + 1}" if error.context and start else ""
    return f"bad syntax: {error.problem}{context}"


class _Composer:
    def __init__(self, text: str, origin: Place, in_cell: bool) -> None:
        self.text, self.origin, self.in_cell = text, origin, in_cell
        self.anchors: dict[str, tuple[object, int, int]] = {}  # the value, and its count and its weight
        self.count = self.aliased = 0
        self.most_aliased = max(limits.ALIASED, len(text))
        self.weight = 0  # like the count, but what is slow to read weighs more
        self.duplicates: Problems = []

    def place(self, mark: yaml.Mark | None) -> Place:
        return self.origin if self.in_cell or not mark else Place(self.origin.file, mark.line + 1, mark.column + 1)

    def document(self) -> Node:
        self.next = _Loader(self.text).get_event
        self.next()
        if isinstance(self.next(), yaml.StreamEndEvent):
            raise input_error(self.origin, "the file is empty")
        root = self.node(self.next(), 0)
        self.next()
        while not isinstance(event := self.next(), yaml.StreamEndEvent):
            if isinstance(event, yaml.NodeEvent) and getattr(event, "value", None) != "":
                raise input_error(self.place(event.start_mark), "a second document begins; a file holds one plant")
        return root

    def node(self, event: yaml.Event, depth: int, key: str | None = None, place: Place | None = None) -> Node:
        place = place or self.place(event.start_mark)
        kind, count, weight = type(event), self.count, self.weight
        self.count += 1
        self.weight += 1
        if kind is yaml.AliasEvent:
            return Node(self.alias(event.anchor, place), place)
        if event.tag not in _TAGS:
            text = f"the tag {quoted(event.tag)} is not allowed; put text that starts with ! in quotes"
            raise input_error(place, text)
        if kind is yaml.ScalarEvent:
            value = None if event.implicit[0] and event.value in _NULLS else event.value
            self.weight += _weight(event.value)
        else:
            limits.at_most(limits.NESTING, depth + 1, "levels of nesting", place)
            limits.at_most(limits.VALUES, self.count, "values", place)
            value = self.mapping(depth + 1) if kind is yaml.MappingStartEvent else self.sequence(depth + 1, key)
        if event.anchor:
            self.anchors[event.anchor] = value, self.count - count, self.weight - weight
        return Node(value, place, untyped=kind is yaml.ScalarEvent and event.implicit[0])

    def alias(self, anchor: str, place: Place) -> object:
        if anchor not in self.anchors:
            text = f"the alias *{anchor} has no anchor before it; put text that starts with * in quotes"
            raise input_error(place, text)
        if self.in_cell:  # each cell would have an allowance of its own
            raise input_error(place, "text that holds a list may not use aliases")
        value, count, weight = self.anchors[anchor]
        self.count += count
        self.weight += weight
        self.aliased += weight
        limits.at_most(self.most_aliased, self.aliased, "values once aliases are expanded", place)
        limits.at_most(limits.VALUES, self.count, "values once aliases are expanded", place)
        return value

    def sequence(self, depth: int, key: str | None) -> list[Node]:
        limit, what = limits.of_list(key)
        nodes = []
        while type(event := self.next()) is not yaml.SequenceEndEvent:
            nodes.append(self.node(event, depth))
            limits.at_most(limit, len(nodes), what, nodes[-1].place)
        return nodes

    def mapping(self, depth: int) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        merged: dict[str, Node] = {}
        repeated = []
        self.weight += _WEIGHT_OF_A_MAPPING
        while type(event := self.next()) is not yaml.MappingEndEvent:
            place = self.place(event.start_mark)
            if type(event) is not yaml.ScalarEvent:
                raise input_error(place, "a key must be plain text")
            name = event.value.strip()
            self.weight += len(name) // _CHARACTERS_PER_VALUE
            node = self.node(self.next(), depth, name, place)
            if name == "<<" and (event.implicit[0] or not isinstance(node.value, str)):
                merged = _merge(node) | merged
            elif entries.setdefault(name, node) is not node:
                repeated.append((place, name))
            limits.at_most(limits.LINES, len(entries) + len(repeated), "keys", place)
        for place, name in repeated:
            owner = f"{entries['id'].value}, " if "id" in entries and isinstance(entries["id"].value, str) else ""
            first = entries[name].place.line
            self.duplicates.append((place, f"{owner}{name}: duplicate key; it is on line {first} already"))
        return merged | entries if merged else entries


def _weight(text: str) -> int:
    """Text may be read as a list later, each time that an alias repeats it."""
    return len(text) if _NESTED.match(text) else len(text) // _CHARACTERS_PER_VALUE


def _merge(node: Node) -> dict[str, Node]:
    merged: dict[str, Node] = {}
    for source in reversed(node.value if isinstance(node.value, list) else [node]):
        if not isinstance(source.value, dict):
            raise input_error(node.place, "<< merges only keys with values")
        merged |= source.value
    return merged
