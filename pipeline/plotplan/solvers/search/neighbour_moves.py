"""Moves of a body among close neighbours, which make way for it, and close up behind it."""

from plotplan.solvers.compiled.change import touch_body
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Change, ProblemData, Row, State
from plotplan.solvers.rules.gaps import required_gap
from plotplan.solvers.search.chance import among, below, chance, either_sign, step
from plotplan.solvers.search.item_moves import long_axis, move_to_floor, partner, settle, swap_floors, turn

MOST_MOVED = 9  # items
TOUCHING = 0.5  # of an item's half length: what it may stand off another and still follow it


@kernel
def shove(data: ProblemData, before: State, state: State, change: Change, body: Row) -> None:
    axis, position = long_axis(state.frames[body.module]), state.positions[body.items[0]]
    position.at[axis] += step(2 * (position.half[0] + position.half[1]))
    touch_body(change, body)
    _make_way(data, before, state, change, axis, 0)


@kernel
def insert(data: ProblemData, before: State, state: State, change: Change, body: Row) -> None:
    """Beside another body, or at one end of that one's place."""
    i, j, frame = body.items[0], _neighbour(data, state, body), state.frames[body.module]
    axis, here, there = long_axis(frame), state.positions[i], before.positions[j]
    touch_body(change, body)
    if chance(0.2):
        turn(data, state, change, body)
    if chance(0.7):
        move_to_floor(data, state, body, there.floor + (0 if chance(0.7) else int(either_sign())))
    half, gap = data.items[i].half[axis ^ here.turned], data.modules[body.module].min_gap
    here.at[axis] = there.at[axis] + either_sign() * (there.half[axis] + (half + gap if chance(0.5) else -half))
    if chance(0.7):
        here.at[1 - axis] = there.at[1 - axis] if chance(0.5) else below(2) * frame.side[1 - axis]
    settle(data, state, change, True)
    if chance(0.7):
        _close_up(data, before, state, change, i, axis, either_sign() * (2 * before.positions[i].half[axis] + gap))
    _make_way(data, before, state, change, axis, body.items[1] - body.items[0])


@kernel
def exchange(data: ProblemData, before: State, state: State, change: Change, body: Row) -> None:
    """Each of two bodies goes flush with one end of the other's place."""
    other, axis = data.bodies[data.items[_neighbour(data, state, body)].body], long_axis(state.frames[body.module])
    swap_floors(data, state, body, other)
    touch_body(change, body)
    touch_body(change, other)
    placed = change.counts[0]
    for i, j in ((body.items[0], other.items[0]), (other.items[0], body.items[0])):
        here, there, sign = state.positions[i], before.positions[j], either_sign()
        if chance(0.15):
            turn(data, state, change, data.bodies[data.items[i].body])
        longer = data.items[i].half[axis ^ here.turned] - there.half[axis]
        here.at[axis], here.at[1 - axis] = there.at[axis] + sign * longer, there.at[1 - axis]
        if longer < 0 and chance(0.7):
            _close_up(data, before, state, change, j, axis, -2 * sign * longer)
    settle(data, state, change, True)
    _make_way(data, before, state, change, axis, placed)


@kernel
def _make_way(data: ProblemData, before: State, state: State, change: Change, axis: int, placed: int) -> None:
    """Each item that has moved pushes those that it overlaps. The first few were `placed`, and came from no side."""
    k, across = 0, 1 - axis
    while k < change.counts[0] < MOST_MOVED:
        i = change.items[k]
        a, here, module = data.items[i], state.positions[i], data.modules[data.items[i].module]
        origin = here.at[axis] if k < placed else before.positions[i].at[axis]
        half, foot = a.half[axis ^ here.turned], here.floor * module.floor_height
        top, reach = foot + (a.span - 0.5) * module.floor_height, half + module.min_gap + 2 * a.clearance
        for j in range(module.items[0], module.items[1]):
            there = before.positions[j]
            near = abs(there.at[axis] - here.at[axis]) < reach + there.half[axis]
            if near & (there.foot < top) & (foot <= there.top) and not change.item_moved[j]:
                gap, sign = required_gap(data, module, a, data.items[j], True), 1 if there.at[axis] > origin else -1
                clear, aside = half + gap + there.half[axis], abs(here.at[across] - there.at[across]) + 1e-6
                in_the_way = aside < a.half[across ^ here.turned] + gap + there.half[across]
                if in_the_way and sign * (there.at[axis] - here.at[axis]) + 1e-6 < clear:
                    _move_along(data, state, change, j, axis, here.at[axis] + sign * clear)
        k += 1


@kernel
def _close_up(
    data: ProblemData, before: State, state: State, change: Change, i: int, axis: int, distance: float
) -> None:
    """The chain of items that stood against item i, on the side that `distance` points to, comes that much nearer."""
    module, sign = data.modules[data.items[i].module], 1.0 if distance > 0 else -1.0
    while i >= 0 and change.counts[0] < MOST_MOVED:
        a, here, i = data.items[i], before.positions[i], -1
        gap = module.min_gap + 2 * a.clearance
        for j in range(module.items[0], module.items[1]):
            there = before.positions[j]
            room = sign * (there.at[axis] - here.at[axis]) - here.half[axis] - there.half[axis]
            touches = (room > -1e-6) & (room < gap + TOUCHING * there.half[axis])
            if touches & (there.foot <= here.top) & (here.foot <= there.top) and not change.item_moved[j]:
                i = j
        if i >= 0:
            _move_along(data, state, change, i, axis, before.positions[i].at[axis] - distance)


@inlined
def _move_along(data: ProblemData, state: State, change: Change, i: int, axis: int, at: float) -> None:
    body = data.bodies[data.items[i].body]
    for j in range(body.items[0], body.items[1]):
        state.positions[j].at[axis] = at
    touch_body(change, body)


@kernel
def _neighbour(data: ProblemData, state: State, body: Row) -> int:
    """A partner, or the nearest of a few items."""
    nearest, least, here = partner(data, body), 1e300, state.positions[body.items[0]]
    for _ in range(4 * below(2)):
        j = among(data.modules[body.module].items)
        distance = abs(state.positions[j].at[0] - here.at[0]) + abs(state.positions[j].at[1] - here.at[1])
        if 0 < distance < least:
            nearest, least = j, distance
    return nearest
