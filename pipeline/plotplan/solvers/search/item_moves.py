"""Moves of one or two bodies within their module. They may leave overlaps, which the annealer penalises."""

import math

import numpy as np

from plotplan.solvers.compiled.change import touch_body, touch_frame
from plotplan.solvers.compiled.facing import depth_towards
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Change, ProblemData, Row, State
from plotplan.solvers.problem import FREE
from plotplan.solvers.rules import open_above
from plotplan.solvers.rules.gaps import required_gap
from plotplan.solvers.rules.site_pins import pin_of
from plotplan.solvers.search.chance import among, below, chance, either_sign, step

# A move sets `at` of a body's lowest item only; `settle` brings the others along.


@kernel
def shift(data: ProblemData, state: State, change: Change, body: Row) -> None:
    position, frame, axis = state.positions[body.items[0]], state.frames[body.module], below(2)
    distance = step(frame.side[axis])
    position.at[axis] += distance
    if chance(0.3):  # a diagonal keeps rectilinear distances
        position.at[1 - axis] += distance * either_sign()
    touch_body(change, body)


@kernel
def jump(data: ProblemData, state: State, change: Change, body: Row) -> None:
    """To anywhere on any floor, often against an edge or into a corner."""
    position, frame = state.positions[body.items[0]], state.frames[body.module]
    for axis in range(2):
        if chance(0.8):
            position.at[axis] = frame.side[axis] * (1.6 * np.random.random() - 0.3)
    module = data.modules[body.module]
    if module.reach > 0 and chance(0.1):  # out of a hazard's reach, taking the edge along
        axis = below(2)
        wider = on_grid(module, frame.side[axis] + module.reach * np.random.random())
        frame.side[axis] = max(frame.side[axis], min(wider, module.max_side[axis]))
        position.at[axis] = frame.side[axis]
        touch_frame(change, body.module)
    if chance(0.6):
        change_floor(data, state, change, body)
    if chance(0.3):
        turn(data, state, change, body)
    touch_body(change, body)


@kernel
def abut(data: ProblemData, state: State, change: Change, body: Row) -> None:
    """To a side of another item, or in line with it if they are on different floors."""
    i, j = among(body.items), partner(data, body)
    if chance(0.3):
        turn(data, state, change, body)
    if chance(0.6):
        move_to_floor(
            data, state, body, state.positions[j].floor + below(data.items[j].span + 2) - 1 - data.items[i].lift
        )
    a, b, here, there = data.items[i], data.items[j], state.positions[i], state.positions[j]
    lowest, axis = state.positions[body.items[0]], below(2)
    gap = required_gap(data, data.modules[body.module], a, b, -a.span < here.floor - there.floor < b.span)
    sign = either_sign()
    if needs_further_gaps(data.modules[body.module]):
        gap = max(gap, further_gap(data, state, j, i, axis + 2 * (sign < 0)))
    lowest.at[axis] = there.at[axis] + sign * max(0.0, a.half[axis ^ here.turned] + there.half[axis] + gap)
    if chance(0.75):  # centred on it, or flush with one of its ends
        across = 1 - axis
        lowest.at[across] = there.at[across] + (below(3) - 1) * (there.half[across] - a.half[across ^ here.turned])
    touch_body(change, body)


@kernel
def swap(data: ProblemData, state: State, change: Change, body: Row) -> None:
    other = data.bodies[among(data.modules[body.module].bodies)]
    here, there = state.positions[body.items[0]], state.positions[other.items[0]]
    if chance(0.9):
        for axis in range(2):
            here.at[axis], there.at[axis] = there.at[axis], here.at[axis]
    if chance(0.8):
        swap_floors(data, state, body, other)
    if chance(0.3):
        turn(data, state, change, body)
    if chance(0.3):
        turn(data, state, change, other)
    touch_body(change, body)
    touch_body(change, other)


@kernel
def drag(data: ProblemData, state: State, change: Change, body: Row) -> None:
    """Shifts a body together with a few of its partners, which would otherwise hold it back."""
    axis = below(2)
    distance = step(state.frames[body.module].side[axis])
    floors = int(either_sign()) if chance(0.2) else 0
    for _ in range(2 + below(3)):
        if not change.item_moved[body.items[0]]:
            position = state.positions[body.items[0]]
            position.at[axis] += distance
            move_to_floor(data, state, body, position.floor + floors)
            touch_body(change, body)
        body = data.bodies[data.items[partner(data, body)].body]


@kernel
def lift(data: ProblemData, state: State, change: Change, body: Row) -> None:
    """Moves a body up or down together with a few that it is piped to, in whichever module they are."""
    floors = int(either_sign())
    for _ in range(2 + below(3)):
        if not change.item_moved[body.items[0]]:
            move_to_floor(data, state, body, state.positions[body.items[0]].floor + floors)
            touch_body(change, body)
        links = data.items[among(body.items)].links
        other = data.items[data.links[among(links)].other].body if links[1] > links[0] else -1
        if other >= 0:
            body = data.bodies[other]


@kernel
def change_floor(data: ProblemData, state: State, change: Change, body: Row) -> None:
    move_to_floor(data, state, body, data.floors[among(body.floors)])
    touch_body(change, body)


