"""Boxes in space, for the audit of routes."""

from collections.abc import Sequence
from operator import sub
from typing import NamedTuple

import shapely

from plotplan.layout.neighbours import in_plan
from plotplan.layout.stretches import stretches_near
from plotplan.layout.violation import TOLERANCE
from plotplan.plant.box import Box
from plotplan.plant.shapes import Shape

SKY = 1e9
FEW = 8  # solids are sooner tried than looked up


class Solid(NamedTuple):
    low: Sequence[float]
    high: Sequence[float]

    @classmethod
    def over(cls, box: Box, foot: float = -SKY, top: float = SKY, margin: float = 0) -> "Solid":
        x, y, length, width = box
        return cls((x - margin, y - margin, foot), (x + length + margin, y + width + margin, top))

    @classmethod
    def between(cls, a: Sequence[float], b: Sequence[float], swell: float = 0) -> "Solid":
        return cls([side - swell for side in map(min, a, b)], [side + swell for side in map(max, a, b)])

    @property
    def plan(self) -> Box:
        return Box(self.low[0], self.low[1], self.high[0] - self.low[0], self.high[1] - self.low[1])

    @property
    def axis(self) -> int:
        """Along which it is longest."""
        extents = [*map(sub, self.high, self.low)]
        return extents.index(max(extents))

    def gap(self, other: "Solid") -> float:
        return max(*map(sub, other.low, self.high), *map(sub, self.low, other.high))

    def cut(self, start: float, stop: float) -> "Solid":
        """Between two places along its axis."""
        low, high = list(self.low), list(self.high)
        low[self.axis], high[self.axis] = start, stop
        return Solid(low, high)


class SolidIndex:
    """Finds the solids that lie near another."""

    def __init__(self, solids: Sequence[Solid]) -> None:
        self.solids = solids
        self._tree = shapely.STRtree(in_plan(solids)) if len(solids) > FEW else None

    def within(self, gap: float, solid: Solid) -> list[int]:
        """Those that are nearer than the gap."""
        near: Sequence[int] = range(len(self.solids))
        if self._tree is not None:
            (x0, y0, _), (x1, y1, _), margin = *solid, max(gap, 0)
            near = sorted(self._tree.query(shapely.box(x0 - margin, y0 - margin, x1 + margin, y1 + margin)).tolist())
        return [k for k in near if solid.gap(self.solids[k]) < gap]


def within(shape: Shape, reach: float, centre: Solid, foot: float = -SKY, top: float = SKY) -> list[Solid]:
    """Solids that hold just so much of a centre line as lies within reach of the shape, between these heights."""
    if shape.is_box:
        return [Solid.over(shape.box, foot, top, reach)]
    if shape.gap(centre.plan) > reach + TOLERANCE:
        return []
    if centre.axis == 2:
        return [Solid.over(centre.plan, foot, top)]
    stretches = stretches_near(shape, reach + TOLERANCE, centre.low, centre.high, centre.axis)
    return [Solid.over(centre.cut(*stretch).plan, foot, top) for stretch in stretches]


def outside(centre: Solid, covers: list[Solid]) -> list[Solid]:
    """The stretches of a centre line that lie in none of these."""
    axis = centre.axis
    spans = sorted((each.low[axis], each.high[axis]) for each in covers if centre.gap(each) <= TOLERANCE)
    stretches, reached = [], centre.low[axis]
    for start, stop in [*spans, (centre.high[axis], SKY)]:
        if start > reached + 2 * TOLERANCE:
            stretches.append(centre.cut(reached, start))
        reached = max(reached, stop)
    return stretches
