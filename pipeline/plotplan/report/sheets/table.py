"""A ruled table, which can be continued in further columns and on further sheets."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from plotplan.plant.box import Box
from plotplan.report.cad.marks import Line, Mark, Path, Text
from plotplan.report.sheets.lettering import LINE, length_of, plain, wrapped
from plotplan.report.sheets.panels import Panel
from plotplan.report.sheets.paper import SMALL
from plotplan.results.run import Point

_PAD, _TITLE, _PITCH = 1.2, 7, LINE * SMALL  # millimetres
_FEWEST_ROWS, _MOST_LINES = 12, 4


class Column(NamedTuple):
    heading: str
    is_figure: bool = False  # it stands to the right, and is never broken
    look_up: Callable[[str], str] | None = None  # for a cell that is known only once the sheets are numbered


class Table:
    def __init__(self, title: str, columns: Sequence[Column], rows: Sequence[Sequence[str]], room: float) -> None:
        """Empty columns are left out. The longest texts are broken into lines until it fits the `room`."""
        kept = [k for k in range(len(columns)) if any(row[k] for row in rows)]
        self.title, self.columns = title, [columns[k] for k in kept]
        self.rows: Sequence[Sequence[str]] = [[plain(row[k]) for k in kept] for row in rows]
        lengths = [self._natural_length(k) for k in range(len(kept))]
        texts = sorted((k for k, column in enumerate(self.columns) if not column.is_figure), key=lengths.__getitem__)
        spare = room - sum(length for k, length in enumerate(lengths) if k not in texts) - 2 * _PAD * len(kept) - 0.01
        for done, k in enumerate(texts):
            lengths[k] = min(lengths[k], spare / (len(texts) - done))
            spare -= lengths[k]
        self._lengths, self._edges = lengths, [0, *accumulate(length + 2 * _PAD for length in lengths)]
        self._lines = [self._broken(row) for row in self.rows]
        self._heights = [1 + _PITCH * max(map(len, row)) for row in self._lines]

    def _natural_length(self, k: int) -> float:
        cells = ["0"] if self.columns[k].look_up else [row[k] for row in self.rows]
        return max(length_of(self.columns[k].heading, SMALL, True), *(length_of(cell, SMALL) for cell in cells))

    def _broken(self, row: Sequence[str]) -> list[list[str]]:
        cells = zip(row, self.columns, self._lengths, strict=True)
        return [[cell] if each.is_figure else wrapped(cell, room, SMALL, _MOST_LINES) for cell, each, room in cells]

    def part(self, first: int, length: float, width: float, is_last_resort: bool) -> tuple[Panel, int] | None:
        last, used = first, _TITLE + 1 + _PITCH
        while last < len(self.rows) and used + self._heights[last] <= width:
            last, used = last + 1, used + self._heights[last]
        if not is_last_resort and (self._edges[-1] > length or last < min(len(self.rows), first + _FEWEST_ROWS)):
            return None
        left = len(self.rows) - first
        last = first + math.ceil(left / math.ceil(left / max(1, last - first)))  # in equal parts, so none is a stub
        used = _TITLE + 1 + _PITCH + sum(self._heights[first:last])
        return Panel(self.title, (self._edges[-1], used), partial(self._draw, first, last, used)), last

    def _draw(self, first: int, last: int, height: float, corner: Point) -> list[Mark]:
        (x, low), length = corner, self._edges[-1]
        y = top = low + height - _TITLE
        [title] = wrapped(self.title + ", continued" * bool(first), length, 2.5, 1, True)
        marks: list[Mark] = [Text("NOTES", title, (x, top + 3), 2.5, "left", bold=True)]
        headings = [
            wrapped(each.heading, room, SMALL, 1, True) for each, room in zip(self.columns, self._lengths, strict=True)
        ]
        for n, row in enumerate([headings, *self._lines[first:last]]):
            for k, (column, lines) in enumerate(zip(self.columns, row, strict=True)):
                at = x + (self._edges[k + 1] - _PAD if column.is_figure else self._edges[k] + _PAD)
                for count, line in enumerate(lines):
                    words, middle = (
                        column.look_up(line) if n and column.look_up else line,
                        y - 0.5 - _PITCH * (count + 0.5),
                    )
                    marks += [
                        Text("NOTES", words, (at, middle), SMALL, "right" if column.is_figure else "left", bold=not n)
                    ] * bool(words)
            y -= 1 + _PITCH * max(map(len, row))
            marks.append(Line("RULES" if n else "NOTES", (x, y), (x + length, y)))
        marks += (Line("RULES", (x + edge, low), (x + edge, top)) for edge in self._edges[1:-1])
        return [*marks, Path("NOTES", Box(x, low, length, top - low).corners, True)]
