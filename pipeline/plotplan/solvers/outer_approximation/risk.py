"""Risk in the master. It is exact for rectilinear distances, and otherwise never exceeds the true cost."""

import math
from itertools import pairwise

from plotplan.risk.curve import Curve
from plotplan.solvers.outer_approximation.objective import cone_weight
from plotplan.solvers.outer_approximation.scaling import DEAREST, tamed
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES, Knot, Linear, Option


class Risk:
    def __init__(self, v: Variables) -> None:
        self.v = v
        self.exposed: dict[int, Linear] = {}  # by hazard: its damage to other parts, under its weakest protection
        self.straight: dict[tuple[int, int], Linear] = {}  # by pair of parts: their straight-line distance
        self.cost = sum(self._hazard(i) for i, part in enumerate(v.parts) if part.radius)

    def _hazard(self, i: int) -> Linear:
        v, hazard = self.v, self.v.parts[i]
        choices = [
            Option(option.cost + option.loss_rate * hazard.value, option.loss_rate)
            for option in v.problem.options[slice(*hazard.options)]
        ]
        # An option that costs too much by itself is only ever charged for that.
        weakest = max((option.loss_rate for option in choices if option.cost < DEAREST), default=0)
        at_stake = {j: weakest * part.value for j, part in enumerate(v.parts) if j != i and tamed(weakest * part.value)}
        if not at_stake:
            return tamed(min(option.cost for option in choices))
        low, high = v.region.exposure.get(i, (0, math.inf))
        high = min(high, sum(map(tamed, at_stake.values())))
        exposed = self.exposed[i] = v.real("exposed", low, high)
        v.require("exposure", exposed >= sum(self._damage(i, j, value) for j, value in at_stake.items()))

        # Each option is cheapest on one stretch of the damage, and gets its own copy of it.
        options = [Option(tamed(option.cost), tamed(min(1, option.loss_rate / weakest))) for option in choices]
        stretches = _cheapest_stretches(options, low, max(low, high))
        copies, cost = [v.real("exposed_under_option") for _ in stretches], 0
        for (option, start, end), copy, chosen in zip(
            stretches, copies, v.choice("protection", len(stretches)), strict=True
        ):
            v.require("protected_value", copy >= start * chosen)
            v.require("protected_value", copy <= end * chosen)
            cost += option.cost * chosen + option.loss_rate * copy
        v.require("protected_value", sum(copies) == exposed)
        return cost

    def _damage(self, i: int, j: int, value: float) -> Linear:
        """`value` times the share of part j that hazard i exposes."""
        v, a, b = self.v, self.v.parts[i], self.v.parts[j]
        knots = v.problem.knots[slice(*a.knots)]
        heights = {v.height_between(i, j, f, g) for f, g, _ in v.floor_pairs(i, j)}
        if a.body == b.body or min(heights) >= a.radius:
            return tamed(value * _share_at(knots, min(heights)))

        side_by_side = min(v.half_range(i, axis)[0] + v.half_range(j, axis)[0] for axis in AXES) + v.problem.gap(
            a, b, True
        )
        nearest = min(height or side_by_side for height in heights)
        furthest = min(a.radius, max(heights) + sum(v.furthest(a.body, b.body, axis) for axis in AXES))
        if nearest >= furthest:
            return tamed(value * _share_at(knots, nearest))
        distances = [nearest, *(knot.distance for knot in knots if nearest < knot.distance < furthest), furthest]
        runs = _convex_runs([Knot(distance, _share_at(knots, distance)) for distance in distances])

        # The share is a mix of the knots of one convex run, at a distance no greater than the real one.
        mix: list[tuple[Knot, Linear]] = []
        for run, chosen in zip(runs, v.choice("on_run", len(runs)), strict=True):
            weights = [v.real("knot_weight", 0, 1) for _ in run]
            v.require("damage_curve", sum(weights) == chosen)
            if run is not runs[-1]:
                v.require("damage_curve", chosen <= v.nearer_in_height(i, j, run[-1].distance))
            mix += zip(run, weights, strict=True)
        distance = sum(knot.distance * weight for knot, weight in mix)
        offsets = [v.apart(a.body, b.body, axis, exact=True) for axis in AXES]
        v.require(
            "damage_curve",
            distance <= sum(offsets) + v.by_floors(i, j, lambda f, g: min(v.height_between(i, j, f, g), a.radius)),
        )
        if v.problem.terms.euclidean:
            v.require("damage_curve", distance <= self._straight_line(min(i, j), max(i, j), offsets, max(heights)))
        return sum(tamed(value * knot.share) * weight for knot, weight in mix)

    def _straight_line(self, i: int, j: int, offsets: list[Linear], highest: float) -> Linear:
        """At least the straight-line distance: a path along unit rays, first in plan and then upwards."""
        v = self.v
        if (i, j) not in self.straight:
            highest = min(highest, max(v.parts[i].radius, v.parts[j].radius))  # more makes no difference
            most = highest + sum(offset.ub for offset in offsets)
            height = v.by_floors(i, j, lambda f, g: min(v.height_between(i, j, f, g), highest))
            flat = self._along_rays(("plan", i, j), offsets[0], offsets[1], most)
            self.straight[i, j] = self._along_rays(("upwards", i, j), flat, height, most)
        return self.straight[i, j]

    def _along_rays(self, fan: tuple[str, int, int], x: Linear, y: Linear, most: float) -> Linear:
        angles = sorted([0, *self.v.region.cuts.angles.get(fan, ()), math.pi / 2])
        return cone_weight(self.v, fan, x, y, [(round(math.cos(angle), 12), math.sin(angle)) for angle in angles], most)


def _share_at(knots: list[Knot], distance: float) -> float:
    return Curve(tuple(knots)).share(distance)


def _convex_runs(knots: list[Knot]) -> list[list[Knot]]:
    """Splits the curve wherever it gets steeper."""
    runs, last_slope = [[knots[0]]], -math.inf
    for near, far in pairwise(knots):
        slope = (far.share - near.share) / (far.distance - near.distance)
        if slope < last_slope - 1e-12:
            runs.append([near])
        runs[-1].append(far)
        last_slope = slope
    return runs


def _cheapest_stretches(options: list[Option], low: float, high: float) -> list[tuple[Option, float, float]]:
    """Each option that is the cheapest for some exposed value in the range, with the values for which it is."""
    stretches = []
    option = min(options, key=lambda option: (option.cost + option.loss_rate * low, option.loss_rate))
    while True:
        crossings = [
            ((o.cost - option.cost) / (option.loss_rate - o.loss_rate), o)
            for o in options
            if o.loss_rate < option.loss_rate
        ]
        end, following = min(crossings, default=(math.inf, option))
        stretches.append((option, low, max(low, min(end, high))))
        if end >= high:
            return stretches
        option, low = following, max(low, end)
