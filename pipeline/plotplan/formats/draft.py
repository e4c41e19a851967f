"""A draft is what a file says before it is validated: a tree of nodes, each with its place in the file."""

import difflib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from plotplan.errors import InputError
from plotplan.formats.measures.quantities import Notation

Parsed = Any
"""A key or value from YAML, JSON or a cell. Only the schema tells its type."""
Document = dict[str, Parsed]
Notify = Callable[[str], None]
KeyPath = tuple[Parsed, ...]
"""Keys and list positions, from the top of a document."""
Faults = Iterator[tuple[KeyPath, str]]
Hint = Callable[[str, Iterable[str]], str]


class Place(NamedTuple):
    file: str
    line: int = 0
    column: int | str = 0
    sheet: str = ""

    def __str__(self) -> str:
        parts = {"sheet": self.sheet, "row" if self.sheet else "line": self.line, "column": self.column}
        return ", ".join([self.file, *(f"{word} {value}" for word, value in parts.items() if value)])


class BadValue(NamedTuple):
    """A cell that holds no value, such as a failed formula. It is an error only if its column is read."""

    reason: str
    shown: str = ""  # a date, as text


class Percentage(float):
    """The number in a cell that is formatted as a percentage: 1.1 where it shows 110%."""


@dataclass(slots=True)
class Node:
    """A value as written: text, a number, a flag, None, or a list or dict of nodes. The schema gives it a type."""

    value: Parsed
    place: Place
    notation: Notation = field(default=Notation())
    incidental: bool = False  # it is in a column that may not have been meant for us
    title: str = ""  # of its column
    untyped: bool = False  # the file does not say that it is text, so it is a number if it looks like one

    def at(self, path: KeyPath) -> "Node":
        """The node at the path, or the last one on the way there."""
        node = self
        for step in path:
            if not isinstance(node.value, dict | list):
                break
            try:
                node = node.value[step]
            except (LookupError, TypeError):
                break
        return node

    def get(self, path: KeyPath) -> "Node | None":
        """The node at a path of keys, if there is one."""
        node: Node | None = self
        for key in path:
            node = node.value.get(key) if node and isinstance(node.value, dict) else None
        return node

    def put(self, path: KeyPath, node: "Node") -> bool:
        """Sets the node at a path of keys, unless something is there already."""
        parent = self
        for key in path[:-1]:
            parent = parent.value.setdefault(key, Node({}, node.place))
            if not isinstance(parent.value, dict):
                return False
        return parent.value.setdefault(path[-1], node) is node


@dataclass
class Findings:
    """Gathers problems, so that the user gets all of them at once. Notices go out as they come."""

    notify: Notify
    problems: list[tuple[Place, str]] = field(default_factory=list)
    blanks: list[tuple[Place, str]] = field(default_factory=list)  # required numbers that are not filled in yet
    hints_left: int = 50
    drawing: str = ""  # the file that gave the fence and features, if one did
    names_later_keys: bool = False  # a setting or a header shows that the file was written after release 1.1

    def problem(self, place: Place, text: str) -> None:
        self.problems.append((place, text))

    def notice(self, place: Place, text: str) -> None:
        self.notify(message(place, text))

    def hint(self, name: str, known: Iterable[str], closeness: float = 0.6) -> str:
        """Suggests the nearest known name. Only the first problems get one, as each compares with every name."""
        self.hints_left -= 1
        if self.hints_left < 0:
            return ""
        by_folded = {candidate.casefold(): candidate for candidate in known}
        nearest = difflib.get_close_matches(name.casefold()[:100], by_folded, n=1, cutoff=closeness)
        return f" (did you mean {by_folded[nearest[0]]}?)" if nearest else ""

    def raise_problems(self) -> None:
        if self.problems or self.blanks:
            raise self.error()

    def error(self) -> InputError:
        found = sorted(self.problems + self.blanks, key=lambda entry: (entry[0].file, entry[0].sheet, entry[0].line))
        return InputError(*dict.fromkeys(message(place, text) for place, text in found))


def input_error(place: Place, text: str) -> InputError:
    """For a problem that ends the reading."""
    return InputError(message(place, text))


def message(place: Place, text: str) -> str:
    """One line, in which nothing from the file can act on a terminal."""
    line = f"{place}: {text}"
    return line if line.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in line)


def quoted(value: object) -> str:
    """A value as a message quotes it."""
    if isinstance(value, dict | list):
        return "a list" if isinstance(value, list) else "keys with values"
    if isinstance(value, BadValue):
        return f"a cell that {value.reason}"
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    text = text if len(text) <= 60 else text[:57] + "..."
    return f"'{text}'" if isinstance(value, str) else text


def point_text(x: float, y: float) -> str:
    """A point on the site, to the millimetre."""
    return f"({round(x, 3) + 0.0:.12g}, {round(y, 3) + 0.0:.12g})"


def listed(names: Sequence[str], most: int | None = None) -> str:
    """As in "A, B and C", or "A, B and 7 more"."""
    if most is not None and len(names) > most:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
