"""Rows of cells, from a sheet, a CSV file or a DataFrame."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from plotplan.formats import limits
from plotplan.formats.checking.coercion import as_text, trimmed
from plotplan.formats.draft import Place

NOT_APPLICABLE = frozenset(("-", "–", "—", "n/a", "N/A", "n.a."))
_NUMBER = re.compile(r"""[-+−~$€£¥øØ]? ?[.,]?[\d¼-¾][-\d.,/ '"′″’”¼-¾⅐-⅞]*(e[-+]?\d+)? ?(mm|cm|m|ft.*|in)?""")
_BARE_NUMBER = re.compile(r"[-+−]?[\d.,/ '’]*[1-9¼-¾][\d.,/ ]*([eE][-+]?\d+)?")
_BARE_POINTS = re.compile(r"[\[(][\[ ]*[-+]?[\d.]+,|[-+]?[\d.,]+(;|, -)")


def one_line(value: object) -> str:
    return " ".join((as_text(value) or "?")[: limits.TEXT_LENGTH].split())


class Row(NamedTuple):
    number: int
    cells: dict[int, object]  # by column, from 0; only those that hold something

    def text(self, index: int) -> str:
        """On one line, and empty for an empty cell."""
        if index not in self.cells:
            return ""
        return one_line(self.cells[index])

    def has_number(self, index: int) -> bool:
        return bool(_NUMBER.fullmatch(self.text(index)[:40]))

    def lacks_unit(self, index: int) -> bool:
        """Whether the cell holds a number that means nothing without a unit, so not 0 and not `3 ft`."""
        return bool(_BARE_NUMBER.fullmatch(text := self.text(index)[:40]) or _BARE_POINTS.match(text))


@dataclass(frozen=True)
class Grid:
    place: Place
    rows: list[Row]
    decimal: str = ""  # the mark to assume where no number shows one
    delimited: bool = False  # whether a stray delimiter can shift cells
    merged: dict[tuple[int, int], int] = field(default_factory=dict)  # by row number and first column, the last column

    def at(self, row: Row, index: int | None = None) -> Place:
        return self.place._replace(line=row.number, column=0 if index is None else column_letter(index))


def rows_of(numbered: Iterable[tuple[int, Iterable[object]]]) -> Iterable[Row]:
    for number, values in numbered:
        cleaned = (trimmed(value) if isinstance(value, str) else value for value in values)
        if cells := {index: value for index, value in enumerate(cleaned) if value is not None and value != ""}:
            yield Row(number, cells)


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
