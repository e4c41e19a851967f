"""Moves on a sequence pair (Murata et al. 1996), which stands for a packing without overlap.

It packs a lone module. A body that comes before another in both sequences lies at lower x; one that comes before it
in the first sequence only lies at lower y.
"""

from typing import NamedTuple

from plotplan.solvers.compiled.change import touch_body, touch_frame
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.references import by_reference
from plotplan.solvers.compiled.state import Change, ProblemData, Records, State
from plotplan.solvers.problem import FREE
from plotplan.solvers.rules.free_area import free_area_width
from plotplan.solvers.rules.gaps import required_gap
from plotplan.solvers.search.chance import below, chance
from plotplan.solvers.search.item_moves import (
    change_floor,
    further_gap,
    needs_further_gaps,
    on_grid,
    room_needed,
    swap_floors,
    turn,
)


@by_reference
class Packing(NamedTuple):
    places: Records  # [sequence, body]: the body's place in that sequence
    kept: Records  # `places` before the move
    order: Records  # scratch: the bodies in the order of the first sequence


@kernel
def repack(data: ProblemData, state: State, change: Change, packing: Packing) -> None:
    a, b, kind = below(len(data.bodies)), below(len(data.bodies)), below(10)
    if kind < 3:
        _exchange(packing.places[0], a, b)
        _exchange(packing.places[1], a, b)
        swap_floors(data, state, data.bodies[a], data.bodies[b])
        touch_body(change, data.bodies[a])
        touch_body(change, data.bodies[b])
    elif kind < 5:
        _exchange(packing.places[below(2)], a, b)
    elif kind < 7:
        _reinsert(packing.places[0], a, b)
        _reinsert(packing.places[1], a, b)
    elif kind < 8:
        _reinsert(packing.places[below(2)], a, b)
    if kind >= 8 or chance(0.3):
        if data.modules[0].floors > 1 and chance(0.5):
            change_floor(data, state, change, data.bodies[a])
        else:
            turn(data, state, change, data.bodies[a])


@inlined
def _exchange(places: Records, a: int, b: int) -> None:
    places[a], places[b] = places[b], places[a]


@inlined
def _reinsert(places: Records, body: int, beside: int) -> None:
    old, new = places[body], places[beside]
    for other in range(len(places)):
        places[other] += (new <= places[other] < old) - (old < places[other] <= new)
    places[body] = new


@kernel
def unpack(data: ProblemData, state: State, change: Change, packing: Packing) -> None:
    """Puts every body as low in x and y as the sequences allow."""
    for b in range(len(packing.order)):
        packing.order[packing.places[0, b]] = b
    module, frame = data.modules[0], state.frames[0]
    length = width = 0.0
    for k in range(len(packing.order)):
        body = data.bodies[packing.order[k]]
        (x, beyond_x), (y, beyond_y) = room_needed(data, state, body, 0), room_needed(data, state, body, 1)
        for i in range(body.items[0], body.items[1]):
            x, y = _clear_of_earlier(data, state, packing, k, i, x, y)
        x = x if body.pin[0] == FREE else body.pin[0]
        y = y if body.pin[1] == FREE else body.pin[1]
        for i in range(body.items[0], body.items[1]):
            position = state.positions[i]
            if position.at[0] != x or position.at[1] != y:
                position.at[0], position.at[1] = x, y
                touch_body(change, body)
        length, width = max(length, x + beyond_x), max(width, y + beyond_y)
    frame.side[0] = on_grid(module, length)
    frame.side[1] = on_grid(module, max(width, free_area_width(data, state, module, frame.side[0])))
    touch_frame(change, 0)


@inlined
def _clear_of_earlier(
    data: ProblemData, state: State, packing: Packing, k: int, i: int, x: float, y: float
) -> tuple[float, float]:
    """The lowest centre, from (x, y) on, at which item `i` clears the first `k` bodies."""
    a, here = data.items[i], state.positions[i]
    for earlier in range(k):
        other = packing.order[earlier]
        axis = int(packing.places[1, other] > packing.places[1, a.body])
        items = data.bodies[other].items
        for j in range(items[0], items[1]):
            b, there = data.items[j], state.positions[j]
            gap = required_gap(data, data.modules[0], a, b, -a.span < here.floor - there.floor < b.span)
            if needs_further_gaps(data.modules[0]):
                gap = max(gap, further_gap(data, state, j, i, axis))
            clear = max(0.0, there.at[axis] + b.half[axis ^ there.turned] + gap + a.half[axis ^ here.turned])
            x, y = max(x, clear * (1 - axis)), max(y, clear * axis)  # a branch here would be mispredicted
    return x, y
