"""`max_imbalance`."""

import math

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.state import ProblemData, Row, State
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES


@inlined
def violation(data: ProblemData, state: State, module: Row, frame: Row) -> float:
    if module.max_imbalance == math.inf:
        return 0.0
    violation = 0.0
    for axis in range(2):
        moment = total = 0.0
        for i in range(module.items[0], module.items[1]):
            moment += data.items[i].weight * state.positions[i].at[axis]
            total += data.items[i].weight
        violation += max(0.0, abs(moment / total - frame.side[axis] / 2) - module.max_imbalance)
    return violation


def linear(lp: Arrangement, m: int) -> None:
    limit, total = lp.problem.modules[m].max_imbalance, sum(item.weight for item, _ in lp.members(m))
    for axis in AXES if limit < math.inf else ():
        centre = sum(item.weight / total * lp.at[item.body][axis] for item, _ in lp.members(m))
        for sign in (1, -1):
            lp.at_least(sign * (centre - 0.5 * lp.side[m][axis]), -limit)


def master(v: Variables) -> None:
    if v.module.max_imbalance < math.inf:
        total = sum(item.weight for item in v.items)
        for axis in AXES:
            offset = sum(item.weight / total * v.at[item.body][axis] for item in v.items) - v.side[axis] / 2
            v.require("max_imbalance", offset <= v.module.max_imbalance)
            v.require("max_imbalance", offset >= -v.module.max_imbalance)
