"""Columns that release 1.1 ignored. A list may use their names for other things, and must still load."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from plotplan.formats.attributes import add_attributes
from plotplan.formats.checking.coercion import Coercion, as_text
from plotplan.formats.draft import Findings, KeyPath, Node, quoted
from plotplan.formats.keys import Key
from plotplan.formats.tables import (
    CLASS_OF_PRICE,
    EQUIPMENT,
    LATER_SETTINGS,
    LINES,
    PIPE_PRICES,
    WITH_ATTRIBUTES,
    Table,
)
from plotplan.plant import sizes
from plotplan.plant.records.piping import THICKEST_INSULATION

_MAINS = re.compile(r"(50|60|400)([.,]0+)?|50 ?[/-] ?60|.*(hz|hertz)", re.IGNORECASE)
_TYPO = 0.75


class _Cell(NamedTuple):
    record: Node
    node: Node


def drop_foreign_cells(draft: Node, findings: Findings) -> None:
    """They become attributes. In a plant that was written for these keys they stay, and are errors."""
    is_for_us = findings.names_later_keys or any(draft.get(path) for path in LATER_SETTINGS) or _has_later_keys(draft)
    _drop_suggested_shapes(draft)
    if not is_for_us:
        _drop_classes_of_prices(draft, findings)
    for table in WITH_ATTRIBUTES:
        for path, key in table.columns.items():
            cells = [cell for cell in _cells(draft, table, path) if cell.node.incidental]
            if path == ("frequency",) and (cause := _why_no_frequencies([cell.node for cell in cells], is_for_us)):
                findings.notice(cells[0].node.place, f"frequency: ignored, as {cause}")
                _drop(cells, path)
                continue
            if path == ("insulation",):
                cells = _thicknesses(cells, key, is_for_us, findings)
            if not is_for_us:
                _drop_with_notice([cell for cell in cells if _is_foreign(key, cell.node, path)], path, findings)


def _cells(draft: Node, table: Table, path: KeyPath) -> Iterator[_Cell]:
    listing = draft.get(table.path) if table.is_later(path) else None
    for record in listing.value if listing and isinstance(listing.value, list) else ():
        if (node := record.get(path)) and node.value is not None:
            yield _Cell(record, node)


def _has_later_keys(draft: Node) -> bool:
    """Outside the columns of a list, where release 1.1 refused them."""
    keys = ((table, path, key) for table in (EQUIPMENT, LINES, PIPE_PRICES) for path, key in table.columns.items())
    return any(
        not (node.incidental or record.at(path[:1]).incidental)
        for table, path, key in keys
        if key.kind != "record"
        for record, node in _cells(draft, table, path)
    )


def _drop_suggested_shapes(draft: Node) -> None:
    """A shape that only a diameter suggests gives way to that of the item's type."""
    for record, node in [*_cells(draft, EQUIPMENT, ("shape",))]:
        of_type = draft.get(("types", as_text(record.at(("type",)).value), "shape"))
        if node.incidental and not node.title and of_type and of_type.value:
            del record.value["shape"]


def _drop_classes_of_prices(draft: Node, findings: Findings) -> None:
    """Release 1.1 priced every line from such a list, unless it had a size twice."""
    if not (cells := [*_cells(draft, PIPE_PRICES, ("class",))]):
        return
    listed = [sizes.inches_or_none(as_text(row.at(("size",)).value)) for row in draft.at(PIPE_PRICES.path).value]
    if len(set(listed)) == len(listed):
        advice = f"to price by class, name the column {CLASS_OF_PRICE}"
        findings.notice(cells[0].node.place, f"class: ignored, as each size has one price; {advice}")
        for record, _ in cells:
            del record.value["class"]


def _why_no_frequencies(frequencies: list[Node], is_for_us: bool) -> str:
    if not frequencies:
        return ""
    if frequencies[0].notation.unit:
        return "" if is_for_us else "risk.years is missing, so each hazard counts as certain; give the plant's life"
    if is_for_us and not any(_MAINS.fullmatch((as_text(node.value) or "")[:100]) for node in frequencies):
        return ""
    return "it may be a motor's; if it counts events a year, name the column Frequency (1/yr) and give risk.years"


def _thicknesses(cells: list[_Cell], key: Key, is_for_us: bool, findings: Findings) -> list[_Cell]:
    """Drops the codes, such as H or PP, that any line list may have there; and a column whose unit is unclear."""
    path = ("insulation",)
    codes = [cell for cell in cells if (as_text(cell.node.value) or "")[:1].isalpha()]
    _drop_with_notice(codes, path, findings)
    cells = [cell for cell in cells if "insulation" in cell.record.value]
    thick = (cell for cell in cells if (Coercion("", findings).read(key, cell.node) or 0) > THICKEST_INSULATION)
    if is_for_us or not (first := next(thick, None)):
        return cells
    advice = "name its unit in the header, as in Insulation (mm)"
    findings.notice(first.node.place, f"insulation: ignored, as {quoted(first.node.value)} is too thick; {advice}")
    _drop(cells, path)
    return []


def _is_foreign(key: Key, node: Node, path: KeyPath) -> bool:
    """A slip in the name of a side is ours all the same."""
    trial = Findings(lambda _: None)
    coercion = Coercion("", trial)
    value = coercion.read(key, node, path)
    if coercion.faults:
        return not isinstance(node.value, dict | list) or key.fits_a_cell
    if key.choices and value is not None:
        return value not in key.choices and (path == ("shape",) or not trial.hint(value, map(str, key.choices), _TYPO))
    return isinstance(value, float) and not 0 <= value <= 1e5


def _drop_with_notice(cells: list[_Cell], path: KeyPath, findings: Findings) -> None:
    if cells:
        first, more = cells[0].node, f" and {len(cells) - 1:,} more" * (len(cells) > 1)
        findings.notice(first.place, f"{'.'.join(path)}: ignored, as not understood: {quoted(first.value)}{more}")
        _drop(cells, path)


def _drop(cells: list[_Cell], path: KeyPath) -> None:
    for record, node in cells:
        add_attributes(record, [node])
        if holder := record.get(path[:-1]):  # the items of one row share their blocks
            holder.value.pop(path[-1], None)
    for record, _ in cells:
        if (block := record.get(path[:1])) and not block.value:
            del record.value[path[0]]
