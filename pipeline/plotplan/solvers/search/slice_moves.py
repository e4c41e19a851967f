"""Moves that change the order of things along a module, and then space them out anew wherever neighbours have changed.

Hazards string a module out. Each stands at just the right distance from the next, so a change of order that kept the
old distances would hardly ever pay.
"""

import numpy as np

from plotplan.solvers.compiled.change import touch_whole_module
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Change, ProblemData, Records, Row, State
from plotplan.solvers.search.chance import among, below, chance, either_sign
from plotplan.solvers.search.item_moves import (
    change_floor,
    long_axis,
    move_to_floor,
    on_grid,
    room_needed,
    swap_floors,
    turn,
    upside_down,
)
from plotplan.solvers.search.module_moves import extent, mirror
from plotplan.solvers.search.spacing_out import space_out

BESIDE = 1e-3  # metres from a centre
Lines = tuple[float, float, float, float]


@kernel
def exchange_slices(data: ProblemData, state: State, change: Change, forces: Records, m: int) -> None:
    """Two slices change places, and each may be mirrored or turned upside down. One may be empty."""
    module, frame = data.modules[m], state.frames[m]
    axis, kind = long_axis(frame), below(6)
    a, b, c, d = _sorted(
        (
            _cut(data, state, m, axis),
            _cut(data, state, m, axis),
            _cut(data, state, m, axis),
            _cut(data, state, m, axis),
        )
    )
    if kind < 2:
        b, c, d = (b, b, b) if kind else (d, d, d)
    elif kind < 5:
        c = b
    for low, high in ((a, b), (c, d)):
        reversed_, mirrored, overturned = chance(0.5), chance(0.5), chance(0.5)
        for body in data.bodies[module.bodies[0] : module.bodies[1]]:
            if low < state.positions[body.items[0]].at[axis] <= high:
                if reversed_:
                    mirror(data, state, body, axis, low + high)
                if mirrored:
                    mirror(data, state, body, 1 - axis, frame.side[1 - axis])
                if overturned:
                    move_to_floor(data, state, body, upside_down(data, state, body))
    for i in range(module.items[0], module.items[1]):
        at = state.positions[i].at[axis]
        state.positions[i].at[axis] += (a < at <= d) * (d - b if at <= b else a + d - b - c if at <= c else a - c)
    _respace(data, state, change, forces, m, axis, (a, a + d - c, a + d - b, d))


@kernel
def relocate(data: ProblemData, state: State, change: Change, forces: Records, m: int) -> None:
    """A body, most often a hazard, goes beside another, trades places with it, or only changes its floor and side."""
    kind, body, other = below(7), _mostly_a_hazard(data, m), _mostly_a_hazard(data, m)
    axis, here, there = long_axis(state.frames[m]), state.positions[body.items[0]], state.positions[other.items[0]]
    left, x, y = here.at[axis], here.at[axis], here.at[1 - axis]
    if kind < 2:
        _put(data, state, body, axis, there.at[axis], there.at[1 - axis])
        _put(data, state, other, axis, x, y)
        swap_floors(data, state, body, other)
    elif kind < 5:
        if chance(0.7):
            change_floor(data, state, change, body)
        if chance(0.2):
            turn(data, state, change, body)
        x = there.at[axis] + either_sign() * there.half[axis] if kind < 4 else x
        _put(data, state, body, axis, x, below(2) * state.frames[m].side[1 - axis] if chance(0.7) else y)
    lines = left - BESIDE, left + BESIDE * (1 if kind < 2 else -1), here.at[axis] - BESIDE, here.at[axis] + BESIDE
    _respace(data, state, change, forces, m, axis, _sorted(lines))


@kernel
def _respace(data: ProblemData, state: State, change: Change, forces: Records, m: int, axis: int, lines: Lines) -> None:
    """At each of these, which are in order. The footprint's ends then follow."""
    module, shifted, last = data.modules[m], 0.0, -np.inf
    for line in lines:
        if line > last + BESIDE / 2:
            shifted, last = shifted + space_out(data, state, forces, m, axis, line + shifted), line
    low, high = extent(data, state, module, axis)
    state.frames[m].side[axis] = min(on_grid(module, high - low), module.max_side[axis])
    for i in range(module.items[0], module.items[1]):
        state.positions[i].at[axis] -= low
    touch_whole_module(data, change, m)


@kernel
def _put(data: ProblemData, state: State, body: Row, axis: int, along: float, across: float) -> None:
    low, high = room_needed(data, state, body, 1 - axis)
    across = max(low, min(across, state.frames[body.module].side[1 - axis] - high))
    for i in range(body.items[0], body.items[1]):
        state.positions[i].at[axis], state.positions[i].at[1 - axis] = along, across


@kernel
def _cut(data: ProblemData, state: State, m: int, axis: int) -> float:
    """Anywhere, or at the edge of an item."""
    if chance(0.7):
        return state.frames[m].side[axis] * min(1.0, max(0.0, 1.2 * np.random.random() - 0.1))
    position = state.positions[among(data.modules[m].items)]
    return position.at[axis] + either_sign() * position.half[axis]


@kernel
def _mostly_a_hazard(data: ProblemData, m: int) -> Row:
    hazards = data.modules[m].hazards
    i = data.hazards[among(hazards)] if hazards[1] > hazards[0] and chance(0.7) else among(data.modules[m].items)
    return data.bodies[data.items[i].body]


@inlined
def _sorted(lines: Lines) -> Lines:
    a, b, c, d = min(lines[0], lines[1]), max(lines[0], lines[1]), min(lines[2], lines[3]), max(lines[2], lines[3])
    second, third = max(a, c), min(b, d)
    return min(a, c), min(second, third), max(second, third), max(b, d)
