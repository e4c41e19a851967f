"""`open_above`."""

from itertools import combinations, permutations

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Change, ProblemData, Row, State
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES
from plotplan.solvers.rules import gaps


@kernel
def violation(data: ProblemData, state: State, change: Change, i: int) -> float:
    """Between item i and the others of its module. Of two that moved, the later counts for both."""
    a, here, violation = data.items[i], state.positions[i], 0.0
    for j in range(data.modules[a.module].items[0], data.modules[a.module].items[1]):
        if applies(a, here, data.items[j], state.positions[j]) and (j < i or not change.item_moved[j]):
            violation += max(0.0, -gaps.site_gap(here, state.positions[j]))
    return violation


def _applies(a: Row, here: Row, b: Row, there: Row) -> bool:
    return a.body != b.body and (
        a.open_above if there.floor > here.floor else b.open_above and there.floor < here.floor
    )


applies = inlined(_applies)


def linear(lp: Arrangement, m: int) -> None:
    for (a, here), (b, there) in combinations(lp.members(m), 2) if lp.problem.modules[m].has_open_above else ():
        if _applies(a, here, b, there):
            lp.keep_apart(
                [lp.at[b.body][axis] - lp.at[a.body][axis] for axis in AXES],
                [there.at[axis] - here.at[axis] for axis in AXES],
                [here.half[axis] + there.half[axis] for axis in AXES],
            )


def master(v: Variables) -> None:
    for (i, a), (j, b) in permutations(enumerate(v.items), 2):
        if a.open_above and a.body != b.body and v.floors(j)[-1] > v.floors(i)[0]:
            higher = v.floors_over(j, i, 1)
            beside = ([*disjunct, *higher] for disjunct in gaps.beside(v, min(i, j), max(i, j), 0))
            v.either("open_above", v.floors_over(i, j, 0), *beside)
            gaps.hull(v, min(i, j), max(i, j), 0, v.planes_under(i, j, lambda own, other: other > own))
