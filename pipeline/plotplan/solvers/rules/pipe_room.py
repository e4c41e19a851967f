"""Room for pipes beside an item: see `plant/pipe_room.py`.

A layout without it is legal, and a bound must hold for that too. So it has no `master`.
"""

import math
from collections.abc import Iterator
from functools import partial

from plotplan.plant.pipe_room import ANY_SIDE, ROAD_SIDE
from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.facing import direction_of, gap_to_edge
from plotplan.solvers.compiled.jit import kernel
from plotplan.solvers.compiled.state import Change, ProblemData, Row, State
from plotplan.solvers.problem import AXES, Linear, Space
from plotplan.solvers.rules.access import box_of, edges_of

WEIGHT = 0.25  # so that where not all can be had, it gives way to the rules that decide what is legal


@kernel
def violation(data: ProblemData, state: State, change: Change, module: Row, frame: Row) -> float:
    """On its side, or on the best one, a square lies within the footprint and out of the access spaces of others."""
    violation = 0.0
    for room in data.pipe_rooms[module.pipe_rooms[0] : module.pipe_rooms[1]]:
        position, least = state.positions[room.item], math.inf
        if room.side == ROAD_SIDE:
            least = max(0.0, room.depth - gap_to_edge(position, frame, 1))
        for side in range(4):
            if least and room.side in (ANY_SIDE, side):
                short = max(0.0, room.depth - gap_to_edge(position, frame, direction_of(position, side)))
                x, y, _, _ = box_of(position, side, room.depth)
                for space in data.spaces[module.spaces[0] : module.spaces[1]]:
                    owner = state.positions[space.item]
                    matters = room.side == ANY_SIDE or change.item_moved[room.item] or change.item_moved[space.item]
                    if matters and space.item != room.item and owner.floor == position.floor:
                        its_x, its_y, half_x, half_y = box_of(owner, space.side, space.depth)
                        short += max(0.0, room.depth / 2 + min(half_x - abs(x - its_x), half_y - abs(y - its_y)))
                least = min(least, short)
        violation += least
    return WEIGHT * violation


def linear(lp: Arrangement, m: int) -> None:
    for room in lp.problem.pipe_rooms[slice(*lp.problem.modules[m].pipe_rooms)]:
        if room.side == ROAD_SIDE:
            lp.at_least(lp.gap_to_edge(room.item, 1), room.depth)
            continue
        choices = [room._replace(side=side) for side in range(4) if room.side in (ANY_SIDE, side)]
        i, side, depth = room = max(choices, key=partial(_spare, lp, m))
        lp.at_least(lp.gap_to_edge(i, (side + lp.turns(i)) % 4), depth)
        for offsets, now, needed in _to_spaces(lp, m, room):
            lp.keep_apart(offsets, now, needed)


def _spare(lp: Arrangement, m: int, room: Space) -> float:
    """What the square has to spare now."""
    clear = (max(abs(now[axis]) - needed[axis] for axis in AXES) for _, now, needed in _to_spaces(lp, m, room))
    return min([lp.gaps_to_edges(room.item)[(room.side + lp.turns(room.item)) % 4] - room.depth, *clear])


def _to_spaces(lp: Arrangement, m: int, room: Space) -> Iterator[tuple[list[Linear], list[float], list[float]]]:
    """From the square to each access space on its floor, as `keep_apart` takes them."""
    i, items = room.item, lp.problem.items
    for space in lp.problem.spaces[slice(*lp.problem.modules[m].spaces)]:
        if (j := space.item) != i and lp.positions[j].floor == lp.positions[i].floor:
            own, its = edges_of(items[i].half, room, lp.turns(i)), edges_of(items[j].half, space, lp.turns(j))
            shift = [(sum(its[axis]) - sum(own[axis])) / 2 for axis in AXES]
            yield (
                [lp.at[items[j].body][axis] - lp.at[items[i].body][axis] + shift[axis] for axis in AXES],
                [lp.positions[j].at[axis] - lp.positions[i].at[axis] + shift[axis] for axis in AXES],
                [(room.depth + its[axis][1] - its[axis][0]) / 2 for axis in AXES],
            )
