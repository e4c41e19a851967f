"""`min_gap`, `clearance` and `spacing`: room between two items."""

import math
from itertools import combinations

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.state import Change, Row, State, Tables
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES, NO_GAP, Linear


@inlined
def breach(tables: Tables, state: State, change: Change, i: int, m: int) -> float:
    """Between part i and those of module m. Of two that moved, the later counts for both."""
    a, here, module, breach = tables.parts[i], state.spots[i], tables.modules[m], 0.0
    for j in range(module.parts[0], module.parts[1]):
        there = state.spots[j]
        share_a_floor = (m == a.module) & (here.foot <= there.top) & (there.foot <= here.top)
        short = required_gap(tables, module, a, tables.parts[j], share_a_floor) - site_gap(here, there)
        breach += max(0.0, short) * (j < i or not change.part_moved[j])
    return breach


@inlined
def required_gap(tables: Tables, module: Row, a: Row, b: Row, share_a_floor: bool) -> float:
    gap = max(module.min_gap, a.clearance + b.clearance) if share_a_floor else -math.inf
    if a.group and a.body != b.body:
        return max(gap, tables.spacing[a.group, b.group])
    return gap


@inlined
def site_gap(a: Row, b: Row) -> float:
    """Between two spots or frames."""
    return max(
        abs(a.site[0] - b.site[0]) - a.site_half[0] - b.site_half[0],
        abs(a.site[1] - b.site[1]) - a.site_half[1] - b.site_half[1],
    )


def linear(lp: Arrangement) -> None:
    parts = lp.problem.parts
    within = (pair for m in lp.movers for pair in combinations(range(*lp.problem.modules[m].parts), 2))
    spaced = combinations((i for i, part in enumerate(parts) if part.group), 2)
    for i, j in {(i, j) for i, j in (*within, *spaced) if lp.can_move_apart(i, j)}:
        gap = lp.problem.gap(parts[i], parts[j], parts[i].module == parts[j].module and not lp.height_between(i, j))
        if gap != NO_GAP:
            needed = [lp.spots[i].site_half[axis] + lp.spots[j].site_half[axis] + gap for axis in AXES]
            lp.keep_apart(*lp.offsets(i, j), needed)


def master(v: Variables) -> None:
    for (i, a), (j, b) in combinations(enumerate(v.parts), 2):
        on_one_floor, anywhere = (v.problem.gap(a, b, share_a_floor) for share_a_floor in (True, False))
        if on_one_floor > anywhere:
            _keep_apart(v, "min_gap", i, j, on_one_floor, v.nearer_in_height(i, j, v.module.floor_height / 2))
        if anywhere != NO_GAP:
            _keep_apart(v, "spacing", i, j, anywhere, 1)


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
