"""Finds each label a place where it hides no other: inside its shape if it fits, else nearby on a leader line."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from plotplan.plant.box import Box
from plotplan.report.drawing import svg
from plotplan.report.drawing.palette import INK
from plotplan.results.run import Point

# Penalties of a spot, in the same unit as its distance from its shape: lines of text.
_HIDES_LABEL, _CROSSES_LEADER, _HIDES_SHAPE, _ON_BACKGROUND, _OUTSIDE = 1000, 30, 12, 1.5, 4

# Spots inside a shape, as shares of the room there, and the ways to write there: (size, upright, penalty).
_WITHIN = np.array([(0, 0), (0, -1), (0, 1), (-1, 0), (1, 0), (-1, -1), (1, -1), (-1, 1), (1, 1)])
_TEXT_STYLES = ((1, False, 0), (0.82, False, 1), (1, True, 1.5), (0.82, True, 2.5))

# Spots outside: sixteen directions, at each of several distances in lines of text.
_COMPASS = [(x, y) for x in (0, 1, -1, 0.5, -0.5) for y in (0, -1, 1, -0.5, 0.5) if max(abs(x), abs(y)) == 1]
_RINGS = (0.5, 1.5, 2.7, 4, 6, 8.5)
_DIRECTIONS, _DISTANCES = np.tile(_COMPASS, (len(_RINGS), 1)), np.repeat(_RINGS, len(_COMPASS))


class Label(NamedTuple):
    words: str
    shape: Box
    colour: str = INK
    backing: str = "white"  # unless it stands apart from its shape
    key: str | None = None  # of the thing that it names
    bold: bool = False
    beside: bool = False  # it names an area that holds other shapes, so it stays outside and points at the edge


class _Spot(NamedTuple):
    box: Box
    penalty: float
    size: float
    upright: bool = False
    leader: tuple[Point, Point] | None = None


class Labeller:
    """Greedy: each label takes the spot with the least penalty. All lengths are the drawing's.

    With `optional`, a label that could only hide another, or cross one, is left out.
    """

    def __init__(
        self, frame: Box, size: float, shapes: Iterable[Box], taken: Iterable[Box] = (), optional: bool = False
    ) -> None:
        self.size, self._max_penalty = size, _CROSSES_LEADER if optional else math.inf
        self.boxes: list[Box] = []  # of the labels placed so far
        self._frame, self._shapes, self._taken, self._leaders = map(_edges, ([frame], shapes, taken, ()))

    def draw(self, labels: Iterable[Label], optional: bool = False) -> Markup:
        """Small shapes choose first, since they have the fewest good spots."""
        ordered = sorted(labels, key=lambda label: label.shape.area)
        max_penalty = _CROSSES_LEADER if optional else self._max_penalty
        placed = [(label, spot) for label in ordered if (spot := self._place(label, max_penalty))]
        leaders = [self._leader(spot.leader, not label.beside) for label, spot in placed if spot.leader]
        return Markup().join([*leaders, *(_written(label, spot) for label, spot in placed)])

    def draw_at_one_of(self, label: Label, centres: np.ndarray) -> Markup:
        """The highest of those that hide least; or nowhere, if each hides a label."""
        spots = _around(centres, self._sides(label))
        penalties = self._penalties(spots + self.size * np.array([-1, -1, 1, 1]), label.shape) + 1e-4 * centres[:, 1]
        spot = _Spot(_box(spots[penalties.argmin()]), penalties.min(), self.size)
        return _written(label, self._take(spot)) if spot.penalty < _HIDES_LABEL else Markup()

    def _sides(self, label: Label) -> np.ndarray:
        return np.array([svg.text_width(label.words, 1.15 if label.bold else 1) + 0.3, 1.2]) * self.size

    def _place(self, label: Label, max_penalty: float) -> _Spot | None:
        sides = self._sides(label)
        spot = None if label.beside else self._inside(label.shape, sides)
        if spot is None or spot.penalty > _OUTSIDE:
            outside = self._outside(label.shape, sides, inset=0 if label.beside else 0.7 * self.size)
            spot = spot if spot and spot.penalty < outside.penalty else outside
        return None if spot.penalty > max_penalty else self._take(spot)

    def _take(self, spot: _Spot) -> _Spot:
        self.boxes.append(spot.box)
        self._taken = np.vstack([self._taken, _edges([spot.box.grown(0.08 * self.size)])])
        if spot.leader:
            self._leaders = np.vstack([self._leaders, self._dots(spot.leader)])
        return spot

    def _inside(self, shape: Box, sides: np.ndarray) -> _Spot | None:
        best = None
        for shrink, upright, penalty in _TEXT_STYLES:
            box = shrink * (sides[::-1] if upright else sides)
            room = (shape[2:] - box - 0.2 * self.size) / 2
            if room.min() >= 0 and (best is None or best.penalty > penalty):
                spots = _around(shape.centre + _WITHIN * np.maximum(room - 0.2 * self.size, 0), box)
                penalties = penalty + 0.2 * np.hypot(*_WITHIN.T) + self._penalties(spots, shape)
                if best is None or penalties.min() < best.penalty:
                    best = _Spot(_box(spots[penalties.argmin()]), penalties.min(), shrink * self.size, upright)
        return best

    def _outside(self, shape: Box, sides: np.ndarray, inset: float) -> _Spot:
        reach = self.size * _DISTANCES[:, None] + (shape[2:] + sides) / 2
        spots = _around(shape.centre + _DIRECTIONS * reach, sides)
        penalties = _OUTSIDE + _DISTANCES + 0.3 * _DIRECTIONS.all(axis=1) + self._penalties(spots, shape)
        core = shape.grown(-min(inset, shape.length / 2, shape.width / 2))
        best = _Spot(shape, math.inf, self.size)
        for index in np.argsort(penalties, kind="stable"):  # a leader is costly to check, and only adds to a penalty
            if penalties[index] >= best.penalty:
                break
            box = _box(spots[index])
            end = _nearest(core, box.centre)
            leader = _nearest(box, end), end
            penalty = penalties[index] + _CROSSES_LEADER * _overlaps(self._dots(leader), self._taken).any()
            if penalty < best.penalty:
                best = _Spot(box, penalty, self.size, leader=leader)
        return best

    def _penalties(self, spots: np.ndarray, own: Box) -> np.ndarray:
        region = np.hstack([spots[:, :2].min(axis=0), spots[:, 2:].max(axis=0)])[None]
        shapes, taken, leaders = (a[_overlaps(region, a)[0]] for a in (self._shapes, self._taken, self._leaders))
        shapes = shapes[(shapes != _edges([own])).any(axis=1)]
        larger = (shapes[:, 2:] - shapes[:, :2]).prod(axis=1) > own.area
        background = larger & _overlaps(_edges([own.grown(-0.1 * self.size)]), shapes)[0]
        off_frame = (spots[:, :2] < self._frame[:, :2]) | (spots[:, 2:] > self._frame[:, 2:])
        return (
            _overlaps(spots, shapes) @ np.where(background, _ON_BACKGROUND, _HIDES_SHAPE)
            + _HIDES_LABEL * (_overlaps(spots, taken).sum(axis=1) + off_frame.any(axis=1))
            + _CROSSES_LEADER * _overlaps(spots, leaders).any(axis=1)
        )

    def _dots(self, leader: tuple[Point, Point]) -> np.ndarray:
        """A leader as a row of small boxes."""
        count = 1 + int(math.dist(*leader) / (0.6 * self.size))
        start, end = np.array(leader)
        return _around(start + np.arange(count + 1)[:, None] / count * (end - start), np.full(2, 0.3 * self.size))

    def _leader(self, ends: tuple[Point, Point], dotted: bool) -> Markup:
        line = svg.path(ends, stroke=INK, stroke_width=0.06 * self.size)
        return line + svg.circle(ends[1], 0.14 * self.size) if dotted else line


def _written(label: Label, spot: _Spot) -> Markup:
    fill = "white" if spot.leader and not label.beside else label.backing
    backing = svg.rect(spot.box, fill=fill, rx=0.2 * spot.size, opacity=0.9)
    weight = "bold" if label.bold else None
    words = svg.text(
        label.words, spot.box.centre, spot.size, upright=spot.upright, fill=label.colour, font_weight=weight
    )
    return svg.group([backing, words], class_="label", data_thing=label.key)


def _nearest(box: Box, point: Point) -> Point:
    return min(max(point[0], box.x), box.x + box.length), min(max(point[1], box.y), box.y + box.width)


def _edges(boxes: Iterable[Box]) -> np.ndarray:
    """A row of left, top, right, bottom for each box."""
    return np.array([(x, y, x + length, y + width) for x, y, length, width in boxes], float).reshape(-1, 4)


def _around(centres: np.ndarray, sides: np.ndarray) -> np.ndarray:
    return np.concatenate([centres - sides / 2, centres + sides / 2], axis=1)


def _box(edges: np.ndarray) -> Box:
    left, top, right, bottom = edges.tolist()
    return Box(left, top, right - left, bottom - top)


def _overlaps(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """For each box of `a` and each of `b`."""
    left, top, right, bottom = a.T[:, :, None]
    return (left < b[:, 2]) & (b[:, 0] < right) & (top < b[:, 3]) & (b[:, 1] < bottom)
