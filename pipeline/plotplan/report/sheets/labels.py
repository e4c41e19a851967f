"""Finds each text of a view a spot where it touches no other, and covers as little of the drawing as it can."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from plotplan.plant.box import Box
from plotplan.report.cad.marks import Circle, Line, Mark, Mask, Text
from plotplan.report.sheets.lettering import box_of
from plotplan.results.run import Point

Rows = NDArray[np.float64]
"""Boxes, each by its low and its high corner; or straight lines, by their ends."""

_CELL = 0.5  # millimetres, of the raster in which lines are counted

# Penalties, as millimetres of leader. A millimetre of line that is covered counts as its weight.
_ON_AN_ITEM, _ON_A_LEADER, _THROUGH_A_TEXT, _ACROSS_A_LEADER, _OVER_AN_ITEM, _OUTSIDE, _UPRIGHT = (
    25,
    40,
    120,
    12,
    3,
    4,
    2,
)

_WAYS = np.array([(x, y) for y in (1, -1, 0, 0.5, -0.5) for x in (0, 1, -1, 0.5, -0.5) if max(abs(x), abs(y)) == 1])
_WITHIN = np.array([(x, y) for x in (0, -1, 1, -0.5, 0.5) for y in (0, 1, -1, 0.5, -0.5)])
_NEAR, _FAR = (1.5, 3.5, 6, 9, 13, 18), (22, 26, 30, 35, 40, 46, 52, 60, 70, 85, 100)


class Spot(NamedTuple):
    penalty: float
    centre: Point
    leader: Sequence[float] = ()
    upright: bool = False


_NOWHERE = Spot(np.inf, (0, 0))


class Labeller:
    """Greedy. All lengths are on the sheet."""

    def __init__(self, frame: Box, lines: Sequence[tuple[BaseGeometry, float]], items: Iterable[Box]) -> None:
        """Each of the `lines` has a weight: how much it matters that no text covers it."""
        self._frame, self._items = _rows([frame])[0], _rows(items)
        self._taken, self._leaders = _rows(()), _rows(())
        ink = np.zeros((2 + int(frame.length / _CELL), 2 + int(frame.width / _CELL)), np.float32)
        if lines:
            geometries, weights = zip(*lines, strict=True)
            parts, owners = shapely.get_parts(geometries, return_index=True)
            is_line = shapely.length(parts) > 1e-3  # clipping leaves specks, which cannot be segmented
            points, of = shapely.get_coordinates(shapely.segmentize(parts[is_line], _CELL), return_index=True)
            np.maximum.at(ink, (*self._cells(points).T,), _CELL * np.array(weights, np.float32)[owners[is_line][of]])
        self._ink = np.pad(ink.cumsum(0, dtype=float).cumsum(1), (1, 0))

    def take(self, box: Box) -> None:
        self._taken = np.vstack([self._taken, _rows([box.grown(0.15)])])

    def keep_clear(self, lines: Iterable[tuple[Point, Point]]) -> None:
        self._leaders = np.vstack([self._leaders, np.reshape([*lines], (-1, 4))])

    def put(self, text: Text) -> list[Text]:
        """Just where it is, or not at all."""
        if _overlaps(_rows([box := box_of(text)]), self._taken).any():
            return []
        self.take(box)
        return [text]

    def clearest(self, sides: Sequence[float], centres: Sequence[Point]) -> int:
        """Which of these boxes holds the least of the drawing. The earlier ones are preferred."""
        return int((self._ink_in(_around(np.array(centres), sides)) + np.arange(len(centres))).argmin())

    def room_at_one_of(self, sides: Sequence[float], centres: Sequence[Point], most: float) -> Point | None:
        """The earlier ones are preferred. None unless the penalty is less than `most`."""
        penalties = self._penalties(_around(np.array(centres), sides), self._items) + 0.4 * np.arange(len(centres))
        if penalties.min() >= most:
            return None
        self.take(Box.around(*(centre := centres[int(penalties.argmin())]), *sides))
        return centre

    def tag(self, text: Text, target: Box, is_item: bool = True) -> list[Mark]:
        """In its target, or else on a leader. Nothing, if the view is full."""
        sides, own = box_of(text)[2:], _rows([target])
        is_own = np.abs(self._items - own).max(axis=1) < 1e-6  # of two in one place, neither's tag may stand there
        others = self._items[~is_own] if is_item and is_own.sum() == 1 else self._items
        spots = [self._inside(target, sides, others), self._inside(target, sides[::-1], others, upright=True)]
        core = target.grown(-0.3 * min(target[2:])) if is_item else target
        for distances, good_enough in ((_NEAR, _OUTSIDE + _NEAR[0]), (_FAR, _ON_AN_ITEM + _FAR[0])):
            if min(spots).penalty > good_enough:
                spots.append(self._outside(target, core, sides, distances))
        if (spot := min(spots)).penalty == np.inf:
            return []
        self.take(box_of(text := text._replace(at=spot.centre, upright=spot.upright)))
        marks: list[Mark] = [*self.mask(text), text]
        if spot.leader:
            start, end = (spot.leader[0], spot.leader[1]), (spot.leader[2], spot.leader[3])
            self.keep_clear([(start, end)])
            marks += [Line(text.layer, start, end), *[Circle("TAGS", end, 0.25)] * is_item]
        return marks

    def mask(self, text: Text) -> list[Mask]:
        """If any line runs behind it."""
        box = box_of(text).grown(-0.1 * text.height)
        is_needed = self._ink_in(rows := _rows([box]))[0] > 1e-3 or _cuts(self._leaders, rows).any()
        return [Mask("TAGS", box)] * bool(is_needed)

    def _inside(self, target: Box, sides: Sequence[float], others: Rows, upright: bool = False) -> Spot:
        if (room := (np.subtract(target[2:], sides)) / 2).min() < 0:
            return _NOWHERE
        centres = target.centre + _WITHIN * np.maximum(room - 0.8, 0)
        penalties = self._penalties(_around(centres, sides), others) + 0.5 * np.hypot(*_WITHIN.T) + _UPRIGHT * upright
        return Spot(penalties.min(), (*centres[penalties.argmin()].tolist(),), upright=upright)

    def _outside(self, target: Box, core: Box, sides: Sequence[float], distances: Sequence[float]) -> Spot:
        ways, gaps = np.tile(_WAYS, (len(distances), 1)), np.repeat(distances, len(_WAYS))
        centres = target.centre + ways * (gaps[:, None] + np.add(target[2:], sides) / 2)
        spots, [inner] = _around(centres, sides), _rows([core])
        ends = centres.clip(inner[:2], inner[2:])
        leaders = np.hstack([ends.clip(spots[:, :2], spots[:, 2:]), ends])
        penalties = _OUTSIDE + np.hypot(*(leaders[:, :2] - ends).T) + self._penalties(spots, self._items)
        taken, items, lines = (_near(rows, spots) for rows in (self._taken, self._items, self._leaders))
        penalties += _THROUGH_A_TEXT * _cuts(leaders, taken).sum(1) + _OVER_AN_ITEM * _cuts(leaders, items).sum(1)
        penalties += _ACROSS_A_LEADER * (_straddles(leaders, lines) & _straddles(lines, leaders).T).sum(1)
        best = penalties.argmin()
        return Spot(penalties[best], (*centres[best].tolist(),), leaders[best].tolist())

    def _penalties(self, spots: Rows, items: Rows) -> Rows:
        barred = (spots[:, :2] < self._frame[:2]).any(1) | (spots[:, 2:] > self._frame[2:]).any(1)
        barred |= _overlaps(spots, _near(self._taken, spots)).any(1)
        covered = _ON_AN_ITEM * _overlaps(spots, _near(items, spots)).sum(1)
        covered += _ON_A_LEADER * _cuts(_near(self._leaders, spots), spots).sum(0)
        return np.where(barred, np.inf, covered + self._ink_in(spots))

    def _ink_in(self, boxes: Rows) -> Rows:
        (x0, y0), (x1, y1) = self._cells(boxes[:, :2]).T, self._cells(boxes[:, 2:]).T + 1
        return self._ink[x1, y1] - self._ink[x0, y1] - self._ink[x1, y0] + self._ink[x0, y0]

    def _cells(self, points: Rows) -> NDArray[np.int64]:
        return ((points.clip(self._frame[:2], self._frame[2:]) - self._frame[:2]) / _CELL).astype(int)


def _rows(boxes: Iterable[Box]) -> Rows:
    return np.array([(x, y, x + length, y + width) for x, y, length, width in boxes], float).reshape(-1, 4)


def _around(centres: Rows, sides: Sequence[float]) -> Rows:
    return np.hstack([centres - np.divide(sides, 2), centres + np.divide(sides, 2)])


def _boxed(lines: Rows) -> Rows:
    return np.hstack([np.minimum(lines[:, :2], lines[:, 2:]), np.maximum(lines[:, :2], lines[:, 2:])])


def _near(rows: Rows, spots: Rows) -> Rows:
    return rows[_overlaps(np.hstack([spots[:, :2].min(0), spots[:, 2:].max(0)])[None], _boxed(rows))[0]]


def _overlaps(a: Rows, b: Rows) -> NDArray[np.bool_]:
    """For each box of `a` and each of `b`."""
    left, low, right, high = a.T[:, :, None]
    return (left < b[:, 2]) & (b[:, 0] < right) & (low < b[:, 3]) & (b[:, 1] < high)


def _aside(lines: Rows, points: Rows) -> Rows:
    """How far each point is to the left of each line, times that line's length."""
    x0, y0, x1, y1 = lines.T[:, :, None]
    return (x1 - x0) * (points[:, 1] - y0) - (y1 - y0) * (points[:, 0] - x0)


def _cuts(lines: Rows, boxes: Rows) -> NDArray[np.bool_]:
    """For each line and each box."""
    reach = np.abs(lines[:, 2:] - lines[:, :2])[:, ::-1] @ (boxes[:, 2:] - boxes[:, :2]).T / 2
    return _overlaps(_boxed(lines), boxes) & (np.abs(_aside(lines, (boxes[:, :2] + boxes[:, 2:]) / 2)) < reach)


def _straddles(a: Rows, b: Rows) -> NDArray[np.bool_]:
    """Whether the ends of each of `b` lie on either side of each of `a`."""
    return _aside(a, b[:, :2]) * _aside(a, b[:, 2:]) < 0
