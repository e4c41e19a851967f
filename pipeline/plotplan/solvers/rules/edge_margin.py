"""`edge_margin`, `maintenance_strip`, and `clearance` from the edge."""

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.state import State, Tables
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES


@inlined
def breach(tables: Tables, state: State, i: int) -> float:
    part, spot = tables.parts[i], state.spots[i]
    breach = 0.0
    for axis in range(2):
        low = spot.at[axis] - spot.half[axis] - part.low_margin
        high = state.frames[part.module].side[axis] - spot.at[axis] - spot.half[axis] - part.high_margin[axis]
        breach += max(0.0, -low) + max(0.0, -high)
    return breach


def linear(lp: Arrangement, m: int) -> None:
    for part, spot in lp.members(m):
        for axis in AXES:
            at = lp.at[part.body][axis]
            lp.at_least(at, spot.half[axis] + part.low_margin)
            lp.at_least(lp.side[m][axis] - at, spot.half[axis] + part.high_margin[axis])


def master(v: Variables) -> None:
    for i, part in enumerate(v.parts):
        for axis in AXES:
            at, half = v.at[part.body][axis], v.half(i, axis)
            v.require("edge_margin", at - half >= part.low_margin)
            v.require("edge_margin", at + half + part.high_margin[axis] <= v.side[axis])
