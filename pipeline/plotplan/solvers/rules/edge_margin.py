"""`edge_margin`, `maintenance_strip`, and `clearance` from the edge."""

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.state import ProblemData, State
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES


@inlined
def violation(data: ProblemData, state: State, i: int) -> float:
    item, position = data.items[i], state.positions[i]
    violation = 0.0
    for axis in range(2):
        low = position.at[axis] - position.half[axis] - item.low_margin
        high = state.frames[item.module].side[axis] - position.at[axis] - position.half[axis] - item.high_margin[axis]
        violation += max(0.0, -low) + max(0.0, -high)
    return violation


def linear(lp: Arrangement, m: int) -> None:
    for item, position in lp.members(m):
        for axis in AXES:
            at = lp.at[item.body][axis]
            lp.at_least(at, position.half[axis] + item.low_margin)
            lp.at_least(lp.side[m][axis] - at, position.half[axis] + item.high_margin[axis])


def master(v: Variables) -> None:
    for i, item in enumerate(v.items):
        for axis in AXES:
            at, half = v.at[item.body][axis], v.half(i, axis)
            v.require("edge_margin", at - half >= item.low_margin)
            v.require("edge_margin", at + half + item.high_margin[axis] <= v.side[axis])
