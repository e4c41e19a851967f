"""The two kinds of solid that equipment is drawn with, and how they look from above or from a side."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from plotplan.plant.orientation import Orientation, Pair

Vector = tuple[float, ...]  # x, y and z
X, Y, Z = range(3)


class Outline(NamedTuple):
    """The corners of a polygon; or, with a radius, the centre of a circle."""

    points: Sequence[Pair]
    radius: float = 0


class Block(NamedTuple):
    low: Vector
    high: Vector

    def placed(self, facing: Orientation, at: Vector) -> "Block":
        a, b = (_placed(corner, facing, at) for corner in self)
        return Block((*map(min, a, b),), (*map(max, a, b),))

    @property
    def bounds(self) -> "Block":
        return self

    def contains(self, point: Vector) -> bool:
        return all(low <= part <= high for low, part, high in zip(self.low, point, self.high, strict=True))

    def seen_along(self, axis: int) -> Outline:
        (u0, v0), (u1, v1) = (flattened(corner, axis) for corner in self)
        return Outline([(u0, v0), (u1, v0), (u1, v1), (u0, v1)])


class Revolved(NamedTuple):
    """A solid of revolution, whose ends are closed."""

    origin: Vector
    axis: int
    profile: tuple[Pair, ...]  # how far along the axis from the origin, in order, and the radius there

    def placed(self, facing: Orientation, at: Vector) -> "Revolved":
        way = _placed(tuple(float(axis == self.axis) for axis in range(3)), facing, (0, 0, 0))
        axis = max(range(3), key=lambda k: abs(way[k]))
        profile = self.profile if way[axis] > 0 else tuple((-along, radius) for along, radius in self.profile[::-1])
        return Revolved(_placed(self.origin, facing, at), axis, profile)

    @property
    def radius(self) -> float:
        return max(radius for _, radius in self.profile)

    @property
    def bounds(self) -> Block:
        return Block(self.at(self.profile[0][0], -self.radius), self.at(self.profile[-1][0], self.radius))

    def at(self, along: float, aside: float = 0) -> Vector:
        """`aside` is added on both other axes."""
        return tuple(part + (along if axis == self.axis else aside) for axis, part in enumerate(self.origin))

    def contains(self, point: Vector) -> bool:
        along = point[self.axis] - self.origin[self.axis]
        for (a, first), (b, second) in pairwise(self.profile):
            if a <= along <= b and a < b:
                return math.dist(point, self.at(along)) <= first + (second - first) * (along - a) / (b - a)
        return False

    def seen_along(self, axis: int) -> Outline:
        if axis == self.axis:
            return Outline([flattened(self.origin, axis)], self.radius)
        back = ((along, -radius) for along, radius in self.profile[::-1] if radius)
        return Outline([flattened(self.at(*point), axis) for point in (*self.profile, *back)])


Part = Block | Revolved


def cylinder(origin: Vector, axis: int, start: float, stop: float, radius: float) -> Revolved:
    return Revolved(origin, axis, ((start, radius), (stop, radius)))


def flattened(point: Sequence[float], axis: int) -> Pair:
    """Without that axis: x and y in plan, and x or y with z in an elevation."""
    return point[axis == X], point[Y if axis == Z else Z]


def in_order(parts: Sequence[Part], axis: int = Z, from_below: bool = False) -> list[Part]:
    """Seen from the high end of the axis, or else from its low end, each hides those before it."""
    return sorted(parts, key=lambda part: -part.bounds.low[axis] if from_below else part.bounds.high[axis])


def view(parts: Sequence[Part], axis: int = Z, from_below: bool = False) -> list[Outline]:
    return [part.seen_along(axis) for part in in_order(parts, axis, from_below)]


def _placed(point: Vector, facing: Orientation, at: Vector) -> Vector:
    x, y = facing.point(point[X], point[Y])
    return at[X] + x, at[Y] + y, at[Z] + point[Z]
