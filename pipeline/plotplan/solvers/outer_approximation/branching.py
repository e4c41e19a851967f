"""Refutes a node depth first: shows that no path through its disjunctions leads to a layout below the target.

At each node it tries out the disjuncts of the most promising disjunctions. One that is refuted is excluded, and a
last disjunct is taken at once. Otherwise it branches where the least work seems to be left.

An LP often gains nothing until several disjunctions are settled, so those with much money at stake get a discount.
"""

import math
from typing import NamedTuple

from plotplan.solvers.compiled.jit import entry, expanded, inlined, kernel
from plotplan.solvers.compiled.references import by_reference
from plotplan.solvers.compiled.state import Records
from plotplan.solvers.outer_approximation.inverse import refactorise
from plotplan.solvers.outer_approximation.lp import (
    LEVEL,
    PIVOTS,
    Lp,
    add_rows,
    close_level,
    open_level,
    slack_of,
    start_cold,
)
from plotplan.solvers.outer_approximation.matrix import Disjunctions
from plotplan.solvers.outer_approximation.simplex import FEASIBLE, cuts_off, proven_bound

NONE, PRUNED, LEAF, PAUSED = -1, -2, -3, -4  # in place of a disjunct or a disjunction
TRIALS = 3  # disjunctions in a row that are tried out in vain, before it branches
TRIAL_PIVOTS = 30  # for a disjunct. Most that are refuted take fewer, and the rest have gained nearly all by then.
LEARNING_RATE = 0.2
MOST_AGE = 200  # pivots
ASTRAY = 0.01  # so far above the target, yet not refuted, an LP has lost its duals to rounding
MOST_PIVOTS = 10  # for each column. A cycle leaves a weaker bound, never a false one.


@by_reference
class Path(NamedTuple):
    """Where the search stands. A step is `disjunct` if that is taken, and `~disjunct` if it is excluded."""

    steps: Records
    length: Records  # by level: of `steps`
    taken: Records  # by disjunction: a disjunct, or `NONE`
    excluded: Records  # by disjunct
    pseudocosts: Records  # by disjunct: running means of its gain when it was tried, and of its violation before
    tried: Records  # by disjunct: the LP's value when it was last tried
    violation: Records  # by disjunct, at this node
    kept: Records  # by disjunction, at this node: a disjunct that holds, or `NONE`
    promise: Records  # by disjunction, at this node: the lower the better


@entry
def solve_root(lp: Lp, disjunctions: Disjunctions, target: float) -> float:
    """Gives a bound on all that the master holds."""
    add_rows(lp, 0, disjunctions.first_row[0])
    start_cold(lp)
    refactorise(lp)
    return target if cuts_off(lp, target, MOST_PIVOTS * len(lp.cost)) else proven_bound(lp, 0, 0.0)


@entry
def descend(
    lp: Lp, disjunctions: Disjunctions, path: Path, node: Records, target: float, pivots: int
) -> tuple[int, float]:
    """Until the node is `PRUNED`, a `LEAF` is met, with a bound, or it has `PAUSED` at so many pivots in all."""
    while lp.counts[LEVEL]:
        _back(lp, disjunctions, path)
    _forward(lp, path)
    for step in node:
        _step(lp, disjunctions, path, step)
    while True:
        disjunction = _examine(lp, disjunctions, path, target, pivots)
        if disjunction == LEAF:
            return LEAF, proven_bound(lp, 0, 0.0)
        if disjunction == PRUNED:
            if lp.counts[LEVEL] == 1:
                return PRUNED, target
            failed = path.steps[path.length[lp.counts[LEVEL] - 1]]
            _back(lp, disjunctions, path)
            _step(lp, disjunctions, path, ~failed)
            disjunction = disjunctions.disjunction_of[failed]
        disjunct, disjuncts = _cheapest_disjunct(disjunctions, path, disjunction)
        if disjuncts > 1:
            _forward(lp, path)
        _step(lp, disjunctions, path, disjunct)
        if lp.counts[PIVOTS] >= pivots or lp.counts[LEVEL] + 2 == len(lp.value):
            return PAUSED, 0.0


@expanded
def _examine(lp: Lp, disjunctions: Disjunctions, path: Path, target: float, pivots: int) -> int:
    """The disjunction to go on with, unless the node is `PRUNED` or a `LEAF`."""
    refuted = cuts_off(lp, target, MOST_PIVOTS * len(lp.cost))
    astray = lp.value[lp.counts[LEVEL]] > target + ASTRAY
    if not refuted and (astray or lp.age[lp.counts[LEVEL]] > MOST_AGE):
        if astray:
            start_cold(lp)
        refactorise(lp)
        refuted = cuts_off(lp, target, MOST_PIVOTS * len(lp.cost))
    if refuted:
        return PRUNED
    _rank(lp, disjunctions, path, target)
    best, least, in_vain = LEAF, math.inf, 0
    while in_vain < TRIALS:
        disjunction = _most_promising(path)
        if disjunction == NONE:
            break
        work = _strong_branch(lp, disjunctions, path, disjunction, target, least)
        _, disjuncts = _cheapest_disjunct(disjunctions, path, disjunction)
        if disjuncts < 2:
            return disjunction if disjuncts else PRUNED
        in_vain += 1
        if work < least:
            best, least, in_vain = disjunction, work, 1
        if lp.counts[PIVOTS] >= pivots:
            break
    return best


