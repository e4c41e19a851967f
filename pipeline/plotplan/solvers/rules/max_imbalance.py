"""`max_imbalance`."""

import math

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.state import Row, State, Tables
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES


@inlined
def breach(tables: Tables, state: State, module: Row, frame: Row) -> float:
    if module.max_imbalance == math.inf:
        return 0.0
    breach = 0.0
    for axis in range(2):
        moment = total = 0.0
        for i in range(module.parts[0], module.parts[1]):
            moment += tables.parts[i].weight * state.spots[i].at[axis]
            total += tables.parts[i].weight
        breach += max(0.0, abs(moment / total - frame.side[axis] / 2) - module.max_imbalance)
    return breach


def linear(lp: Arrangement, m: int) -> None:
    limit, total = lp.problem.modules[m].max_imbalance, sum(part.weight for part, _ in lp.members(m))
    for axis in AXES if limit < math.inf else ():
        centre = sum(part.weight / total * lp.at[part.body][axis] for part, _ in lp.members(m))
        for sign in (1, -1):
            lp.at_least(sign * (centre - 0.5 * lp.side[m][axis]), -limit)


def master(v: Variables) -> None:
    if v.module.max_imbalance < math.inf:
        total = sum(part.weight for part in v.parts)
        for axis in AXES:
            offset = sum(part.weight / total * v.at[part.body][axis] for part in v.parts) - v.side[axis] / 2
            v.require("max_imbalance", offset <= v.module.max_imbalance)
            v.require("max_imbalance", offset >= -v.module.max_imbalance)
