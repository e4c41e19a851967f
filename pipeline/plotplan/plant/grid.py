"""The plant grid: the axes along which everything new lies, and how they stand to the survey's."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from plotplan.plant.orientation import Pair


class Grid(NamedTuple):
    degrees: float = 0  # anticlockwise from the survey's x to the plant's
    origin: Pair = (0, 0)  # in the survey

    def of(self, east: float, north: float) -> Pair:
        """A survey point, on the grid."""
        return turned(east - self.origin[0], north - self.origin[1], -self.degrees)

    def of_all(self, points: Iterable[Pair]) -> tuple[Pair, ...]:
        return tuple(self.of(*point) for point in points)

    def in_survey(self, x: float, y: float) -> Pair:
        east, north = turned(x, y, self.degrees)
        return self.origin[0] + east, self.origin[1] + north


def turned(x: float, y: float, degrees: float) -> Pair:
    """Anticlockwise about the origin. Quarter turns are exact."""
    cos, sin = (round(each(math.radians(degrees)), 15) for each in (math.cos, math.sin))
    return x * cos - y * sin, x * sin + y * cos


def angle_of_longest_side(corners: Sequence[Pair]) -> float:
    """Of the four ways to lay a grid along it, the one nearest to the survey's. The first of equal sides counts."""
    sides = [(b[0] - a[0], b[1] - a[1]) for a, b in zip(corners, [*corners[1:], *corners[:1]], strict=True)]
    dx, dy = max(sides, key=lambda side: round(math.hypot(*side), 2), default=(1, 0))
    return 45 - (45 - math.degrees(math.atan2(dy, dx))) % 90
