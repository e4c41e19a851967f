"""`elevation`. It has no linear form, since an arrangement fixes the floors."""

from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.state import Row, State
from plotplan.solvers.outer_approximation.variables import Variables


@inlined
def breach(state: State, rule: Row) -> float:
    return max(0.0, rule.by - state.spots[rule.above].foot + state.spots[rule.below].foot)


def master(v: Variables) -> None:
    for rule in v.problem.elevations:
        pairs = v.floor_pairs(rule.above, rule.below)
        v.require(
            "elevation", sum(both for f, g, both in pairs if (f - g) * v.module.floor_height < rule.by - 1e-6) <= 0
        )
