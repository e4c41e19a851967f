"""A rectangle along the axes."""

import math
from typing import NamedTuple

from plotplan.plant.orientation import Pair


class Box(NamedTuple):
    """A rectangle, from its low corner."""

    x: float
    y: float
    length: float
    width: float

    @classmethod
    def around(cls, x: float, y: float, length: float, width: float) -> "Box":
        return cls(x - length / 2, y - width / 2, length, width)

    @property
    def centre(self) -> tuple[float, float]:
        return self.x + self.length / 2, self.y + self.width / 2

    @property
    def area(self) -> float:
        return self.length * self.width

    def gap(self, other: "Box") -> float:
        """The larger of the edge-to-edge distances along x and along y; negative where they overlap."""
        return max(
            other.x - self.x - self.length,
            self.x - other.x - other.length,
            other.y - self.y - self.width,
            self.y - other.y - other.width,
        )

    def distance_to(self, x: float, y: float) -> float:
        """In a straight line, from its nearest point."""
        return math.hypot(max(0, self.x - x, x - self.x - self.length), max(0, self.y - y, y - self.y - self.width))

    @property
    def corners(self) -> tuple[Pair, ...]:
        """Anticlockwise from the low one."""
        east, north = self.x + self.length, self.y + self.width
        return (self.x, self.y), (east, self.y), (east, north), (self.x, north)

    def grown(self, by: float) -> "Box":
        return Box(self.x - by, self.y - by, self.length + 2 * by, self.width + 2 * by)
