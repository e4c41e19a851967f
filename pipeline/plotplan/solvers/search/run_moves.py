"""Moves of a run: a body and those next to it along an axis. In a packed row, no single body can move alone."""

import numpy as np

from plotplan.solvers.compiled.change import touch_body
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Change, ProblemData, Row, State
from plotplan.solvers.search.chance import below, chance, either_sign, step
from plotplan.solvers.search.item_moves import long_axis, move_to_floor, upside_down


@kernel
def move_run(data: ProblemData, state: State, change: Change, body: Row) -> None:
    """The run is shifted, reversed or moved between floors, or the body hops over it."""
    module, frame, head = data.modules[body.module], state.frames[body.module], state.positions[body.items[0]]
    axis, sign = long_axis(frame), either_sign()
    length = 2 * head.half[axis] + module.min_gap
    start, end = _touch_run(data, state, change, body, axis, sign)
    kind, distance, floors = below(5), step(2 * length), below(3) - 1
    for k in range(change.counts[0]):
        i = change.items[k]
        member, position = data.bodies[data.items[i].body], state.positions[i]
        if i != member.items[0]:
            continue
        if kind == 0:
            position.at[axis] += distance
        elif kind == 1:
            position.at[axis] = start + end - position.at[axis]
        elif kind == 2:
            move_to_floor(data, state, member, position.floor + floors if floors else upside_down(data, state, member))
        elif i == body.items[0]:
            position.at[axis] = end - sign * position.half[axis]
        else:
            position.at[axis] -= sign * length


@inlined
def _touch_run(
    data: ProblemData, state: State, change: Change, body: Row, axis: int, sign: float
) -> tuple[float, float]:
    """Gives the edges at which the run starts and ends."""
    module, head, span = data.modules[body.module], state.positions[body.items[0]], data.items[body.items[0]].span
    all_floors, reach = chance(0.5), 1 + 3 * np.random.random()
    end = sign * head.at[axis] + head.half[axis]
    for b in range(module.bodies[0], module.bodies[1]):
        other = data.bodies[b]
        position, item = state.positions[other.items[0]], data.items[other.items[0]]
        room = reach * (head.half[0] + head.half[1] + item.half[0] + item.half[1] + 2 * module.min_gap) / 2
        along, across = sign * (position.at[axis] - head.at[axis]), abs(position.at[1 - axis] - head.at[1 - axis])
        if 0 <= along < room and across < room / 2 and (all_floors or -item.span < position.floor - head.floor < span):
            end = max(end, sign * position.at[axis] + position.half[axis])
            touch_body(change, other)
    return head.at[axis] - sign * head.half[axis], sign * end
