"""`near`."""

import math

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.jit import kernel
from plotplan.solvers.compiled.state import Change, ProblemData, State
from plotplan.solvers.outer_approximation.disjunctive import Relation
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES
from plotplan.solvers.rules import gaps


@kernel
def violation(data: ProblemData, state: State, change: Change) -> float:
    """Of the rules in which an item has moved."""
    violation = 0.0
    for rule in data.nears:
        moved, nearest = change.item_moved[rule.item], math.inf
        for j in data.near_items[rule.others[0] : rule.others[1]]:
            moved |= change.item_moved[j]
            nearest = min(nearest, gaps.site_gap(state.positions[rule.item], state.positions[j]))
        violation += max(0.0, nearest - rule.within) * moved
    return violation


def linear(lp: Arrangement) -> None:
    """Each keeps the one that is nearest now."""
    for i, others, within in lp.problem.nears:
        _, j = min((lp.gap_between(i, j), j) for j in lp.problem.near_items[slice(*others)])
        for axis, offset in enumerate(lp.offsets(i, j)[0]) if lp.can_move_apart(i, j) else ():
            most = within + lp.positions[i].site_half[axis] + lp.positions[j].site_half[axis]
            lp.at_least(offset, -most)
            lp.at_least(-offset, -most)


def master(v: Variables) -> None:
    for i, others, within in v.problem.nears:
        v.either("near", *(_within(v, i, j, within) for j in v.problem.near_items[slice(*others)]))


def _within(v: Variables, i: int, j: int, gap: float) -> list[Relation]:
    a, b = sorted((v.items[i].body, v.items[j].body))
    return [v.apart(a, b, axis) <= gap + v.half(i, axis) + v.half(j, axis) for axis in AXES if a != b]
