"""Room for pipes beside an item: see `plant/pipe_room.py`.

A layout without it is legal, and a bound must hold for that too. So it has no `master`.
"""

import math

from plotplan.plant.pipe_room import ANY_SIDE
from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.facing import direction_of, gap_to_edge
from plotplan.solvers.compiled.jit import kernel
from plotplan.solvers.compiled.state import Change, ProblemData, Row, State
from plotplan.solvers.problem import AXES
from plotplan.solvers.rules.access import box_of, edges_of

WEIGHT = 0.25  # so that where not all can be had, it gives way to the rules that decide what is legal


@kernel
def violation(data: ProblemData, state: State, change: Change, module: Row, frame: Row) -> float:
    """Before a nozzle on a given side, a square stays out of the access spaces of others."""
    violation = 0.0
    for room in data.pipe_rooms[module.pipe_rooms[0] : module.pipe_rooms[1]]:
        position, widest = state.positions[room.item], -math.inf
        for side in range(4):
            if room.side in (ANY_SIDE, side):
                widest = max(widest, gap_to_edge(position, frame, direction_of(position, side)))
        violation += max(0.0, room.depth - widest)
        for space in data.spaces[module.spaces[0] : module.spaces[1] if room.side != ANY_SIDE else 0]:
            owner = state.positions[space.item]
            moved = change.item_moved[room.item] or change.item_moved[space.item]
            if moved and space.item != room.item and owner.floor == position.floor:
                (x, y, _, _), (other_x, other_y, half_x, half_y) = box_of(position, room), box_of(owner, space)
                violation += max(0.0, room.depth / 2 + min(half_x - abs(x - other_x), half_y - abs(y - other_y)))
    return WEIGHT * violation


def linear(lp: Arrangement, m: int) -> None:
    module, items = lp.problem.modules[m], lp.problem.items
    for room in lp.problem.pipe_rooms[slice(*module.pipe_rooms)]:
        i, side, depth = room
        lp.at_least(lp.gap_to_edge(i, lp.edges_by_gap(i)[-1] if side == ANY_SIDE else (side + lp.turns(i)) % 4), depth)
        for space in lp.problem.spaces[slice(*module.spaces)] if side != ANY_SIDE else ():
            if (j := space.item) != i and lp.positions[j].floor == lp.positions[i].floor:
                own, its = edges_of(items[i].half, room, lp.turns(i)), edges_of(items[j].half, space, lp.turns(j))
                shift = [(sum(its[axis]) - sum(own[axis])) / 2 for axis in AXES]
                lp.keep_apart(
                    [lp.at[items[j].body][axis] - lp.at[items[i].body][axis] + shift[axis] for axis in AXES],
                    [lp.positions[j].at[axis] - lp.positions[i].at[axis] + shift[axis] for axis in AXES],
                    [(depth + its[axis][1] - its[axis][0]) / 2 for axis in AXES],
                )
