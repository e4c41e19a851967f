"""Moves of whole modules on the site."""

import numpy as np

from plotplan.solvers.compiled.change import touch_carried, touch_whole_module
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Change, ProblemData, Row, State
from plotplan.solvers.problem import FREE, PUSHED
from plotplan.solvers.rules.gaps import site_gap
from plotplan.solvers.search.chance import among, below, chance, either_sign, step


@kernel
def slide(data: ProblemData, state: State, change: Change, m: int) -> None:
    frame, axis = state.frames[m], below(2)
    frame.origin[axis] += step(2 * frame.site_half[axis])
    touch_carried(data, change, m)


@kernel
def spin(data: ProblemData, state: State, change: Change, m: int) -> None:
    """Mirrors or turns a module about its centre."""
    frame = state.frames[m]
    reorient(frame)
    put_frame(frame, frame.site[0], frame.site[1])
    touch_carried(data, change, m)


@kernel
def dock(data: ProblemData, state: State, change: Change, m: int) -> None:
    """To a side of another module, centred on it or flush with one of its ends."""
    links = data.items[among(data.modules[m].items)].links
    n = data.items[data.links[among(links)].other].module if links[1] > links[0] else m
    n = data.items[below(len(data.items))].module if n == m else n
    frame, other, axis = state.frames[m], state.frames[n], below(2)
    reorient(frame)
    half_along, half_across = frame.side[axis ^ frame.swap] / 2, frame.side[1 ^ axis ^ frame.swap] / 2
    along = other.site[axis] + either_sign() * (half_along + other.site_half[axis] + data.modules[n].footprint_gap)
    across = other.site[1 - axis] + (below(3) - 1) * (other.site_half[1 - axis] - half_across)
    put_frame(frame, across if axis else along, along if axis else across)
    touch_carried(data, change, m)


@kernel
def trade(data: ProblemData, state: State, change: Change, m: int) -> None:
    """Two modules exchange places."""
    n = below(data.settings[0].movers)
    a, b = state.frames[m], state.frames[n]
    reorient(a)
    reorient(b)
    put_frame(a, b.site[0], b.site[1])
    put_frame(b, a.site[0], a.site[1])
    touch_whole_module(data, change, m)
    touch_whole_module(data, change, n)


@kernel
def reverse(data: ProblemData, state: State, change: Change, m: int) -> None:
    """Mirrors the block of modules from this one to another, or only reverses their order. A full row stays legal."""
    a, b, axis, mirrored = state.frames[m], state.frames[below(data.settings[0].movers)], below(2), chance(0.5)
    (low, high), (side, other_side) = _span(a, b, axis), _span(a, b, 1 - axis)
    for n in range(data.settings[0].movers):
        frame = state.frames[n]
        if low < frame.site[axis] < high and side < frame.site[1 - axis] < other_side:
            frame.sign[axis] *= -1 if mirrored else either_sign()
            frame.origin[axis] = low + high - frame.site[axis] - frame.sign[axis] * frame.site_half[axis]
            touch_whole_module(data, change, n)


@kernel
def push(data: ProblemData, state: State, change: Change, m: int, resized: bool) -> None:
    """Moves all that lies ahead of a module: by any distance, or by as much as the module has just grown."""
    frame, settings, axis = state.frames[m], data.settings[0], below(2)
    if resized:
        axis = int(frame.side[frame.swap] == 2 * frame.site_half[0])
    elif settings.push_axis >= 0 and chance(0.7):
        axis = settings.push_axis
    way, half = 1.0 if axis == settings.push_axis else either_sign(), frame.side[axis ^ frame.swap] / 2
    distance = 2 * (half - frame.site_half[axis]) if resized else step(half)
    if resized:  # its rear edge stays
        frame.origin[axis] = frame.site[axis] + way * distance / 2 - frame.sign[axis] * half
    in_lane_only = axis != settings.push_axis and chance(0.5)
    for n in range(len(data.modules)):
        other = state.frames[n]
        if n < settings.movers:
            aside = abs(other.site[1 - axis] - frame.site[1 - axis]) - other.site_half[1 - axis]
            in_lane = aside < frame.site_half[1 - axis] + settings.module_gap
            pushed = way * (other.site[axis] - frame.site[axis]) > frame.site_half[axis]
            pushed &= (in_lane or not in_lane_only) and data.modules[n].corner[axis] == FREE
        else:
            pushed = data.modules[n].role == PUSHED and axis == settings.push_axis
        if pushed:
            other.origin[axis] += way * distance
            if change.module_touched[n]:  # a repeat, whose inside has changed too
                touch_whole_module(data, change, n)
            else:
                touch_carried(data, change, n)


@kernel
def leap(data: ProblemData, state: State, change: Change, m: int) -> None:
    """To anywhere: over a road, or into another corner of the fence."""
    reorient(state.frames[m])
    put_frame(state.frames[m], _anywhere(data.settings[0], 0), _anywhere(data.settings[0], 1))
    touch_carried(data, change, m)


@kernel
def convoy(data: ProblemData, state: State, change: Change, m: int) -> None:
    """Shifts a module and those around it as one, since their lines would hold back any that went alone."""
    settings, frame, axis = data.settings[0], state.frames[m], below(2)
    room = settings.area_high[axis] - settings.area_low[axis]
    reach, along, across = room * np.random.random() ** 2, step(room), step(room) * chance(0.3)
    if chance(0.2):
        along, across = (
            _anywhere(settings, axis) - frame.site[axis],
            _anywhere(settings, 1 - axis) - frame.site[1 - axis],
        )
    for n in range(settings.movers):
        corner = data.modules[n].corner
        if site_gap(frame, state.frames[n]) < settings.module_gap + reach and min(corner[0], corner[1]) == FREE:
            state.frames[n].origin[axis] += along
            state.frames[n].origin[1 - axis] += across
            touch_carried(data, change, n)


@inlined
def _anywhere(settings: Row, axis: int) -> float:
    return settings.area_low[axis] + (settings.area_high[axis] - settings.area_low[axis]) * np.random.random()


@inlined
def _span(a: Row, b: Row, axis: int) -> tuple[float, float]:
    low = min(a.site[axis] - a.site_half[axis], b.site[axis] - b.site_half[axis])
    return low, max(a.site[axis] + a.site_half[axis], b.site[axis] + b.site_half[axis])


@inlined
def reorient(frame: Row) -> None:
    frame.sign[0], frame.sign[1] = either_sign(), either_sign()
    if chance(0.4):
        frame.swap ^= 1


@inlined
def put_frame(frame: Row, x: float, y: float) -> None:
    """With its centre at (x, y)."""
    frame.origin[0] = x - frame.sign[0] * frame.side[frame.swap] / 2
    frame.origin[1] = y - frame.sign[1] * frame.side[1 - frame.swap] / 2
