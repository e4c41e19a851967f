"""Sheets that release 1.1 ignored. Its workbooks may hold anything under their titles, and must open as they did."""

from collections.abc import Iterator

from plotplan.formats.draft import Findings, Node
from plotplan.formats.readers.tabular.cells import Grid
from plotplan.formats.readers.tabular.header_rows import find_header
from plotplan.formats.tables import EQUIPMENT, FEATURES, LATER_SETTINGS, OF_SHAPES, RACK_SIZES, TYPES, Table

IN_DOUBT = (TYPES, RACK_SIZES, *OF_SHAPES)


def meant_for_us(sheets: list[tuple[Table, Grid]], draft: Node, findings: Findings) -> list[tuple[Table, Grid]]:
    """All of them, if the rest of the workbook is written for later keys, or cannot do without one."""
    doubts = [_doubt(grid, table, draft) for table, grid in sheets]
    if findings.names_later_keys or any(draft.get(path) for path in LATER_SETTINGS) or not all(doubts):
        return sheets
    for (table, grid), doubt in zip(sheets, doubts, strict=True):
        findings.notice(grid.place, f"not read as the {table.title.lower()}: {doubt}")
    return []


def _doubt(grid: Grid, table: Table, draft: Node) -> str:
    if table in OF_SHAPES:
        is_needed = any(_lacking(draft, FEATURES, "x", "y")) and not draft.get(("site", "drawing"))
        return "" if is_needed else "every feature has its place without it"
    if table is TYPES:
        is_needed = any(item.get(("type",)) for item in _lacking(draft, EQUIPMENT, "length", "width", "height"))
        if is_needed or any(title.startswith("access.") for title in find_header(grid, table).titles.values()):
            return ""
    return f"it may not be meant for plotplan; if it is, add a row {'.'.join(table.path)} to Settings, with no value"


def _lacking(draft: Node, table: Table, *keys: str) -> Iterator[Node]:
    listing = draft.get(table.path)
    for record in listing.value if listing and isinstance(listing.value, list) else ():
        if any(key not in record.value or record.value[key].value is None for key in keys):
            yield record
