"""Room for pipes between an item and the edge: see `plant/pipe_room.py`.

A layout without it is legal, and a bound must hold for that too. So it has no `master`.
"""

import math

from plotplan.plant.pipe_room import ANY_SIDE
from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.facing import direction_of, gap_to_edge
from plotplan.solvers.compiled.jit import kernel
from plotplan.solvers.compiled.state import ProblemData, Row, State

WEIGHT = 0.25  # so that where not all can be had, it gives way to the rules that decide what is legal


@kernel
def violation(data: ProblemData, state: State, module: Row, frame: Row) -> float:
    violation = 0.0
    for room in data.pipe_rooms[module.pipe_rooms[0] : module.pipe_rooms[1]]:
        position, widest = state.positions[room.item], -math.inf
        for side in range(4):
            if room.side in (ANY_SIDE, side):
                widest = max(widest, gap_to_edge(position, frame, direction_of(position, side)))
        violation += WEIGHT * max(0.0, room.depth - widest)
    return violation


def linear(lp: Arrangement, m: int) -> None:
    for i, side, depth in lp.problem.pipe_rooms[slice(*lp.problem.modules[m].pipe_rooms)]:
        lp.at_least(lp.gap_to_edge(i, lp.edges_by_gap(i)[-1] if side == ANY_SIDE else (side + lp.turns(i)) % 4), depth)
