"""Refutes a node depth first: shows that no way through its disjunctions leads to a layout below the target.

At each node it tries out the ways of the most promising disjunctions. A way that is refuted is struck out, and a
last way is taken at once. Otherwise it branches where the least work seems to be left.
"""

import math
from typing import NamedTuple

from plotplan.solvers.compiled.jit import entry, expanded, inlined, kernel
from plotplan.solvers.compiled.references import by_reference
from plotplan.solvers.compiled.state import Records
from plotplan.solvers.outer_approximation.inverse import renew
from plotplan.solvers.outer_approximation.lp import LEVEL, PIVOTS, Lp, close_level, impose, open_level, slack_of
from plotplan.solvers.outer_approximation.matrix import Choices
from plotplan.solvers.outer_approximation.simplex import FEASIBLE, proven_bound, refute

NONE, REFUTED, LEAF, PAUSED = -1, -2, -3, -4  # in place of a way or a disjunction
TRIALS = 4  # disjunctions in a row that are tried out in vain, before it branches
LEARNING_RATE = 0.3
MOST_WEAR = 100  # pivots


@by_reference
class Path(NamedTuple):
    """Where the search stands. A step is `way` if that is taken, and `~way` if it is struck out."""

    steps: Records
    length: Records  # by level: of `steps`
    taken: Records  # by disjunction: a way, or `NONE`
    struck: Records  # by way
    gains: Records  # by way: the running means of what it gained when it was tried, and of its breach before
    tried: Records  # by way: the LP's value when it was last tried
    breach: Records  # by way, at this node
    kept: Records  # by disjunction, at this node: a way that holds, or `NONE`
    promise: Records  # by disjunction, at this node: the lower the better


@entry
def solve_root(lp: Lp, choices: Choices, target: float) -> float:
    """Gives a bound on all that the master holds."""
    impose(lp, 0, choices.first_row[0])
    renew(lp)
    return target if refute(lp, target) else proven_bound(lp, 0, 0.0)


@entry
def descend(lp: Lp, choices: Choices, path: Path, node: Records, target: float, pivots: int) -> tuple[int, float]:
    """Until the node is `REFUTED`, a `LEAF` is met, with a bound, or it has `PAUSED` at so many pivots in all."""
    while lp.counts[LEVEL]:
        _back(lp, choices, path)
    _forward(lp, path)
    for step in node:
        _step(lp, choices, path, step)
    while True:
        choice = _examine(lp, choices, path, target, pivots)
        if choice == LEAF:
            return LEAF, proven_bound(lp, 0, 0.0)
        if choice == REFUTED:
            if lp.counts[LEVEL] == 1:
                return REFUTED, target
            failed = path.steps[path.length[lp.counts[LEVEL] - 1]]
            _back(lp, choices, path)
            _step(lp, choices, path, ~failed)
            choice = choices.choice_of[failed]
        way, ways = _cheapest_way(choices, path, choice)
        if ways > 1:
            _forward(lp, path)
        _step(lp, choices, path, way)
        if lp.counts[PIVOTS] >= pivots or lp.counts[LEVEL] + 2 == len(lp.value):
            return PAUSED, 0.0


@expanded
def _examine(lp: Lp, choices: Choices, path: Path, target: float, pivots: int) -> int:
    """The disjunction to go on with, unless the node is `REFUTED` or a `LEAF`."""
    refuted = refute(lp, target)
    if not refuted and lp.wear[lp.counts[LEVEL]] > MOST_WEAR:
        renew(lp)
        refuted = refute(lp, target)
    if refuted:
        return REFUTED
    _rank(lp, choices, path, target)
    best, least, in_vain = LEAF, math.inf, 0
    while in_vain < TRIALS:
        choice = _most_promising(path)
        if choice == NONE:
            break
        work = _try_out(lp, choices, path, choice, target)
        _, ways = _cheapest_way(choices, path, choice)
        if ways < 2:
            return choice if ways else REFUTED
        in_vain += 1
        if work < least:
            best, least, in_vain = choice, work, 1
        if lp.counts[PIVOTS] >= pivots:
            break
    return best


