"""Moves of one or two bodies within their module. They may leave overlaps, which the annealer penalises."""

import math

import numpy as np

from plotplan.solvers.compiled.change import touch_body, touch_frame
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Change, Row, State, Tables
from plotplan.solvers.problem import FREE
from plotplan.solvers.rules.gaps import required_gap
from plotplan.solvers.search.chance import among, below, chance, either_sign, step

# A move sets `at` of a body's lowest part only; `settle` brings the others along.


@kernel
def shift(tables: Tables, state: State, change: Change, body: Row) -> None:
    spot, frame, axis = state.spots[body.parts[0]], state.frames[body.module], below(2)
    distance = step(frame.side[axis])
    spot.at[axis] += distance
    if chance(0.3):  # a diagonal keeps rectilinear distances
        spot.at[1 - axis] += distance * either_sign()
    touch_body(change, body)


@kernel
def jump(tables: Tables, state: State, change: Change, body: Row) -> None:
    """To anywhere on any floor, often against an edge or into a corner."""
    spot, frame = state.spots[body.parts[0]], state.frames[body.module]
    for axis in range(2):
        if chance(0.8):
            spot.at[axis] = frame.side[axis] * (1.6 * np.random.random() - 0.3)
    module = tables.modules[body.module]
    if module.reach > 0 and chance(0.1):  # out of a hazard's reach, taking the edge along
        axis = below(2)
        wider = on_grid(module, frame.side[axis] + module.reach * np.random.random())
        frame.side[axis] = max(frame.side[axis], min(wider, module.max_side[axis]))
        spot.at[axis] = frame.side[axis]
        touch_frame(change, body.module)
    if chance(0.6):
        change_floor(tables, state, change, body)
    if chance(0.3):
        turn(tables, state, change, body)
    touch_body(change, body)


@kernel
def abut(tables: Tables, state: State, change: Change, body: Row) -> None:
    """To a side of another part, or in line with it if they are on different floors."""
    i, j = among(body.parts), partner(tables, body)
    if chance(0.3):
        turn(tables, state, change, body)
    if chance(0.6):
        move_to_floor(
            tables, state, body, state.spots[j].floor + below(tables.parts[j].span + 2) - 1 - tables.parts[i].lift
        )
    a, b, here, there = tables.parts[i], tables.parts[j], state.spots[i], state.spots[j]
    lowest, axis = state.spots[body.parts[0]], below(2)
    gap = required_gap(tables, tables.modules[body.module], a, b, -a.span < here.floor - there.floor < b.span)
    apart = max(0.0, a.half[axis ^ here.turned] + there.half[axis] + gap)
    lowest.at[axis] = there.at[axis] + either_sign() * apart
    if chance(0.75):  # centred on it, or flush with one of its ends
        across = 1 - axis
        lowest.at[across] = there.at[across] + (below(3) - 1) * (there.half[across] - a.half[across ^ here.turned])
    touch_body(change, body)


@kernel
def swap(tables: Tables, state: State, change: Change, body: Row) -> None:
    other = tables.bodies[among(tables.modules[body.module].bodies)]
    here, there = state.spots[body.parts[0]], state.spots[other.parts[0]]
    if chance(0.9):
        for axis in range(2):
            here.at[axis], there.at[axis] = there.at[axis], here.at[axis]
    if chance(0.8):
        swap_floors(tables, state, body, other)
    if chance(0.3):
        turn(tables, state, change, body)
    if chance(0.3):
        turn(tables, state, change, other)
    touch_body(change, body)
    touch_body(change, other)


@kernel
def drag(tables: Tables, state: State, change: Change, body: Row) -> None:
    """Shifts a body together with a few of its partners, which would otherwise hold it back."""
    axis = below(2)
    distance = step(state.frames[body.module].side[axis])
    floors = int(either_sign()) if chance(0.2) else 0
    for _ in range(2 + below(3)):
        if not change.part_moved[body.parts[0]]:
            spot = state.spots[body.parts[0]]
            spot.at[axis] += distance
            move_to_floor(tables, state, body, spot.floor + floors)
            touch_body(change, body)
        body = tables.bodies[tables.parts[partner(tables, body)].body]


