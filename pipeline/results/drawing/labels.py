"""Finds each label a place where it hides no other: inside its shape if it fits, else nearby on a leader line."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from plotplan.layout.layout import Box
from plotplan.results.drawing import svg
from plotplan.results.drawing.palette import INK
from plotplan.results.run import Point, bounds, grown

# What a spot is charged, in lines of text away from its shape.
_HIDES_LABEL, _CROSSES_LABEL, _HIDES_SHAPE, _ON_LARGER_SHAPE, _OUTSIDE = 1000, 30, 12, 1.5, 4
_DISTANCES = (0.5, 1.5, 2.7, 4, 6, 8.5)
_DIRECTIONS = [(0, -1), (0, 1), (1, 0), (-1, 0)] + [
    (sx * dx, sy * dy) for dx, dy in ((1, 1), (0.5, 1), (1, 0.5)) for sx in (1, -1) for sy in (-1, 1)
]
_INSIDE = [(0, 0), (0, -1), (0, 1), (-1, 0), (1, 0), (-1, -1), (1, -1), (-1, 1), (1, 1)]


class Label(NamedTuple):
    words: str
    shape: Box
    colour: str = INK
    backing: str = "white"  # where it lies inside its shape
    key: str | None = None  # of its tooltip
    may_cover: bool = True  # whether it may lie inside its shape


class Spot(NamedTuple):
    box: Box
    charge: float
    upright: bool = False
    target: Point | None = None  # where its leader ends; none inside its shape

    @property
    def leader(self) -> tuple[Point, Point] | None:
        return self.target and (_nearest(self.box, self.target), self.target)


class Labeller:
    """Greedy: each label takes the cheapest spot that is left. All lengths are the drawing's."""

    def __init__(self, frame: Box, size: float, shapes: Iterable[Box], taken: Iterable[Box] = ()) -> None:
        self.frame, self.size = frame, size
        self.shapes, self.taken, self.leaders = _edges(shapes), _edges(taken), _edges(())
        self.boxes: list[Box] = []  # of the labels placed so far

    def draw(self, labels: Iterable[Label]) -> Markup:
        """Small shapes choose first, since they have the fewest good spots."""
        placed = [(label, self.place(label)) for label in sorted(labels, key=lambda label: label.shape.area)]
        leaders = [self._leader(spot.leader) for _, spot in placed if spot.leader]
        return Markup().join([*leaders, *(self._written(label, spot) for label, spot in placed)])

    def place(self, label: Label) -> Spot:
        sides = svg.text_width(label.words, self.size) + 0.4 * self.size, 1.2 * self.size
        spot, charge = self._cheapest(list(self._inside(label.shape, *sides)) if label.may_cover else [], label.shape)
        if spot is None or charge > _OUTSIDE:
            outside, other = self._cheapest(list(self._outside(label.shape, *sides)), label.shape)
            spot = outside if other < charge else spot
        assert spot is not None
        self.boxes.append(spot.box)
        self.taken = np.vstack([self.taken, _edges([grown(spot.box, 0.08 * self.size)])])
        self.leaders = np.vstack([self.leaders, _edges(self._dots(spot))])
        return spot

    def _inside(self, shape: Box, length: float, height: float) -> Iterable[Spot]:
        x, y = shape.centre
        for upright, (across, down) in enumerate([(length, height), (height, length)]):
            room_x, room_y = ((room - 0.3 * self.size) / 2 for room in (shape.length - across, shape.width - down))
            if room_x >= 0 and room_y >= 0:
                for dx, dy in _INSIDE:
                    box = Box.around(x + dx * room_x, y + dy * room_y, across, down)
                    yield Spot(box, upright + 0.2 * math.hypot(dx, dy), bool(upright))

    def _outside(self, shape: Box, length: float, height: float) -> Iterable[Spot]:
        (x, y), core = shape.centre, grown(shape, -min(0.4 * self.size, shape.length / 2, shape.width / 2))
        for distance in _DISTANCES:
            reach_x, reach_y = (
                distance * self.size + side / 2 for side in (shape.length + length, shape.width + height)
            )
            for dx, dy in _DIRECTIONS:
                box = Box.around(x + dx * reach_x, y + dy * reach_y, length, height)
                yield Spot(box, _OUTSIDE + distance + 0.3 * bool(dx and dy), target=_nearest(core, box.centre))

    def _cheapest(self, spots: Sequence[Spot], own: Box) -> tuple[Spot | None, float]:
        if not spots:
            return None, math.inf
        boxes, region = _edges(spot.box for spot in spots), _edges([bounds([own, *(spot.box for spot in spots)])])
        shapes, taken, leaders = (a[_overlaps(a, region)[:, 0]] for a in (self.shapes, self.taken, self.leaders))
        shapes = shapes[(shapes != _edges([own])).any(axis=1)]
        # A shape that lies under this one is only a background.
        under = _overlaps(shapes, _edges([grown(own, -0.1 * self.size)]))[:, 0] & (_areas(shapes) > own.area)
        charges = np.array([spot.charge for spot in spots])
        charges += _overlaps(boxes, shapes) @ np.where(under, _ON_LARGER_SHAPE, _HIDES_SHAPE)
        charges += _HIDES_LABEL * (_overlaps(boxes, taken).sum(axis=1) + ~_within(boxes, self.frame))
        charges += _CROSSES_LABEL * _overlaps(boxes, leaders).any(axis=1)
        best, least = 0, math.inf
        for index in np.argsort(charges, kind="stable"):
            if charges[index] >= least:
                break
            charge = charges[index] + _CROSSES_LABEL * _overlaps(_edges(self._dots(spots[index])), taken).any()
            if charge < least:
                best, least = index, charge
        return spots[best], least

    def _dots(self, spot: Spot) -> list[Box]:
        """The leader as a row of small boxes."""
        if not spot.leader:
            return []
        count = 2 + int(math.dist(*spot.leader) / (0.6 * self.size))
        return [Box.around(x, y, 0.3 * self.size, 0.3 * self.size) for x, y in np.linspace(*spot.leader, count)]

    def _leader(self, ends: tuple[Point, Point]) -> Markup:
        return svg.path(ends, stroke=INK, stroke_width=0.06 * self.size) + svg.circle(ends[1], 0.14 * self.size)

    def _written(self, label: Label, spot: Spot) -> Markup:
        backing = svg.rect(spot.box, fill="white" if spot.target else label.backing, rx=0.2 * self.size, opacity=0.9)
        words = svg.text(label.words, spot.box.centre, self.size, upright=spot.upright, fill=label.colour)
        return svg.group([backing, words], class_="label", data_tip=label.key)


def _nearest(box: Box, point: Point) -> Point:
    return min(max(point[0], box.x), box.x + box.length), min(max(point[1], box.y), box.y + box.width)


def _edges(boxes: Iterable[Box]) -> np.ndarray:
    """A row of left, top, right, bottom for each box."""
    return np.array([(x, y, x + length, y + width) for x, y, length, width in boxes], float).reshape(-1, 4)


def _areas(edges: np.ndarray) -> np.ndarray:
    return (edges[:, 2:] - edges[:, :2]).prod(axis=1)


def _overlaps(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """For each box of `a` and each of `b`."""
    return ((a[:, None, :2] < b[None, :, 2:]) & (b[None, :, :2] < a[:, None, 2:])).all(axis=2)


def _within(edges: np.ndarray, frame: Box) -> np.ndarray:
    limits = _edges([frame])
    return (edges[:, :2] >= limits[:, :2]).all(axis=1) & (edges[:, 2:] <= limits[:, 2:]).all(axis=1)
