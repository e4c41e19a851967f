"""Bounds a function that scales with its two arguments by its chords between rays from the origin.

√(length · width) lies above such a chord, and a straight-line distance below. Each is exact on the two rays.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from plotplan.solvers.outer_approximation.disjunctive import Approximation, Disjunctive, Relation
from plotplan.solvers.problem import Linear

if TYPE_CHECKING:
    from pyomo.gdp import Disjunct

Function = Callable[[float, float], float]
EXACT = 1e-7  # share of the function's value


class Fan:
    """`value` is at least the function of x and y if `sign` is 1, and at most if it is −1. Rays are angles."""

    def __init__(
        self, v: Disjunctive, function: Function, sign: int, value: Linear, x: Linear, y: Linear, stake: float = 0
    ) -> None:
        self.stake = stake  # the money that the whole value may stand for
        self.v, self.function, self.sign, self.value, self.x, self.y = v, function, sign, value, x, y
        self.cones: dict[tuple[float, float], Disjunct | None] = {}  # those not yet split

    def open(self, low: float, high: float, matters_below: float = math.inf) -> None:
        self.cones[low, high] = None
        self.v.require("chord", self._chord(low, high))
        separate = partial(_separate, self.function, self.sign, matters_below)
        self.v.approximations.append(Approximation((self.value, self.x, self.y), separate, self.split))

    def split(self, ray: float) -> None:
        for low, high in [cone for cone in self.cones if cone[0] < ray < cone[1]]:
            beyond = math.cos(ray) * self.y - math.sin(ray) * self.x + 0 * self.v.one
            disjuncts = [beyond <= 0, self._chord(low, ray)], [beyond >= 0, self._chord(ray, high)]
            within, point = self.cones.pop((low, high)), (math.cos(ray), math.sin(ray))
            chord = self._on_chord(low, high, *point)
            self.cones[low, ray], self.cones[ray, high] = self.v.either(
                "cone", *disjuncts, within=within, stake=self.stake * abs(1 - chord / self.function(*point))
            )

    def _chord(self, low: float, high: float) -> Relation:
        return self.sign * (self.value - self._on_chord(low, high, self.x, self.y)) >= 0

    def _on_chord(self, low: float, high: float, x: Linear, y: Linear) -> Linear:
        at_low, at_high = (self.function(math.cos(ray), math.sin(ray)) / math.sin(high - low) for ray in (low, high))
        per_x = at_low * math.sin(high) - at_high * math.sin(low)
        per_y = at_high * math.cos(low) - at_low * math.cos(high)
        return per_x * x + per_y * y


def _separate(function: Function, sign: int, matters_below: float, value: float, x: float, y: float) -> float | None:
    true = function(x, y)
    return math.atan2(y, x) if true < matters_below and sign * (true - value) > EXACT * true else None
