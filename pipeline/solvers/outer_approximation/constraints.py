"""The rules, each under its key in the plant file, and cuts that every legal layout satisfies."""

import math
from itertools import combinations, permutations

import numpy as np

from plotplan.solvers.outer_approximation.variables import AXES, Linear, Variables
from plotplan.solvers.problem import NO_GAP, Zone

MOST_BODIES_FOR_TRIPLES = 10  # their number grows with the cube


def add_rules(v: Variables) -> None:
    """`floors`, `at`, `rotatable`, `stacks`, `max_length` and `max_width` are built into the variables."""
    for rule in (edge_margin, min_gap, spacing, keep_out, free_area, elevation, max_imbalance, side_step, site_limits):
        rule(v)


def add_valid_cuts(v: Variables) -> None:
    """Call it last, since it strengthens whichever distances the rules and costs have asked for."""
    for cut in (symmetry, floor_space, triples):
        cut(v)


def edge_margin(v: Variables) -> None:
    """With `clearance` and `maintenance_strip`."""
    for i, part in enumerate(v.parts):
        for axis in AXES:
            at, half = v.at[part.body][axis], v.half(i, axis)
            v.require("edge_margin", at - half >= part.low_margin)
            v.require("edge_margin", at + half + part.high_margin[axis] <= v.side[axis])


def min_gap(v: Variables) -> None:
    """With `clearance`."""
    for (i, a), (j, b) in combinations(enumerate(v.parts), 2):
        if (gap := v.problem.gap(a, b, share_a_floor=True)) > v.problem.gap(a, b, share_a_floor=False):
            _keep_apart(v, "min_gap", i, j, gap, v.nearer_in_height(i, j, v.module.floor_height / 2))


def spacing(v: Variables) -> None:
    for (i, a), (j, b) in combinations(enumerate(v.parts), 2):
        if (gap := v.problem.gap(a, b, share_a_floor=False)) != NO_GAP:
            _keep_apart(v, "spacing", i, j, gap, 1)


def _keep_apart(v: Variables, rule: str, i: int, j: int, gap: float, when: Linear) -> None:
    if isinstance(when, float) and not when:
        return
    along_x = v.binary("apart_along_x")
    v.require(rule, along_x <= when)
    a, b = v.parts[i], v.parts[j]
    for axis, active in zip(AXES, (along_x, when - along_x), strict=True):
        apart, needed = v.apart(a.body, b.body, axis, exact=True), v.half(i, axis) + v.half(j, axis) + gap
        least, most = (p + q + gap for p, q in zip(v.half_range(i, axis), v.half_range(j, axis), strict=True))
        v.require(rule, apart >= least * active)
        if most > least:
            v.require(rule, apart >= needed - most * (1 - active))
            v.require("inside", apart + needed - gap + a.low_margin + b.low_margin <= v.side[axis])


def keep_out(v: Variables) -> None:
    floors_of: dict[Zone, list[int]] = {}
    for zone in v.problem.zones:
        floors_of.setdefault(zone._replace(floor=0), []).append(zone.floor)
    for zone, floors in floors_of.items():
        for i, part in enumerate(v.parts):
            ways = {(axis, sign): v.binary("beside_keep_out") for axis in AXES for sign in (1, -1)}
            for floor in floors:
                v.require("keep_out", sum(ways.values()) >= v.occupies(i, floor))
            for (axis, sign), active in ways.items():
                needed = zone.half[axis] + part.clearance
                worst = min(sign * (at - zone.centre[axis]) for at in v.span(part.body, axis))
                slack = max(0, needed + v.half_range(i, axis)[1] - worst)
                clear = sign * (v.at[part.body][axis] - zone.centre[axis]) - v.half(i, axis)
                v.require("keep_out", clear >= needed - slack * (1 - active))


