"""`elevation`. It has no linear form, since an arrangement fixes the floors."""

import math

from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.state import Row, State
from plotplan.solvers.outer_approximation.variables import Variables


@inlined
def violation(state: State, rule: Row) -> float:
    return max(0.0, rule.by - state.positions[rule.above].foot + state.positions[rule.below].foot)


def master(v: Variables) -> None:
    for rule in v.problem.elevations:
        floors = math.ceil((rule.by - 1e-6) / v.module.floor_height)
        v.require("elevation", *v.floors_over(rule.above, rule.below, floors))
