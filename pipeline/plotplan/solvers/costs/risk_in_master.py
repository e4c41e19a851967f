"""Risk in the master. It is exact for rectilinear distances, and otherwise never exceeds the true cost."""

import math
from itertools import pairwise

from plotplan.risk.curve import Curve
from plotplan.solvers.outer_approximation.disjunctive import Relation
from plotplan.solvers.outer_approximation.fan import Fan
from plotplan.solvers.outer_approximation.scaling import DEAREST, clamped
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES, Knot, Linear, Option


class Risk:
    def __init__(self, v: Variables) -> None:
        self.v = v
        self.distances: dict[tuple[int, int], Linear] = {}  # by items i < j
        self.cost = sum(self._hazard(i) for i, item in enumerate(v.items) if item.radius)

    def _hazard(self, i: int) -> Linear:
        v, hazard = self.v, self.v.items[i]
        choices = [
            Option(option.cost + option.loss_rate * hazard.value, option.loss_rate)
            for option in v.problem.options[slice(*hazard.options)]
        ]
        # An option that costs too much by itself is only ever charged for that.
        weakest = max((option.loss_rate for option in choices if option.cost < DEAREST), default=0)
        at_stake = {
            j: weakest * item.value for j, item in enumerate(v.items) if j != i and clamped(weakest * item.value)
        }
        if not at_stake:
            return clamped(min(option.cost for option in choices))
        damages, worst = zip(*(self._damage(i, j, value) for j, value in at_stake.items()), strict=True)
        options = [Option(clamped(option.cost), clamped(min(1, option.loss_rate / weakest))) for option in choices]
        return self._protected(sum(damages), sum(worst), options)

    def _protected(self, exposed: Linear, most: float, options: list[Option]) -> Linear:
        """Each option is cheapest on one stretch of the damage. What it costs beyond the last one's rate is concave."""
        stretches = _cheapest_stretches(options, 0, most)
        first, last = stretches[0][0], stretches[-1][0]
        if len(stretches) == 1:
            return first.cost + first.loss_rate * exposed
        v, exposed = self.v, exposed + 0 * self.v.one
        extra = v.real("protection", first.cost, last.cost)
        v.require("protection_chord", extra >= first.cost + (last.cost - first.cost) / stretches[-1][2] * exposed)
        disjuncts = (
            [exposed >= start, exposed <= end, extra >= option.cost + (option.loss_rate - last.loss_rate) * exposed]
            for option, start, end in stretches
        )
        v.either("protection", *disjuncts)
        return extra + last.loss_rate * exposed

    def _damage(self, i: int, j: int, value: float) -> tuple[Linear, float]:
        """`value` times the share of item j that hazard i exposes, and the most that this can be."""
        v, a, b = self.v, self.v.items[i], self.v.items[j]
        knots = v.problem.knots[slice(*a.knots)]
        heights = {v.height_between(i, j, f, g) for f in v.floors(i) for g in v.floors(j)}
        if a.body == b.body:
            nearest = furthest = v.height_between(i, j, a.lift, b.lift)
        else:
            beside = min(v.least_half(i, axis) + v.least_half(j, axis) for axis in AXES) + v.problem.gap(a, b, True)
            nearest = min(height or beside for height in heights)
            furthest = min(a.radius, max(heights) + sum(v.furthest(a.body, b.body, axis) for axis in AXES))
        worst = clamped(value * _share_at(knots, nearest))
        if nearest >= furthest or not worst:
            return worst, worst

        unit = worst / a.radius  # so that the variable is about as large as the distance
        distances = [nearest, *(knot.distance for knot in knots if nearest < knot.distance < furthest), furthest]
        curve = [Knot(distance, clamped(value * _share_at(knots, distance)) / unit) for distance in distances]
        damage, distance = v.real("damage", curve[-1].share, curve[0].share), self._distance(*sorted((i, j)))

        def above(run: list[Knot]) -> list[Relation]:
            return [
                damage >= near.share + _slope(near, far) * (distance - near.distance) for near, far in pairwise(run)
            ]

        v.require("damage_hull", *above(_lower_hull(curve)))
        if len(runs := _convex_runs(curve)) > 1:
            disjuncts = [above(run) for run in runs]
            for nearer, further, run in zip(disjuncts, disjuncts[1:], runs, strict=False):
                nearer.append(distance <= run[-1].distance)
                further.append(distance >= run[-1].distance)
            v.either("damage_curve", *disjuncts)
        return unit * damage, worst

    def _distance(self, i: int, j: int) -> Linear:
        v = self.v
        if (i, j) not in self.distances:
            dx, dy = (v.at_most_apart(v.items[i].body, v.items[j].body, axis) for axis in AXES)
            self.distances[i, j] = dx + dy + v.height(i, j)
            if v.problem.settings.euclidean:
                reach, most = max(v.items[i].radius, v.items[j].radius), math.hypot(dx.ub, dy.ub)
                self.distances[i, j] = self._hypotenuse(dx, dy, most, reach)
                if highest := max(v.height_between(i, j, f, g) for f in v.floors(i) for g in v.floors(j)):
                    self.distances[i, j] = self._hypotenuse(self.distances[i, j], v.height(i, j), most + highest, reach)
        return self.distances[i, j]

    def _hypotenuse(self, x: Linear, y: Linear, most: float, reach: float) -> Linear:
        fan = Fan(self.v, math.hypot, -1, self.v.real("straight", 0, most), x, y)
        fan.open(0, math.pi / 2, reach)
        for eighths in (2, 1, 3):
            fan.split(eighths * math.pi / 8)
        return fan.value


def _slope(near: Knot, far: Knot) -> float:
    return (far.share - near.share) / (far.distance - near.distance)


def _lower_hull(knots: list[Knot]) -> list[Knot]:
    hull: list[Knot] = []
    for knot in knots:
        while len(hull) > 1 and _slope(hull[-1], knot) <= _slope(*hull[-2:]):
            hull.pop()
        hull.append(knot)
    return hull


def _share_at(knots: list[Knot], distance: float) -> float:
    return Curve(tuple(knots)).share(distance)


def _convex_runs(knots: list[Knot]) -> list[list[Knot]]:
    """Splits the curve wherever it gets steeper."""
    runs, last_slope = [[knots[0]]], -math.inf
    for near, far in pairwise(knots):
        if (slope := _slope(near, far)) < last_slope - 1e-12:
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
