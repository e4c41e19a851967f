"""Finds a table's header, which may take several rows, and gives each column one title."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from plotplan.formats import limits
from plotplan.formats.draft import KeyPath
from plotplan.formats.measures.units import is_unit
from plotplan.formats.readers.tabular.cells import Grid, Row
from plotplan.formats.readers.tabular.headers import column_of, is_vague, normalised
from plotplan.formats.tables import SIZE_UNITS, Table

TITLE_ROWS = 50  # how far down a header is looked for
_DEEPEST = 3  # rows of names
_WIDEST = 200  # columns, in a header of several rows
_BRACKETS = re.compile(r"[(\[].*[)\]]")
_NO_NAME = re.compile(r"[-–—\[\]()]*|units?:?|uom", re.IGNORECASE)
_ONLY_GROUPS = ("dimensions", "dimension", "size", "overalldimensions")
_OF_OURS = re.compile("risk|hazard|dimension|elevation|gravity|layout", re.IGNORECASE)
_OTHER_CLASSES = re.compile("ins|flange|rating|pressure|fluid|hazard|area|paint|trac|weld|safety", re.IGNORECASE)


class Label(NamedTuple):
    """A cell of the header."""

    text: str
    row: Row
    over: range  # the columns that it may head: its own, and those to the right that have nothing in this row
    surely_over: range  # its own, and those that it is merged across


@dataclass(frozen=True)
class Header:
    grid: Grid
    table: Table
    start: int  # positions among the grid's rows
    end: int

    @property
    def rows(self) -> list[Row]:
        return self.grid.rows[self.start : self.end]

    @cached_property
    def labels(self) -> list[Label]:
        return [label for position in range(self.start, self.end) for label in self._labels(position)]

    @cached_property
    def titles(self) -> dict[int, str]:
        stacks: dict[int, list[Label]] = {}
        for label in self.labels:
            for index in label.over:
                stacks.setdefault(index, []).append(label)
        filled = sorted({index for row in self.rows for index in row.cells} & stacks.keys())
        titles = {index: self._title(stacks[index], index) for index in filled}
        return self._disambiguated({index: title for index, title in titles.items() if title}, stacks)

    def in_full(self, index: int) -> str:
        """All that stands over a column, as in "Pressure Design (barg)"."""
        texts = dict.fromkeys(label.text for label in self.labels if index in label.over and label.text.strip("-–—"))
        names = [text for text in texts if not is_unit_cell(text)]
        units = [f"({text.strip('()[]')})" for text in texts if is_unit_cell(text)]
        return " ".join([*names, *units]) if names else self.titles[index]

    @cached_property
    def paths(self) -> dict[int, KeyPath]:
        return {index: column.path for index, title in self.titles.items() if (column := column_of(title, self.table))}

    @cached_property
    def named(self) -> int:
        """How many keys it names, the later ones aside; none if it lacks those that the table is known by."""
        paths = {path for path in self.paths.values() if not self.table.is_later(path)}
        return len(paths) if all((name,) in paths for name in self.table.recognised_by) else 0

    @cached_property
    def named_later(self) -> int:
        return len({path for path in self.paths.values() if self.table.is_later(path)})

    def _labels(self, position: int) -> Iterator[Label]:
        row = self.grid.rows[position]
        below = {index for lower in self.grid.rows[position + 1 : self.end] for index in lower.cells}
        above = {index for upper in self.grid.rows[self.start : position] for index in upper.cells}
        starts = sorted(row.cells)[: limits.COLUMNS + 1]
        for index, following in zip(starts, [*starts[1:], None], strict=True):
            last = self.grid.merged.get((row.number, index))
            own = range(index, min(last or index, index + limits.COLUMNS) + 1)
            stop = index + 1
            while index in below and stop in below and stop != following and stop not in above:
                stop += 1
            yield Label(row.text(index), row, own if last else range(index, stop), own)

    def _title(self, stack: list[Label], index: int) -> str:
        names = [label for label in stack if not is_unit_cell(label.text)]
        units = [label.text.strip("()[]") for label in stack if is_unit_cell(label.text)]
        if not names:
            return stack[-1].text
        title = names[-1].text
        for label in reversed(names[:-1]):
            title = self._joined(label.text, title, index in label.surely_over)
        bare = column_of(title, self.table)
        if bare and self.table.is_later(bare.path) and not bare.unit and units and units[-1].strip("-–— "):
            return f"{title} ({units[-1]})"  # its unit tells whether it is ours
        column = column_of(f"{title} ({units[-1]})", self.table) if units else None
        if column and (column.path[0] in SIZE_UNITS or not bare):
            return f"{title} ({units[-1]})"  # "Cost" is a price of pipe only with "$/m"
        return title

    def _joined(self, upper: str, lower: str, surely_above: bool) -> str:
        """As "Unit" over "Cost", or "Weight (kg)" over "Operating"."""
        name = _BRACKETS.sub("", upper).strip()
        alone = column_of(lower, self.table)
        for title in (f"{name} {lower}", f"{lower} {name}"):
            if (column := column_of(title, self.table)) and (not column.unit or (alone and alone.unit)):
                return title
            if column and self.table.is_later(column.path) and _BRACKETS.search(lower) and not is_unit_cell(lower):
                return title  # "Insulation" over "Thickness (mm)"
        is_other = _OTHER_CLASSES.search(upper) if alone and alone.path == ("class",) else not _OF_OURS.search(upper)
        if alone and is_vague(alone) and upper != lower and is_other:
            return f"{name} {lower}"  # "Pressure" over "Drop"
        column = column_of(upper, self.table)
        if column and _NO_NAME.fullmatch(lower) and column.path[0] in self.table.recognised_by:
            return upper  # "Units" at the start of a row of units
        if upper == lower or alone or not column or not surely_above or _NO_NAME.fullmatch(lower):
            return lower
        # What stands under "Length" may be a unit that is not known, so it must not get lost.
        return f"{name} ({lower})" if self.table.columns[column.path].is_numeric else lower

    def _disambiguated(self, titles: dict[int, str], stacks: dict[int, list[Label]]) -> dict[int, str]:
        """Beside "Length" under "Dimensions", "Length" under "Tubes" is another thing. So is "Weight" over "Empty"
        beside "Weight" over "Operating"."""
        columns = {index: column for index, title in titles.items() if (column := column_of(title, self.table))}
        ambiguous = {}
        for index, column in columns.items():
            group, own = _BRACKETS.sub("", stacks[index][0].text).strip(), stacks[index][-1].text
            if normalised(group) not in _ONLY_GROUPS and normalised(group) not in normalised(titles[index]):
                ambiguous[index] = f"{group} {titles[index]}"
            elif column.unit == own and not is_unit(own):
                ambiguous[index] = f"{group} {own}"
        sure = {(column.path, column.rank) for index, column in columns.items() if index not in ambiguous}
        paths = {path for path, _ in sure if self.table.columns[path].is_numeric}
        return titles | {
            index: title
            for index, title in ambiguous.items()
            if columns[index].path in paths or columns[index][:2] in sure
        }


def is_unit_cell(text: str) -> bool:
    return is_unit(text.strip("()[]")) or bool(_BRACKETS.fullmatch(text)) or text in ("-", "–", "—")


def find_header(grid: Grid, table: Table) -> Header:
    """The likeliest header. If there is none, it names no keys."""
    top = grid.rows[:TITLE_ROWS]
    is_text = [_holds_no_numbers(row) for row in top]
    candidates = (
        Header(grid, table, start, start + depth)
        for depth in range(1, _DEEPEST + 1)
        for start in range(len(top) - depth + 1)
        if depth == 1 or all(is_text[start : start + depth])
    )
    header = max(candidates, key=lambda each: (each.named, each.named_later), default=Header(grid, table, 0, 0))
    if not header.named or not any(key.is_numeric for key in table.columns.values()):
        return header
    for _ in range(_DEEPEST):
        above = Header(grid, table, header.start - 1, header.end)
        if header.start and is_text[above.start] and _heads_groups(top[above.start], header) and above.named:
            header = above
        if header.end < len(top) and is_text[header.end] and _continues(header):
            header = Header(grid, table, header.start, header.end + 1)
    return header


def _holds_no_numbers(row: Row) -> bool:
    return len(row.cells) <= _WIDEST and not any(
        row.has_number(index) and not is_unit(row.text(index)) for index in row.cells
    )


def _heads_groups(row: Row, header: Header) -> bool:
    """Unlike a title, which starts at the left, and unlike pairs such as "Units:", "ft"."""
    first, texts = min(header.titles), [row.text(index) for index in row.cells]
    is_unbroken = list(row.cells) == list(range(first, first + len(texts)))
    if (is_unbroken and any(re.search(r"\w in \w", text) for text in texts)) or re.search(r": \S", texts[0]):
        return False  # a sentence, cut at its commas
    if sum(is_unit_cell(row.text(index)) for index in row.cells) > 1:
        return True
    is_pair = len(texts) > 1 and is_unit_cell(texts[-1]) and texts[-2].lower() in ("unit", "units")
    is_pair |= len(texts) == 2 and is_unbroken and is_unit_cell(texts[-1])
    if max(row.cells) <= first and header.paths.get(first) and header.table.columns[header.paths[first]].is_numeric:
        return bool(column_of(row.text(first), header.table)) or is_unit_cell(row.text(first))
    return max(row.cells) > first and not is_pair and not any(row.text(index).endswith(":") for index in row.cells)


def _continues(header: Header) -> bool:
    """Whether the next row holds units, or the second halves of names."""
    row, last = header.grid.rows[header.end], header.rows[-1]
    longer = Header(header.grid, header.table, header.start, header.end + 1)
    new = {index: row.text(index) for index in row.cells if row.cells[index] != last.cells.get(index)}
    numeric = {index for index, path in longer.paths.items() if header.table.columns[path].is_numeric}
    for index, path in header.paths.items():
        text = new.get(index, "")
        is_entry = path[0] in header.table.recognised_by and not (_NO_NAME.fullmatch(text) or is_unit_cell(text))
        if is_entry and longer.paths.get(index) != path:
            return False
    sized = {index for index, path in longer.paths.items() if path[0] in SIZE_UNITS}
    renamed = (column_of(longer.titles[index], header.table) for index in numeric & new.keys())
    return longer.named >= header.named and (
        any(is_unit(new[index].strip("()[]")) for index in (numeric | sized) & new.keys())
        or any(column and not column.unit and column.rank for column in renamed)
    )