@kernel
def turn(data: ProblemData, state: State, change: Change, body: Row) -> None:
    """The whole body, or one item of a stack."""
    only = among(body.items) if body.items[1] - body.items[0] > 1 and chance(0.5) else -1
    for i in range(body.items[0], body.items[1]):
        item, position = data.items[i], state.positions[i]
        if only < 0 or i == only:
            quarters = 1 + below(3) if item.flips[1] > item.flips[0] else 1
            position.turned ^= quarters & item.turns[1] - item.turns[0]
            position.flipped ^= quarters >> 1
    touch_body(change, body)


@inlined
def long_axis(frame: Row) -> int:
    """More often than the short one."""
    return int(chance(frame.side[1] / (frame.side[0] + frame.side[1])))


@inlined
def partner(data: ProblemData, body: Row) -> int:
    """An item of the same module; more often than not one that the body is piped to."""
    links = data.items[among(body.items)].links
    if links[1] > links[0] and chance(0.6):
        other = data.links[among(links)].other
        if data.items[other].module == body.module:
            return other
    return among(data.modules[body.module].items)


@inlined
def move_to_floor(data: ProblemData, state: State, body: Row, wanted: int) -> None:
    """Or to the nearest that it may stand on."""
    floor = data.floors[body.floors[0]]
    for k in range(body.floors[0] + 1, body.floors[1]):
        if abs(data.floors[k] - wanted) < abs(floor - wanted):
            floor = data.floors[k]
    for i in range(body.items[0], body.items[1]):
        state.positions[i].floor = floor + data.items[i].lift


@inlined
def upside_down(data: ProblemData, state: State, body: Row) -> int:
    """The floor that the body would stand on if its module were."""
    top = data.items[body.items[1] - 1]
    return data.modules[body.module].floors - state.positions[body.items[0]].floor - top.lift - top.span


@inlined
def swap_floors(data: ProblemData, state: State, a: Row, b: Row) -> None:
    floor_a, floor_b = state.positions[a.items[0]].floor, state.positions[b.items[0]].floor
    move_to_floor(data, state, a, floor_b)
    move_to_floor(data, state, b, floor_a)


@inlined
def room_needed(data: ProblemData, state: State, body: Row, axis: int) -> tuple[float, float]:
    """From the body's centre to the low edge and to the high edge."""
    low = high = 0.0
    for i in range(body.items[0], body.items[1]):
        item = data.items[i]
        half = item.half[axis ^ state.positions[i].turned]
        low, high = max(low, half + item.low_margin), max(high, half + item.high_margin[axis])
        if item.spaces[1] > item.spaces[0]:
            half -= data.modules[body.module].beyond
            low = max(low, half + depth_towards(data, item, state.positions[i], axis + 2))
            high = max(high, half + depth_towards(data, item, state.positions[i], axis))
    return low, high


@inlined
def needs_further_gaps(module: Row) -> bool:
    return module.has_open_above or module.spaces[1] > module.spaces[0]


@kernel
def further_gap(data: ProblemData, state: State, i: int, j: int, direction: int) -> float:
    """What access and open sky ask between item i and item j, if that stands squarely in this direction from it."""
    a, b, here, there = data.items[i], data.items[j], state.positions[i], state.positions[j]
    gap = 0.0 if open_above.applies(a, here, b, there) else -math.inf
    if 0 <= here.floor - there.floor < b.span:
        gap = max(gap, depth_towards(data, a, here, direction))
    if 0 <= there.floor - here.floor < a.span:
        gap = max(gap, depth_towards(data, b, there, direction ^ 2))
    return gap


@inlined
def on_grid(module: Row, side: float) -> float:
    return module.side_step * math.ceil(side / module.side_step - 1e-9) if module.side_step else side


@kernel
def settle(data: ProblemData, state: State, change: Change, confined: bool) -> None:
    """Brings moved bodies back to their pins; and if `confined`, into their footprint, which grows if need be."""
    for k in range(change.counts[0]):
        i = change.items[k]
        body = data.bodies[data.items[i].body]
        if i != body.items[0]:
            continue
        frame = state.frames[body.module]
        if confined:
            _turn_to_fit(data, state, body, frame)
        for axis in range(2):
            low, high = room_needed(data, state, body, axis)
            at, pin = state.positions[i].at[axis], pin_of(body, frame, axis)
            at = pin if pin != FREE else max(low, min(at, frame.side[axis] - high)) if confined else at
            if confined and at + high > frame.side[axis] + 1e-9:
                frame.side[axis] = on_grid(data.modules[body.module], at + high)
                touch_frame(change, body.module)
            for j in range(body.items[0], body.items[1]):
                state.positions[j].at[axis] = at


@inlined
def _turn_to_fit(data: ProblemData, state: State, body: Row, frame: Row) -> None:
    """Or a single item that lay across a long module would keep it from narrowing."""
    narrow = int(frame.side[1] < frame.side[0])
    for i in range(body.items[0], body.items[1]):
        item, position = data.items[i], state.positions[i]
        across, along = item.half[narrow ^ position.turned], item.half[1 ^ narrow ^ position.turned]
        if across > along and 2 * (across + item.low_margin) > frame.side[narrow] + 1e-9 and chance(0.9):
            position.turned ^= item.turns[1] - item.turns[0]
