"""Moves that reshape a module's footprint, or rearrange all that is in it."""

import math

import numpy as np

from plotplan.solvers.compiled.change import touch_body, touch_frame, touch_whole_module
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Change, ProblemData, Row, State
from plotplan.solvers.problem import FREE
from plotplan.solvers.search.chance import below, chance, either_sign, step
from plotplan.solvers.search.item_moves import move_to_floor, on_grid, room_needed, upside_down


@kernel
def move_edge(data: ProblemData, state: State, change: Change, m: int) -> None:
    """The high edge moves out or in, pushing what it meets."""
    module, frame, axis = data.modules[m], state.frames[m], below(2)
    _resize(module, frame, axis, step(frame.side[axis] / 3))
    touch_frame(change, m)
    for b in range(module.bodies[0], module.bodies[1]):
        body = data.bodies[b]
        if state.positions[body.items[0]].at[axis] + room_needed(data, state, body, axis)[1] > frame.side[axis]:
            touch_body(change, body)


@kernel
def stretch(data: ProblemData, state: State, change: Change, m: int) -> None:
    """Inserts or removes a slice of the footprint: everything beyond a line moves with the edge."""
    module, frame, axis = data.modules[m], state.frames[m], below(2)
    line = frame.side[axis] * (1.2 * np.random.random() - 0.2)
    growth = _resize(module, frame, axis, step(frame.side[axis] / 3))
    for i in range(module.items[0], module.items[1]):
        if state.positions[i].at[axis] > line:
            state.positions[i].at[axis] += growth
    _hold_any_edge(frame, axis, growth)
    touch_whole_module(data, change, m)


@kernel
def reshape(data: ProblemData, state: State, change: Change, m: int) -> None:
    """Longer and narrower, or the reverse, at about the same area."""
    module, frame = data.modules[m], state.frames[m]
    factor = 1 + step(0.5)
    for axis in range(2):
        before = frame.side[axis]
        growth = _resize(module, frame, axis, before * ((1 / factor if axis else factor) - 1))
        for i in range(module.items[0], module.items[1]):
            state.positions[i].at[axis] *= frame.side[axis] / before
        _hold_any_edge(frame, axis, growth)
    touch_whole_module(data, change, m)


@kernel
def reflect(data: ProblemData, state: State, change: Change, m: int) -> None:
    """Mirrors the bodies on one side of a line, on one floor or on all."""
    module, frame, axis, cut_axis = data.modules[m], state.frames[m], below(2), below(2)
    low, high, line = 0.0, frame.side[cut_axis], frame.side[cut_axis] * np.random.random()
    if chance(0.7):
        low, high = (low, line) if chance(0.5) else (line, high)
    twice_centre = low + high if axis == cut_axis else frame.side[axis]
    floor = below(module.floors) if chance(0.5) else -1
    for b in range(module.bodies[0], module.bodies[1]):
        body = data.bodies[b]
        position = state.positions[body.items[0]]
        if low <= position.at[cut_axis] <= high and (floor < 0 or position.floor == floor):
            mirror(data, state, body, axis, twice_centre)
            touch_body(change, body)


@inlined
def mirror(data: ProblemData, state: State, body: Row, axis: int, twice_centre: float) -> None:
    for i in range(body.items[0], body.items[1]):
        position, flips = state.positions[i], data.items[i].flips
        position.at[axis] = twice_centre - position.at[axis]
        position.flipped ^= (flips[1] - flips[0]) * (position.turned == axis)


@kernel
def shuffle_floors(data: ProblemData, state: State, change: Change, m: int) -> None:
    """Turns the module upside down, moves everything by a floor, or exchanges two floors."""
    module, kind, by = data.modules[m], below(3), int(either_sign())
    first, second = below(module.floors), below(module.floors)
    for b in range(module.bodies[0], module.bodies[1]):
        body = data.bodies[b]
        floor = state.positions[body.items[0]].floor
        if kind == 0:
            floor = upside_down(data, state, body)
        elif kind == 1:
            floor += by
        elif floor in (first, second):
            floor = first + second - floor
        move_to_floor(data, state, body, floor)
        touch_body(change, body)


@kernel
def transpose(data: ProblemData, state: State, change: Change, m: int) -> None:
    """Exchanges x and y, which matters where a strip, limit or keep-out tells them apart."""
    module, frame = data.modules[m], state.frames[m]
    length, width = frame.side[0], frame.side[1]
    _resize(module, frame, 0, width - module.strip - length)
    _resize(module, frame, 1, length + module.strip - width)
    for i in range(module.items[0], module.items[1]):
        position, turns = state.positions[i], data.items[i].turns
        position.at[0], position.at[1] = position.at[1], position.at[0]
        position.turned ^= turns[1] - turns[0]
    touch_whole_module(data, change, m)


@kernel
def refit(data: ProblemData, before: State, state: State, change: Change, m: int) -> None:
    """An edge follows the body that is outermost there, if that has moved or sticks out. On the site no body moves."""
    module, frame = data.modules[m], state.frames[m]
    for axis in range(2):
        (old_low, old_high), (low, high) = extent(data, before, module, axis), extent(data, state, module, axis)
        low = low if low < -1e-9 or abs(low - old_low) > 1e-9 else 0.0
        high = high if high > frame.side[axis] + 1e-9 or abs(high - old_high) > 1e-9 else frame.side[axis]
        for body in data.bodies[module.bodies[0] : module.bodies[1]]:
            low = low if body.pin[axis] == FREE else 0.0  # `at` is measured from that edge
        low = -on_grid(module, -low)
        side = on_grid(module, high - low)
        if side > 0 and (low or abs(side - frame.side[axis]) > 1e-9):
            frame.side[axis] = side
            frame.origin[axis ^ frame.swap] += frame.sign[axis ^ frame.swap] * low
            for i in range(module.items[0], module.items[1]):
                state.positions[i].at[axis] -= low
            touch_whole_module(data, change, m)


@kernel
def extent(data: ProblemData, state: State, module: Row, axis: int) -> tuple[float, float]:
    """The edges that its bodies ask for."""
    low, high = math.inf, -math.inf
    for body in data.bodies[module.bodies[0] : module.bodies[1]]:
        at, room = state.positions[body.items[0]].at[axis], room_needed(data, state, body, axis)
        low, high = min(low, at - room[0]), max(high, at + room[1])
    return low, high


@inlined
def _resize(module: Row, frame: Row, axis: int, growth: float) -> float:
    before = frame.side[axis]
    if module.side_step and growth < 0:
        growth -= module.side_step * 0.999  # or rounding up would undo it
    frame.side[axis] = min(on_grid(module, max(before + growth, before / 4)), module.max_side[axis])
    return frame.side[axis] - before


@inlined
def _hold_any_edge(frame: Row, axis: int, growth: float) -> None:
    """On the site, either the low edge or the high edge stays where it was."""
    if chance(0.5):
        frame.origin[axis ^ frame.swap] -= frame.sign[axis ^ frame.swap] * growth