def free_area(v: Variables) -> None:
    """(1 − fraction) · width ≥ strip + taken / length. With taken = Σ area · occupies², it is convex: use tangents."""
    length, width = v.side
    lengths = {*np.geomspace(*v.region.sides[0], 12).tolist(), *v.region.cuts.lengths}
    for rule in v.problem.free_areas:
        present = [
            v.occupies(i, rule.floor) if rule.floor_of < 0 else _meets(v, rule.floor_of, i) for i in range(len(v.parts))
        ]
        areas = [4 * math.prod(part.half) for part in v.parts]
        taken = sum(area * there for area, there in zip(areas, present, strict=True))
        v.require("free_area", (1 - rule.fraction) * v.area >= v.module.strip * length + taken)
        per_length = [v.real("taken_per_length") for _ in v.parts]
        for term, area, there in zip(per_length, areas, present, strict=True):
            for knot in lengths:
                v.require("free_area", term >= area * (2 * there / knot - length / knot**2))
        v.require("free_area", (1 - rule.fraction) * width >= v.module.strip + sum(per_length))


def _meets(v: Variables, host: int, i: int) -> Linear:
    """Whether part i occupies the floor that the host stands on."""
    return v.by_floors(host, i, lambda f, g: 0 <= f - g < v.parts[i].span)


def elevation(v: Variables) -> None:
    for rule in v.problem.elevations:
        pairs = v.floor_pairs(rule.above, rule.below)
        v.require(
            "elevation", sum(both for f, g, both in pairs if (f - g) * v.module.floor_height < rule.by - 1e-6) <= 0
        )


def max_imbalance(v: Variables) -> None:
    if v.module.max_imbalance < math.inf:
        total = sum(part.weight for part in v.parts)
        for axis in AXES:
            offset = sum(part.weight / total * v.at[part.body][axis] for part in v.parts) - v.side[axis] / 2
            v.require("max_imbalance", offset <= v.module.max_imbalance)
            v.require("max_imbalance", offset >= -v.module.max_imbalance)


def side_step(v: Variables) -> None:
    for side in v.side if v.module.side_step else ():
        bays = v.integer("bays", 1, math.ceil(side.ub / v.module.side_step))
        v.require("side_step", side == v.module.side_step * bays)


def site_limits(v: Variables) -> None:
    """The module may be turned on the site, so either side can be the one that fits the narrower limit."""
    limit = v.module.max_short_side
    if all(side.ub > limit for side in v.side):
        for side, is_short in zip(v.side, v.choice("short_side", 2), strict=True):
            v.require("site_limits", side <= side.ub - (side.ub - limit) * is_short)


def symmetry(v: Variables) -> None:
    for a, b, axis in v.symmetry.ordered:
        v.require("symmetry", v.at[a][axis] <= v.at[b][axis])


def floor_space(v: Variables) -> None:
    """Grown by half the gap all round, the parts on a floor still do not overlap, so their areas must fit."""
    gap, (length, width) = v.module.min_gap, v.side
    spare_x, spare_y = (gap - min(part.low_margin + part.high_margin[axis] for part in v.parts) for axis in AXES)
    room = v.area + spare_y * length + spare_x * width + spare_x * spare_y
    for floor in range(v.module.floors):
        grown = ((2 * p.half[0] + gap) * (2 * p.half[1] + gap) * v.occupies(i, floor) for i, p in enumerate(v.parts))
        v.require("floor_space", sum(grown) <= room)


def triples(v: Variables) -> None:
    """Three points on a line: their three distances sum to twice the longest, which must fit the footprint."""
    if len(v.bodies) > MOST_BODIES_FOR_TRIPLES:
        return
    for trio in combinations(v.bodies, 3):
        for axis in AXES:
            if all(v.is_exact(a, b, axis) for a, b in combinations(trio, 2)):
                distances = [v.apart(a, b, axis) for a, b in combinations(trio, 2)]
                border = min(v.insets[a][axis][0] + v.insets[b][axis][1] for a, b in permutations(trio, 2))
                v.require("triples", sum(distances) <= 2 * (v.side[axis] - border))