@kernel
def _rank(lp: Lp, choices: Choices, path: Path, target: float) -> None:
    """Guesses, from the gains so far, how much work each broken disjunction would leave."""
    point, room = lp.point[lp.counts[LEVEL]], target - lp.value[lp.counts[LEVEL]]
    for choice in range(len(path.taken)):
        path.promise[choice], path.kept[choice] = math.inf, path.taken[choice]
        within = choices.within[choice]
        if path.taken[choice] != NONE or (within != NONE and path.kept[choices.choice_of[within]] != within):
            continue
        work = 0.0
        for way in range(choices.first_way[choice], choices.first_way[choice + 1]):
            if not path.struck[way]:
                breach = 0.0
                for row in range(choices.first_row[way], choices.first_row[way + 1]):
                    breach = max(breach, -slack_of(lp, row, point))
                path.breach[way] = breach
                if breach <= FEASIBLE:
                    path.kept[choice] = way
                    break
                work += _work_left(breach * path.gains[way, 0] / path.gains[way, 1], room)
        if path.kept[choice] == NONE:
            outer = choice  # a nested one must wait until the ways around it are taken
            while within != NONE and path.taken[choices.choice_of[within]] == NONE:
                outer = choices.choice_of[within]
                within = choices.within[outer]
            path.promise[outer] = work


@inlined
def _work_left(gain: float, room: float) -> float:
    """Below a way that gains so much, as a share of the work below its node."""
    return (1 - min(1.0, max(gain, 0.0) / max(room, 1e-9))) ** 3


@inlined
def _most_promising(path: Path) -> int:
    """And takes it off the list."""
    best, least = NONE, math.inf
    for choice in range(len(path.promise)):
        if path.promise[choice] < least:
            best, least = choice, path.promise[choice]
    if best != NONE:
        path.promise[best] = math.inf
    return best


@expanded
def _try_out(lp: Lp, choices: Choices, path: Path, choice: int, target: float) -> float:
    """Solves the LP of each open way, and gives the work that they would leave."""
    level, work = lp.counts[LEVEL], 0.0
    for way in range(choices.first_way[choice], choices.first_way[choice + 1]):
        if not path.struck[way]:
            open_level(lp)
            impose(lp, choices.first_row[way], choices.first_row[way + 1])
            refuted = refute(lp, target)
            path.tried[way] = target if refuted else min(target, lp.value[level + 1])
            close_level(lp)
            gain = path.tried[way] - lp.value[level]
            if path.kept[choice] == NONE:
                path.gains[way, 0] += LEARNING_RATE * (gain - path.gains[way, 0])
                path.gains[way, 1] += LEARNING_RATE * (path.breach[way] - path.gains[way, 1])
            if refuted:
                _step(lp, choices, path, ~way)
            else:
                work += _work_left(gain, target - lp.value[level])
    return work


@inlined
def _cheapest_way(choices: Choices, path: Path, choice: int) -> tuple[int, int]:
    """Of those that are left, and their number."""
    best, count = NONE, 0
    for way in range(choices.first_way[choice], choices.first_way[choice + 1]):
        if not path.struck[way]:
            count += 1
            best = way if best == NONE or path.tried[way] < path.tried[best] else best
    return best, count


@kernel
def _step(lp: Lp, choices: Choices, path: Path, step: int) -> None:
    path.steps[path.length[lp.counts[LEVEL]]] = step
    path.length[lp.counts[LEVEL]] += 1
    if step < 0:
        path.struck[~step] = True
    else:
        path.taken[choices.choice_of[step]] = step
        impose(lp, choices.first_row[step], choices.first_row[step + 1])


@inlined
def _forward(lp: Lp, path: Path) -> None:
    path.length[lp.counts[LEVEL] + 1] = path.length[lp.counts[LEVEL]]
    open_level(lp)


@kernel
def _back(lp: Lp, choices: Choices, path: Path) -> None:
    for step in path.steps[path.length[lp.counts[LEVEL] - 1] : path.length[lp.counts[LEVEL]]]:
        if step < 0:
            path.struck[~step] = False
        else:
            path.taken[choices.choice_of[step]] = NONE
    close_level(lp)
