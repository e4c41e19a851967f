"""A part of a module's layouts, small enough for one master problem, and the cuts that are known for it."""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise

from plotplan.solvers.problem import Problem

Range = tuple[float, float]
Points = tuple[float, ...]
SAME_CUT = 1e-3  # a cut this close to another would add nothing but trouble with tolerances


@dataclass(frozen=True)
class Cuts:
    """Points at which the master's approximations are exact."""

    ratios: Points = ()  # ln(length / width)
    roots: Points = ()  # √area
    lengths: Points = ()  # for `free_area`
    # For straight-line distances: by pair of parts, the angles in plan and above the horizontal.
    angles: dict[tuple[str, int, int], Points] = field(default_factory=dict)

    def __or__(self, other: "Cuts") -> "Cuts":
        return Cuts(
            ratios=_union(self.ratios, other.ratios),
            roots=_union(self.roots, other.roots),
            lengths=_union(self.lengths, other.lengths),
            angles=self.angles | {fan: _union(self.angles.get(fan, ()), new) for fan, new in other.angles.items()},
        )


def _union(known: Points, new: Points) -> Points:
    return (*known, *(point for point in new if all(abs(point - other) >= SAME_CUT for other in known)))


@dataclass(frozen=True)
class Region:
    sides: tuple[Range, Range]
    ratio: Range  # ln(length / width)
    floors: tuple[tuple[int, ...], ...]  # by body
    bound: float  # no layout in the region is cheaper
    exposure: dict[int, Range] = field(default_factory=dict)  # the damage that a hazard can do, by part
    cuts: Cuts = Cuts()

    def narrowed(self, sides: tuple[Range, Range], ratio: Range) -> "Region":
        """Within these limits as well, and with what the sides and their ratio imply for each other."""
        (l0, l1), (w0, w1) = (_overlap(old, new) for old, new in zip(self.sides, sides, strict=True))
        r0, r1 = _overlap(_overlap(self.ratio, ratio), (math.log(l0 / w1), math.log(l1 / w0)))
        length = _overlap((l0, l1), (w0 * math.exp(r0), w1 * math.exp(r1)))
        width = _overlap((w0, w1), (l0 / math.exp(r1), l1 / math.exp(r0)))
        return replace(self, sides=(length, width), ratio=(r0, r1))

    def with_cuts(self, cuts: Cuts) -> "Region":
        return replace(self, cuts=self.cuts | cuts)

    @property
    def empty(self) -> bool:
        return any(low > high + 1e-7 for low, high in (*self.sides, self.ratio))

    def split_by_ratio(self) -> list["Region"]:
        low, high = self.ratio
        return [self.narrowed(self.sides, ratio) for ratio in pairwise((low, (low + high) / 2, high))]

    def split_by_floor(self, body: int) -> list["Region"]:
        return [
            replace(self, floors=(*self.floors[:body], (floor,), *self.floors[body + 1 :]))
            for floor in self.floors[body]
        ]


def _overlap(a: Range, b: Range) -> Range:
    return max(a[0], b[0]), min(a[1], b[1])


def insets(problem: Problem, body: int, axis: int) -> Range:
    """The least distances from a body's centre to the low edge and to the high edge, however it is turned."""
    parts = problem.parts[slice(*problem.bodies[body].parts)]
    halves = [min(part.half[axis ^ turn] for turn in part.turns) for part in parts]
    return (
        max(half + part.low_margin for half, part in zip(halves, parts, strict=True)),
        max(half + part.high_margin[axis] for half, part in zip(halves, parts, strict=True)),
    )