@kernel
def lift(tables: Tables, state: State, change: Change, body: Row) -> None:
    """Moves a body up or down together with a few that it is piped to, in whichever module they are."""
    floors = int(either_sign())
    for _ in range(2 + below(3)):
        if not change.part_moved[body.parts[0]]:
            move_to_floor(tables, state, body, state.spots[body.parts[0]].floor + floors)
            touch_body(change, body)
        links = tables.parts[among(body.parts)].links
        other = tables.parts[tables.links[among(links)].other].body if links[1] > links[0] else -1
        if other >= 0:
            body = tables.bodies[other]


@kernel
def change_floor(tables: Tables, state: State, change: Change, body: Row) -> None:
    move_to_floor(tables, state, body, tables.floors[among(body.floors)])
    touch_body(change, body)


@kernel
def turn(tables: Tables, state: State, change: Change, body: Row) -> None:
    """The whole body, or one part of a stack."""
    only = among(body.parts) if body.parts[1] - body.parts[0] > 1 and chance(0.5) else -1
    for i in range(body.parts[0], body.parts[1]):
        turns = tables.parts[i].turns
        if only < 0 or i == only:
            state.spots[i].turned = turns[0] + turns[1] - state.spots[i].turned
    touch_body(change, body)


@inlined
def partner(tables: Tables, body: Row) -> int:
    """A part of the same module; more often than not one that the body is piped to."""
    links = tables.parts[among(body.parts)].links
    if links[1] > links[0] and chance(0.6):
        other = tables.links[among(links)].other
        if tables.parts[other].module == body.module:
            return other
    return among(tables.modules[body.module].parts)


@inlined
def move_to_floor(tables: Tables, state: State, body: Row, wanted: int) -> None:
    """Or to the nearest that it may stand on."""
    floor = tables.floors[body.floors[0]]
    for k in range(body.floors[0] + 1, body.floors[1]):
        if abs(tables.floors[k] - wanted) < abs(floor - wanted):
            floor = tables.floors[k]
    for i in range(body.parts[0], body.parts[1]):
        state.spots[i].floor = floor + tables.parts[i].lift


@inlined
def upside_down(tables: Tables, state: State, body: Row) -> int:
    """The floor that the body would stand on if its module were."""
    top = tables.parts[body.parts[1] - 1]
    return tables.modules[body.module].floors - state.spots[body.parts[0]].floor - top.lift - top.span


@inlined
def swap_floors(tables: Tables, state: State, a: Row, b: Row) -> None:
    floor_a, floor_b = state.spots[a.parts[0]].floor, state.spots[b.parts[0]].floor
    move_to_floor(tables, state, a, floor_b)
    move_to_floor(tables, state, b, floor_a)


@inlined
def room_needed(tables: Tables, state: State, body: Row, axis: int) -> tuple[float, float]:
    """From the body's centre to the low edge and to the high edge."""
    low = high = 0.0
    for i in range(body.parts[0], body.parts[1]):
        part = tables.parts[i]
        half = part.half[axis ^ state.spots[i].turned]
        low, high = max(low, half + part.low_margin), max(high, half + part.high_margin[axis])
    return low, high


@inlined
def on_grid(module: Row, side: float) -> float:
    return module.side_step * math.ceil(side / module.side_step - 1e-9) if module.side_step else side


@kernel
def settle(tables: Tables, state: State, change: Change) -> None:
    """Brings moved bodies back to their pins and inside their footprint, which grows if one cannot fit."""
    for k in range(change.counts[0]):
        i = change.parts[k]
        body = tables.bodies[tables.parts[i].body]
        if i != body.parts[0]:
            continue
        frame = state.frames[body.module]
        for axis in range(2):
            low, high = room_needed(tables, state, body, axis)
            pinned = body.pin[axis] != FREE
            at = body.pin[axis] if pinned else max(low, min(state.spots[i].at[axis], frame.side[axis] - high))
            if at + high > frame.side[axis] + 1e-9:
                frame.side[axis] = on_grid(tables.modules[body.module], at + high)
                touch_frame(change, body.module)
            for j in range(body.parts[0], body.parts[1]):
                state.spots[j].at[axis] = at
