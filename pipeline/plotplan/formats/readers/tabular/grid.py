"""A table's rows as records."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from plotplan.formats import limits
from plotplan.formats.attributes import add_attributes, attribute_names, is_marked
from plotplan.formats.checking.coercion import as_text
from plotplan.formats.choices import is_orientation
from plotplan.formats.draft import Findings, Node, Place, input_error, listed, quoted
from plotplan.formats.measures.quantities import Notation, decimal_marks_in
from plotplan.formats.measures.units import is_percent
from plotplan.formats.readers.tabular import quantity_column
from plotplan.formats.readers.tabular.cells import NOT_APPLICABLE, Grid, Row, column_letter
from plotplan.formats.readers.tabular.column_units import (
    Measure,
    UnitHint,
    UnitHints,
    applies_to_lines,
    hints_of_header,
    hints_of_note,
    resolve_units,
)
from plotplan.formats.readers.tabular.header_rows import Header, find_header
from plotplan.formats.readers.tabular.headers import Column, column_of, is_service, match_columns
from plotplan.formats.readers.tabular.id_column import row_number_columns
from plotplan.formats.readers.tabular.row_kinds import RowClassifier
from plotplan.formats.readers.tabular.unit_columns import unit_columns, unit_in_row
from plotplan.formats.tables import (
    BOUNDARY,
    CIRCLE,
    EQUIPMENT,
    LINES,
    OF_IDS,
    OF_THINGS,
    SETTINGS,
    SIZE_UNITS,
    SPACING,
    TYPES,
    WITH_ATTRIBUTES,
    Table,
)
from plotplan.plant import sizes
from plotplan.plant.kinds import kind_of

_ASIDE = re.compile(r"\(?(note:? )?(all )?(dim\w*\.?|sizes|costs?|prices?|weights?) (are |is )?in ", re.IGNORECASE)


def read_table(grid: Grid, table: Table, findings: Findings, named: Collection[str] = ()) -> Node:
    """A list with a record for each row, in the shape that the plant file gives it.

    `named` are the ids that the plant's lines and rules name.
    """
    if not grid.rows:
        return Node([], grid.place)
    header = find_header(grid, table)
    if not header.named:
        first = listed([quoted(cell) for cell in grid.rows[0].cells.values()], most=8)
        text = f"no header row names {listed(table.recognised_by)}; the first row holds {first}"
        raise input_error(grid.at(grid.rows[0]), text)
    limits.at_most(limits.COLUMNS, max(len(row.cells) for row in header.rows), "columns", grid.place)
    limit, what = limits.of_list(table.plant_key)
    limits.at_most(limit, len(grid.rows) - header.end, what, grid.place)
    body = _Body(header, findings, named)
    records = body.records()
    return Node(_by_type(records, findings) if table is TYPES else records, grid.at(body.header_row))


def _by_type(records: list[Node], findings: Findings) -> dict[str, Node]:
    types: dict[str, Node] = {}
    for record in records:
        cell = record.value.pop("type")
        if not (name := as_text(cell.value)):
            findings.problem(cell.place, "type: is missing")
        elif types.setdefault(name, record) is not record:
            findings.problem(cell.place, f"types.{name[:200]}: duplicate type; an earlier row has it too")
    return types


class _Body:
    """The rows under a header."""

    def __init__(self, header: Header, findings: Findings, named: Collection[str]) -> None:
        self.grid, self.table, self.findings = header.grid, header.table, findings
        self.header, self.titles = header, header.titles
        self.header_row = max(header.rows, key=lambda row: len(row.cells))
        self.labels = {index: f"{column_letter(index)} ({title[:40]})" for index, title in self.titles.items()}
        self.rows, self.remarks = self.entries_and_remarks(named)
        self.quantity = quantity_column.find(self.titles) if self.table is EQUIPMENT else None
        passed_over = row_number_columns(header, self.rows, named) if self.table is EQUIPMENT else set()
        self.of_whole_rows: set[int] = set()  # the columns that hold for no single item
        if self.quantity is not None:
            self.of_whole_rows = {self.quantity, *quantity_column.totals_beside_unit_values(self.titles, header.paths)}
        passed_over |= self.of_whole_rows
        self.marked = {index for index, title in self.titles.items() if is_marked(title)}
        passed_over |= {index for index in header.paths if self.holds_only_words(index)}
        filled = sorted({index for row in self.rows for index in row.cells if index < limits.COLUMNS})
        others = {index: self.titles.get(index, "") for index in filled if index not in header.paths}
        others = {index: title for index, title in others.items() if index not in self.marked}
        found = {index: column for index, title in self.titles.items() if (column := column_of(title, self.table))}
        found = {index: column for index, column in found.items() if column.path != ("insulation",)}
        self.unit_sources = unit_columns(others, self.measures(found), self.rows)
        headers = {
            index: (title, self.place(self.header_row, index))
            for index, title in self.titles.items()
            if index != self.quantity and index not in self.unit_sources
        }
        self.columns = match_columns(headers, self.table, findings, passed_over)
        self.check_unheaded()

    def place(self, row: Row, index: int) -> Place:
        column = self.labels.get(index) or column_letter(index)
        return Place(self.grid.place.file, row.number, column, self.grid.place.sheet)

    def holds_only_words(self, index: int) -> bool:
        """Whether it is a column such as Access, with "Crane" or "Yes" where ours would have keys or a list."""
        path = self.header.paths[index]
        if not self.table.is_later(path) or self.table.columns[path].fits_a_cell:
            return False
        cells = [row.cells[index] for row in self.rows if index in row.cells]
        return bool(cells) and not any(isinstance(cell, dict | list) or str(cell)[0] in "[{" for cell in cells)

    def entries_and_remarks(self, named: Collection[str]) -> tuple[list[Row], list[Row]]:
        headers = [row.cells for row in self.header.rows]  # printed lists repeat them
        rows = [row for row in self.grid.rows[self.header.end :] if row.cells not in headers]
        if self.table is SETTINGS:
            return rows, []
        classifier = RowClassifier(self.header, rows, named)
        entries: list[Row] = []
        remarks: list[Row] = []
        for row in rows:
            if kind := classifier.kind(row):
                text = "" if "totals" in kind else f": {quoted(_text_of(row))}"
                self.findings.notice(self.grid.at(row), f"ignored, as {kind}{text}")
            (remarks if kind else entries).append(row)
        return entries, remarks

    def measures(self, columns: Mapping[int, Column]) -> dict[int, Measure]:
        return {
            index: Measure(self.titles[index], column.path, unit, column.unit, self.has_bare_numbers(index))
            for index, column in columns.items()
            if (unit := self.table.columns[column.path].unit) and not (unit == "m" and is_percent(column.unit))
        }

    def has_bare_numbers(self, index: int) -> bool:
        return any(row.lacks_unit(index) for row in self.rows)

    def hints(self, measures: Mapping[int, Measure]) -> UnitHints:
        yield from hints_of_header(self.header, measures)
        yield from hints_of_note(self.grid.place.sheet, self.grid.place, measures)
        titles = self.grid.rows[: self.header.start]
        for row in titles:
            yield from hints_of_note(_text_of(row), self.grid.at(row), measures)
        first, last = (self.rows[0].number, self.rows[-1].number) if self.rows else (0, 0)
        has_sections = any(first < row.number < last for row in self.remarks)
        for row in self.remarks:  # a section's heading speaks for some rows only
            is_for_all = row.number > last or not has_sections or _text_of(row).lower().startswith(("all ", "note"))
            yield from hints_of_note(_text_of(row), self.grid.at(row), measures, is_for_all)
        asides = {
            cell: (row, index)
            for row in reversed(self.rows)
            for index, cell in row.cells.items()
            if index not in self.columns and index not in self.marked and isinstance(cell, str) and _ASIDE.match(cell)
        }
        for row, index in asides.values():  # a remark beside one entry may be for that entry or for all
            yield from hints_of_note(row.text(index), self.place(row, index), measures, len(self.rows) == 1)

    def check_unheaded(self) -> None:
        last = max(self.titles)
        unheaded: dict[int, Row] = {}
        for row in self.rows:
            for index in sorted(row.cells.keys() - self.titles.keys() - self.unit_sources.keys()):
                if self.grid.delimited and index > last:
                    text = "the row has more cells than the header; put a value that holds the delimiter in quotes"
                    self.findings.problem(self.place(row, index), f"{quoted(next(iter(row.cells.values())))}: {text}")
                    break
                unheaded.setdefault(index, row)
        if unheaded:
            letters = listed([column_letter(index) for index in sorted(unheaded)], most=10)
            self.findings.notice(self.grid.place, f"ignored, for want of a header: column {letters}")

    def notations(self, units: Mapping[int, str]) -> dict[int, Notation]:
        """A column's own numbers settle its decimal mark; failing that, the table's."""
        shown_in = {
            index: decimal_marks_in(row.cells.get(index) for row in self.rows)
            for index, column in self.columns.items()
            if self.table.columns[column.path].kind == "number"
            or (self.table is SETTINGS and column.path == ("value",))
        }
        sure = [marks for index, marks in shown_in.items() if not self.table.is_later(self.columns[index].path)]
        anywhere = set().union(*sure)
        shown_in |= {index: decimal_marks_in(row.cells.get(index) for row in self.rows) for index in self.unused()}
        notations = {}
        for index in (*self.columns, *self.unused()):
            marks = "".join(shown_in.get(index) or anywhere)
            settled = {".": (".", ","), ",": (",", "."), "": (self.grid.decimal, "")}.get(marks, ("", ""))
            unit = units.get(index, self.columns[index].unit) if index in self.columns else ""
            notations[index] = Notation(unit, *settled, mixed=len(marks) > 1)
        return notations

    def unused(self) -> list[int]:
        """The columns that are kept as attributes."""
        spent = {*self.columns, *self.unit_sources, *self.of_whole_rows}
        return [index for index in self.titles if index not in spent] if self.table in WITH_ATTRIBUTES else []

    def units(self, measures: Mapping[int, Measure], hints: list[tuple[int, UnitHint]]) -> dict[int, str]:
        """A column that release 1.1 ignored is still ignored if its unit is unclear."""
        later = [index for index, measure in measures.items() if self.table.is_later(measure.path)]
        earlier = {index: measure for index, measure in measures.items() if index not in later}
        units = resolve_units(earlier, (hint for hint in hints if hint[0] in earlier), self.findings)
        for index in later:
            trial = Findings(self.findings.notify)
            own = [hint for hint in hints if hint[0] == index and not measures[index].unit]
            units |= resolve_units({index: measures[index]}, own, trial)
            for place, text in trial.problems[:1]:
                self.findings.notice(place, f"{quoted(self.titles[index])} is ignored: {text}")
                del self.columns[index]
        return units

    def records(self) -> list[Node]:
        measures = self.measures(self.columns)
        hints = (hint for hint in self.hints(measures) if self.table is not LINES or applies_to_lines(hint, measures))
        notations = self.notations(self.units(measures, list(hints)))
        measures = {index: measure for index, measure in measures.items() if index in self.columns}
        self.warn_of_percentages()
        sources = {index: source for source, scope in self.unit_sources.items() for index in scope if index in measures}
        required = {index for index, column in self.columns.items() if self.is_required(column)}
        names = attribute_names({index: self.header.in_full(index) for index in (*self.unused(), *self.columns)})
        unused = self.unused()

        def cell(row: Row, index: int, place: Place) -> Node:
            return Node(row.cells.get(index), place, notations[index], title=names[index], untyped=self.grid.delimited)

        records: list[Node] = []
        for row in self.rows:
            if row.cells.keys().isdisjoint(self.columns) and self.table is SETTINGS:
                continue
            cells = {
                column: cell(row, index, self.place(row, index))
                for index, column in self.columns.items()
                if index in row.cells or index in required  # an empty cell is where a missing value is reported
            }
            for index, source in sources.items():
                if row.lacks_unit(index):
                    place, notation = self.place(row, source), notations[index]
                    unit = unit_in_row(row.text(source), place, measures[index], notation.unit, self.findings)
                    cells[self.columns[index]].notation = notation._replace(unit=unit)
            record = record_of(cells, self.table, self.grid.at(row), self.findings)
            add_attributes(record, [cell(row, index, record.place) for index in unused if index in row.cells])
            records += self.counted(record, row)
            limits.at_most(limits.LINES, len(records), "entries", self.grid.place)
        return records

    def warn_of_percentages(self) -> None:
        if not self.grid.place.file.lower().endswith(".xls"):
            return
        for index, column in self.columns.items():
            has_numbers = any(isinstance(row.cells.get(index), int | float) for row in self.rows)
            if self.table.columns[column.path].takes_percent and has_numbers:
                text = "in .xls a cell that shows 110% reads as the number 1.1; if there is one, save the file as .xlsx"
                self.findings.notice(self.place(self.header_row, index), text)

    def counted(self, record: Node, row: Row) -> Iterator[Node]:
        if self.quantity is not None and self.quantity in row.cells:
            quantity = Node(row.cells[self.quantity], self.place(row, self.quantity))
            titles = {column.path: self.titles[index] for index, column in self.columns.items()}
            yield from quantity_column.items_of(record, quantity, titles, self.findings)
            return
        tag = record.at(("id",)).value
        if self.table is EQUIPMENT and isinstance(tag, str) and quantity_column.names_several(tag[:200]):
            self.findings.notice(record.place, f"{tag[:200]}: read as one item, as no quantity is given")
        yield record

    def is_required(self, column: Column) -> bool:
        return len(column.path) == 1 and self.table.columns[column.path].required


def _text_of(row: Row) -> str:
    return " ".join(dict.fromkeys(map(row.text, row.cells)))[: limits.TEXT_LENGTH]


def record_of(cells: Mapping[Column, Node], table: Table, place: Place, findings: Findings) -> Node:
    record = Node({}, place)
    for column, node in cells.items():
        key = table.columns[column.path]
        if (
            (key.kind != "text" or column.path == ("size",) or table.is_later(column.path))
            and isinstance(node.value, str)
            and node.value in NOT_APPLICABLE
        ):
            node = Node(None, node.place)
        if node.value is None and len(column.path) > 1:
            continue  # an empty block would hold instead of its type's
        node.incidental = table.is_later(column.path)
        if column.path == ("frequency",) and column.rank and not node.notation.unit:  # its name tells what it counts
            node.notation = node.notation._replace(unit=key.unit)
        if not record.put(column.path, node):
            findings.problem(node.place, f"{'.'.join(column.path)} is given twice")
    keys: dict[str, Node] = record.value
    if table is LINES and any(map(is_service, cells)) and as_text(keys["name"].value) not in NOT_APPLICABLE:
        keys.setdefault("service", replace(keys["name"], incidental=True))
    if table in OF_IDS:
        return Node([keys[name] for (name,) in table.columns if name in keys], place)
    if table is BOUNDARY:
        return Node([keys["x"], keys["y"]], place)
    if table is SPACING:
        keys["between"] = Node([keys.pop("between"), keys.pop("and")], place)
    for name, form in SIZE_UNITS.items():
        size = keys.pop(name, Node(None, place))
        text = (as_text(size.value) or "")[: limits.TEXT_LENGTH + 1]
        if size.value is not None and text not in NOT_APPLICABLE and keys.get("size", size).value in (None, size.value):
            keys["size"] = Node(form.format(text) if sizes.is_bare(text) else size.value, size.place, title=size.title)
    for name in keys.keys() & {"size", "diameter", "gravity"} if table is LINES else ():
        keys[name].incidental = True
    if "shape" in keys and is_orientation(keys["shape"].value) and _kind(keys) not in (None, "vessel", "filter"):
        del keys["shape"]  # a horizontal pump is no vessel
    if table in (*OF_THINGS, TYPES) and (diameter := keys.pop("diameter", None)):
        empty = [side for side in ("length", "width") if side not in keys or keys[side].value is None]
        keys |= dict.fromkeys(empty, diameter)
        is_unexplained = not _kind(keys) and ("shape" not in keys or keys["shape"].value is None)
        if table is EQUIPMENT and diameter.value is not None and "width" in empty and is_unexplained:
            shape = "vertical-vessel" if "length" in empty else "horizontal-vessel"
            keys["shape"] = Node(shape, diameter.place, incidental=True)
    if CIRCLE in keys:
        keys["diameter"] = keys.pop(CIRCLE)
        keys["diameter"].incidental = False
    return record


def _kind(item: dict[str, Node]) -> str | None:
    return kind_of((as_text(item["type"].value) or "")[: limits.TEXT_LENGTH]) if "type" in item else None
