"""Rows of cells, from a sheet, a CSV file or a DataFrame, as records."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from plotplan.plant import limits
from plotplan.plant.coercion import as_text, trimmed
from plotplan.plant.draft import Findings, Node, Place, listed, refusal, shown
from plotplan.plant.quantities import Notation, marks_shown
from plotplan.plant.readers.headers import Column, column_of, match_columns
from plotplan.plant.tables import SETTINGS, SPACING, STACKS, Table
from plotplan.plant.units import unit_of

TITLE_ROWS = 50  # how far down a header is looked for
_TOTAL = re.compile(r"(sub|grand)?[ -]?totals?:?|sum", re.IGNORECASE)
_NOT_APPLICABLE = frozenset(("-", "–", "—", "n/a", "N/A", "n.a."))


class Row(NamedTuple):
    number: int
    cells: dict[int, Any]  # by column, from 0; only those that hold something


@dataclass(frozen=True)
class Grid:
    place: Place
    rows: list[Row]
    decimal: str = ""  # the mark to assume where no number shows one
    delimited: bool = False  # whether a stray delimiter can shift cells


def rows_of(numbered: Iterable[tuple[int, Iterable[Any]]]) -> Iterable[Row]:
    for number, values in numbered:
        cleaned = (trimmed(value) if isinstance(value, str) else value for value in values)
        if cells := {index: value for index, value in enumerate(cleaned) if value is not None and value != ""}:
            yield Row(number, cells)


def find_header(rows: list[Row], table: Table) -> tuple[int, int]:
    """How many columns the likeliest header row names, and its position. No header names none."""
    best = 0, 0
    for position, row in enumerate(rows[:TITLE_ROWS]):
        columns = (
            column_of(cell, table)
            for index, cell in row.cells.items()
            if isinstance(cell, str) and index < limits.COLUMNS
        )
        paths = {column.path for column in columns if column}
        if len(paths) > best[0] and all((name,) in paths for name in table.recognised_by):
            best = len(paths), position
    return best


def read_table(grid: Grid, table: Table, findings: Findings) -> Node:
    """A list with a record for each row, in the shape that the plant file gives it."""
    if not grid.rows:
        return Node([], grid.place)
    named, position = find_header(grid.rows, table)
    if not named:
        first = listed([shown(cell) for cell in grid.rows[0].cells.values()], most=8)
        text = f"no header row names {listed(table.recognised_by)}; the first row holds {first}"
        raise refusal(grid.place._replace(line=grid.rows[0].number), text)
    header, body = grid.rows[position], grid.rows[position + 1 :]
    limits.at_most(limits.COLUMNS, len(header.cells), "columns", grid.place)
    limit, what = limits.of_list(table.plant_key)
    limits.at_most(limit, len(body), what, grid.place)
    return Node(_Body(grid, table, header, body, findings).records(), grid.place._replace(line=header.number))


class _Body:
    def __init__(self, grid: Grid, table: Table, header: Row, rows: list[Row], findings: Findings) -> None:
        self.grid, self.table, self.findings = grid, table, findings
        self.titles = {index: " ".join((as_text(cell) or "?").split()) for index, cell in header.cells.items()}
        self.labels = {index: f"{column_letter(index)} ({title[:40]})" for index, title in self.titles.items()}
        self.rows = [row for row in rows if row.cells != header.cells]  # printed lists repeat the header
        headers = {index: (title, self.place(header, index)) for index, title in self.titles.items()}
        self.columns = match_columns(headers, table, findings)
        if self.rows and self.take_units(self.rows[0], header):
            del self.rows[0]
        self.check_unheaded()

    def place(self, row: Row, index: int) -> Place:
        column = self.labels.get(index) or column_letter(index)
        return Place(self.grid.place.file, row.number, column, self.grid.place.sheet)

    def take_units(self, row: Row, header: Row) -> bool:
        """Many lists give their units in a row of their own, under the header."""
        units = {}
        for index, column in self.columns.items():
            cell = row.cells.get(index, "-")
            if cell == header.cells[index] or cell in ("-", "[-]", "(-)"):
                continue
            if not isinstance(cell, str) or not unit_of(cell.strip("()[]"), self.table.columns[column.path].unit):
                return False
            units[index] = column._replace(unit=cell.strip("()[]"))
        self.columns |= units
        return True

    def check_unheaded(self) -> None:
        last = max(self.titles)
        unheaded: dict[int, Row] = {}
        for row in self.rows:
            for index in sorted(row.cells.keys() - self.titles.keys()):
                if self.grid.delimited and index > last:
                    text = "the row has more cells than the header; put a value that holds the delimiter in quotes"
                    self.findings.problem(self.place(row, index), f"{shown(next(iter(row.cells.values())))}: {text}")
                    break
                unheaded.setdefault(index, row)
        if unheaded:
            letters = listed([column_letter(index) for index in sorted(unheaded)], most=10)
            self.findings.notice(self.grid.place, f"ignored, for want of a header: column {letters}")

    def notations(self) -> dict[int, Notation]:
        """A column's own numbers settle its decimal mark; failing that, the table's."""
        shown_in = {
            index: marks_shown(row.cells.get(index) for row in self.rows)
            for index, column in self.columns.items()
            if self.table.columns[column.path].kind == "number"
            or (self.table is SETTINGS and column.path == ("value",))
        }
        anywhere = set().union(*shown_in.values())
        notations = {}
        for index, column in self.columns.items():
            marks = "".join(shown_in.get(index) or anywhere)
            settled = {".": (".", ","), ",": (",", "."), "": (self.grid.decimal, "")}.get(marks, ("", ""))
            notations[index] = Notation(column.unit, *settled)
        return notations

    def records(self) -> list[Node]:
        notations = self.notations()
        required = {index for index, column in self.columns.items() if self.is_required(column)}
        records = []
        for row in self.rows:
            place = self.grid.place._replace(line=row.number)
            if row.cells.keys().isdisjoint(self.columns):
                continue
            cells = {
                column: Node(row.cells.get(index), self.place(row, index), notations[index])
                for index, column in self.columns.items()
                if index in row.cells or index in required  # an empty cell is where a missing value is reported
            }
            if self.is_total(row, required):
                self.findings.notice(place, "ignored, as a row of totals")
            else:
                records.append(record_of(cells, self.table, place, self.findings))
        return records

    def is_total(self, row: Row, required: set[int]) -> bool:
        """Its only text is "Total", and it comes last or could not be an entry anyway."""
        texts = [
            row.cells[index]
            for index, column in self.columns.items()
            if index in row.cells and self.table.columns[column.path].kind == "text"
        ]
        labelled = len(texts) == 1 and bool(_TOTAL.fullmatch(str(texts[0])))
        return labelled and (row is self.rows[-1] or not required <= row.cells.keys())

    def is_required(self, column: Column) -> bool:
        return len(column.path) == 1 and self.table.columns[column.path].required


def record_of(cells: Mapping[Column, Node], table: Table, place: Place, findings: Findings) -> Node:
    record = Node({}, place)
    for column, node in cells.items():
        key = table.columns[column.path]
        if key.kind != "text" and isinstance(node.value, str) and node.value in _NOT_APPLICABLE:
            node = Node(None, node.place)
        if not record.put(column.path, node):
            findings.problem(node.place, f"{'.'.join(column.path)} is given twice")
    keys: dict[str, Node] = record.value
    if table is STACKS:
        return Node([keys[name] for (name,) in table.columns if name in keys], place)
    if table is SPACING:
        keys["between"] = Node([keys.pop("between"), keys.pop("and")], place)
    if diameter := keys.pop("diameter", None):
        keys |= {side: diameter for side in ("length", "width") if side not in keys or keys[side].value is None}
    return record


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
