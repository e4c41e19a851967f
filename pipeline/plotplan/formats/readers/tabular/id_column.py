"""Which column holds the ids, where "ID" may be a row's number or an inside diameter."""

from collections.abc import Collection, Iterable, Iterator

from plotplan.formats.attributes import ATTRIBUTES
from plotplan.formats.checking.coercion import as_text
from plotplan.formats.draft import Node
from plotplan.formats.readers.tabular.cells import NOT_APPLICABLE, Row, one_line
from plotplan.formats.readers.tabular.header_rows import Header

_NAMING_KEYS = (
    "from",
    "to",
    "above",
    "below",
    "between",
    "stacks",
    "rows",
    "item",
    "floor_of",
    "keep",
    "of",
    "feature",
)


def ids_named(parts: Iterable[tuple[str | None, Node]]) -> set[str]:
    """The ids that lines and rules name, in these parts of a plant under their keys."""
    return {name for key, node in parts if key != "equipment" for name in _named(key, node)}


def _named(key: str | None, node: Node) -> Iterator[str]:
    if isinstance(node.value, dict):
        for name, inner in node.value.items():
            yield from _named(name, inner) if name != ATTRIBUTES else ()
    elif isinstance(node.value, list):
        for inner in node.value:
            yield from _named(key, inner)
    elif key in _NAMING_KEYS and as_text(node.value):
        yield one_line(node.value)


def row_number_columns(header: Header, rows: list[Row], named: Collection[str]) -> set[int]:
    """The columns that give way to a column of tags: they hold only numbers, which no line names."""
    indexes = [index for index, path in header.paths.items() if path == ("id",)]
    if len(indexes) < 2:
        return set()
    values = {index: {row.text(index) for row in rows} - NOT_APPLICABLE - {""} for index in indexes}
    numbers = {
        index for index in indexes if all(row.has_number(index) for row in rows if row.text(index) in values[index])
    }
    tags = {
        index
        for index in indexes
        if ("tag" in header.titles[index].lower() and values[index])
        or (index not in numbers and len(values[index]) == len(rows) and all(map(_has_digit, values[index])))
    }
    of_tags = set().union(*(values[index] for index in tags))
    return {index for index in numbers - tags if tags and (values[index] - of_tags).isdisjoint(named)}


def _has_digit(text: str) -> bool:
    return " " not in text and any(map(str.isdigit, text))
