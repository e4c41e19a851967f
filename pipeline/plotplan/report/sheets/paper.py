"""Sizes of paper, and the scales that are drawn to. Lengths are in millimetres."""

from typing import NamedTuple

from plotplan.plant.box import Box
from plotplan.results.run import Point

SIZES: dict[str, Point] = {
    "A0": (1189, 841),
    "A1": (841, 594),
    "A2": (594, 420),
    "A3": (420, 297),
    "A4": (297, 210),
    "ANSI B": (431.8, 279.4),
    "ANSI C": (558.8, 431.8),
    "ANSI D": (863.6, 558.8),
    "ANSI E": (1117.6, 863.6),
}

SCALES = [round(step * 10**power) for power in range(1, 9) for step in (1, 2, 2.5, 3, 4, 5, 7.5)][1:]
"""Those of an engineer's scale rules: 20 for 1:20."""

SMALL = 2.0
"""The least height of a capital letter."""


class Paper(NamedTuple):
    name: str = "A1"

    @property
    def size(self) -> Point:
        return SIZES[self.name]

    @property
    def is_large(self) -> bool:
        return self.size[0] > 800

    @property
    def text(self) -> float:
        """The height of tags and dimensions."""
        return 2.5 if self.is_large else SMALL

    @property
    def border(self) -> Box:
        left = 20 if self.size[0] > 300 else 10  # for binding
        return Box(left, 10, self.size[0] - left - 10, self.size[1] - 20)

    @property
    def strip(self) -> Box:
        """Down the right side, for the title block and the keys."""
        border, length = self.border, 130 if self.is_large else 96
        return Box(border.x + border.length - length, border.y, length, border.width)

    @property
    def room(self) -> Box:
        """For views and schedules."""
        return self.border._replace(length=self.border.length - self.strip.length).grown(-3)
