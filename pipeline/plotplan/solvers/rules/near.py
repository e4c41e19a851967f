"""`near`."""

import math
from functools import partial

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.jit import kernel
from plotplan.solvers.compiled.state import Change, ProblemData, State
from plotplan.solvers.outer_approximation.disjunctive import Relation
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES
from plotplan.solvers.rules import outlines


@kernel
def violation(data: ProblemData, state: State, change: Change) -> float:
    """Of the rules in which an item has moved."""
    violation = 0.0
    for rule in data.nears:
        moved, nearest = change.item_moved[rule.item], math.inf
        for j in data.near_items[rule.others[0] : rule.others[1]]:
            moved = max(moved, change.item_moved[j])
            nearest = min(nearest, outlines.between(data, state, rule.item, j))
        violation += max(0.0, nearest - rule.within) * moved
    return violation


def linear(lp: Arrangement) -> None:
    """Each keeps the one that is nearest now."""
    for i, others, within in lp.problem.nears:
        j = min(lp.problem.near_items[slice(*others)], key=partial(_gap_now, lp, i))
        if not lp.can_move_apart(i, j):
            continue
        i, j = sorted((i, j))  # features come last
        offsets, most = lp.offsets(i, j)[0], [within + half for half in lp.positions[j].site_half]
        if outlines.is_shaped(lp, j):  # it stays near the same point, and may go further only in the same direction
            point, gaps = outlines.nearest_point(lp, i, j)
            stretch = (within + lp.problem.modules[lp.problem.items[j].module].radius) / (math.hypot(*gaps) or 1)
            offsets, most = [lp.site[i][axis] - point[axis] for axis in AXES], [gap * stretch for gap in gaps]
        for offset, furthest, half in zip(offsets, most, lp.positions[i].site_half, strict=True):
            lp.at_least(offset, -furthest - half)
            lp.at_least(-offset, -furthest - half)


def _gap_now(lp: Arrangement, i: int, j: int) -> float:
    i, j = sorted((i, j))
    if outlines.is_shaped(lp, j):
        return math.hypot(*outlines.nearest_point(lp, i, j)[1]) - lp.problem.modules[lp.problem.items[j].module].radius
    return lp.gap_between(i, j)


def master(v: Variables) -> None:
    for i, others, within in v.problem.nears:
        v.either("near", *(_within(v, i, j, within) for j in v.problem.near_items[slice(*others)]))


def _within(v: Variables, i: int, j: int, gap: float) -> list[Relation]:
    a, b = sorted((v.items[i].body, v.items[j].body))
    return [v.at_least_apart(a, b, axis) <= gap + v.half(i, axis) + v.half(j, axis) for axis in AXES if a != b]