@kernel
def _rank(lp: Lp, disjunctions: Disjunctions, path: Path, target: float) -> None:
    """Guesses, from the pseudocosts so far, how much work each broken disjunction would leave."""
    point, room = lp.point[lp.counts[LEVEL]], target - lp.value[lp.counts[LEVEL]]
    for disjunction in range(len(path.taken)):
        path.promise[disjunction], path.kept[disjunction] = math.inf, path.taken[disjunction]
        within = disjunctions.within[disjunction]
        if path.taken[disjunction] != NONE or (
            within != NONE and path.kept[disjunctions.disjunction_of[within]] != within
        ):
            continue
        work = 0.0
        for disjunct in range(disjunctions.first_disjunct[disjunction], disjunctions.first_disjunct[disjunction + 1]):
            if not path.excluded[disjunct]:
                violation = 0.0
                for row in range(disjunctions.first_row[disjunct], disjunctions.first_row[disjunct + 1]):
                    violation = max(violation, -slack_of(lp, row, point))
                path.violation[disjunct] = violation
                if violation <= FEASIBLE:
                    path.kept[disjunction] = disjunct
                    break
                work += _work_left(violation * path.pseudocosts[disjunct, 0] / path.pseudocosts[disjunct, 1], room)
        if path.kept[disjunction] == NONE:
            outer = disjunction  # a nested one must wait until the disjuncts around it are taken
            while within != NONE and path.taken[disjunctions.disjunction_of[within]] == NONE:
                outer = disjunctions.disjunction_of[within]
                within = disjunctions.within[outer]
            path.promise[outer] = work * disjunctions.discount[outer]


@inlined
def _work_left(gain: float, room: float) -> float:
    """Below a disjunct that gains so much, as a share of the work below its node."""
    return (1 - min(1.0, max(gain, 0.0) / max(room, 1e-9))) ** 4


@inlined
def _most_promising(path: Path) -> int:
    """And takes it off the list."""
    best, least = NONE, math.inf
    for disjunction in range(len(path.promise)):
        if path.promise[disjunction] < least:
            best, least = disjunction, path.promise[disjunction]
    if best != NONE:
        path.promise[best] = math.inf
    return best


@expanded
def _strong_branch(
    lp: Lp, disjunctions: Disjunctions, path: Path, disjunction: int, target: float, most: float
) -> float:
    """Tries each open disjunct, and gives the work that they would leave. It gives up once that is over `most`."""
    level, work = lp.counts[LEVEL], 0.0
    for disjunct in range(disjunctions.first_disjunct[disjunction], disjunctions.first_disjunct[disjunction + 1]):
        if work < most and not path.excluded[disjunct]:
            open_level(lp)
            add_rows(lp, disjunctions.first_row[disjunct], disjunctions.first_row[disjunct + 1])
            refuted = cuts_off(lp, target, TRIAL_PIVOTS)
            path.tried[disjunct] = target if refuted else min(target, lp.value[level + 1])
            close_level(lp)
            gain = path.tried[disjunct] - lp.value[level]
            if path.kept[disjunction] == NONE:
                path.pseudocosts[disjunct, 0] += LEARNING_RATE * (gain - path.pseudocosts[disjunct, 0])
                path.pseudocosts[disjunct, 1] += LEARNING_RATE * (
                    path.violation[disjunct] - path.pseudocosts[disjunct, 1]
                )
            if refuted:
                _step(lp, disjunctions, path, ~disjunct)
            else:
                work += _work_left(gain, target - lp.value[level]) * disjunctions.discount[disjunction]
    return work


@inlined
def _cheapest_disjunct(disjunctions: Disjunctions, path: Path, disjunction: int) -> tuple[int, int]:
    """Of those that are left, and their number."""
    best, count = NONE, 0
    for disjunct in range(disjunctions.first_disjunct[disjunction], disjunctions.first_disjunct[disjunction + 1]):
        if not path.excluded[disjunct]:
            count += 1
            best = disjunct if best == NONE or path.tried[disjunct] < path.tried[best] else best
    return best, count


@kernel
def _step(lp: Lp, disjunctions: Disjunctions, path: Path, step: int) -> None:
    path.steps[path.length[lp.counts[LEVEL]]] = step
    path.length[lp.counts[LEVEL]] += 1
    if step < 0:
        path.excluded[~step] = True
    else:
        path.taken[disjunctions.disjunction_of[step]] = step
        add_rows(lp, disjunctions.first_row[step], disjunctions.first_row[step + 1])


@inlined
def _forward(lp: Lp, path: Path) -> None:
    path.length[lp.counts[LEVEL] + 1] = path.length[lp.counts[LEVEL]]
    open_level(lp)


@kernel
def _back(lp: Lp, disjunctions: Disjunctions, path: Path) -> None:
    for step in path.steps[path.length[lp.counts[LEVEL] - 1] : path.length[lp.counts[LEVEL]]]:
        if step < 0:
            path.excluded[~step] = False
        else:
            path.taken[disjunctions.disjunction_of[step]] = NONE
    close_level(lp)
