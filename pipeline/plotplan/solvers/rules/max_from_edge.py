"""`max_from_edge`."""

import math

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.facing import gap_to_edge
from plotplan.solvers.compiled.jit import kernel
from plotplan.solvers.compiled.state import ProblemData, Row, State
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES


@kernel
def violation(data: ProblemData, state: State, module: Row, frame: Row) -> float:
    violation = 0.0
    for limit in data.edge_limits[module.edge_limits[0] : module.edge_limits[1]]:
        nearest = math.inf
        for direction in range(4):
            nearest = min(nearest, gap_to_edge(state.positions[limit.item], frame, direction))
        violation += max(0.0, nearest - limit.most)
    return violation


def linear(lp: Arrangement, m: int) -> None:
    for i, most in lp.problem.edge_limits[slice(*lp.problem.modules[m].edge_limits)]:
        gaps = lp.gaps_to_edges(i)
        lp.at_least(-lp.gap_to_edge(i, gaps.index(min(gaps))), -most)


def master(v: Variables) -> None:
    for i, most in v.problem.edge_limits:
        at = v.at[v.items[i].body]
        to_edges = (gap - v.half(i, axis) for axis in AXES for gap in (at[axis], v.side[axis] - at[axis]))
        v.either("max_from_edge", *([gap <= most] for gap in to_edges))
