"""Columns that release 1.1 ignored. A list may use their names for other things, and must still load."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from plotplan.formats.checking.coercion import Coercion, as_text
from plotplan.formats.draft import Findings, KeyPath, Node, quoted
from plotplan.formats.keys import Key
from plotplan.formats.tables import EQUIPMENT, FEATURES, LATER_SETTINGS, LINES, Table

_MAINS = re.compile(r"(50|60|400)([.,]0+)?|50 ?[/-] ?60|.*(hz|hertz)", re.IGNORECASE)
_TYPO = 0.75


class _Cell(NamedTuple):
    record: Node
    node: Node


def drop_foreign_cells(draft: Node, findings: Findings) -> None:
    """In a plant that was written for these keys, a cell that cannot be read stays, and is an error."""
    is_for_us = findings.names_later_keys or any(draft.get(path) for path in LATER_SETTINGS)
    for table in (EQUIPMENT, FEATURES, LINES):
        for path, key in table.columns.items():
            cells = list(_cells(draft, table, path)) if table.is_later(path) else []
            if path == ("frequency",) and _count_something_else([cell.node for cell in cells], is_for_us):
                advice = "if it counts events a year, name the column Frequency (1/yr) and give risk.years"
                findings.notice(cells[0].node.place, f"frequency: ignored, as it may be a motor's; {advice}")
                _drop(cells, path)
            elif not is_for_us and (foreign := [cell for cell in cells if _is_foreign(key, cell.node, path)]):
                first, more = foreign[0].node, f" and {len(foreign) - 1:,} more" * (len(foreign) > 1)
                text = f"{'.'.join(path)}: ignored, as not understood: {quoted(first.value)}{more}"
                findings.notice(first.place, text)
                _drop(foreign, path)


def _cells(draft: Node, table: Table, path: KeyPath) -> Iterator[_Cell]:
    listing = draft.get(table.path)
    for record in listing.value if listing and isinstance(listing.value, list) else ():
        if (node := record.get(path)) and node.incidental and node.value is not None:
            yield _Cell(record, node)


def _count_something_else(frequencies: list[Node], is_for_us: bool) -> bool:
    if not (frequencies and is_for_us):  # without `risk.years`, they could only be an error
        return bool(frequencies)
    texts = ((as_text(node.value) or "")[:100] for node in frequencies)
    return not frequencies[0].notation.unit and any(map(_MAINS.fullmatch, texts))


def _is_foreign(key: Key, node: Node, path: KeyPath) -> bool:
    """A slip in the name of a side is ours all the same."""
    trial = Findings(lambda _: None)
    coercion = Coercion("", trial)
    value = coercion.read(key, node, path)
    if coercion.faults:
        return not isinstance(node.value, dict | list)
    if key.choices and value is not None:
        return not trial.hint(value, map(str, key.choices), _TYPO)
    return isinstance(value, float) and not 0 <= value <= 1e5


def _drop(cells: list[_Cell], path: KeyPath) -> None:
    for record, _ in cells:
        if holder := record.get(path[:-1]):  # the items of one row share their blocks
            holder.value.pop(path[-1], None)
    for record, _ in cells:
        if (block := record.get(path[:1])) and not block.value:
            del record.value[path[0]]
