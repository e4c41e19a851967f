"""A row moves as one: when a move has taken one of its items, the others follow."""

import math

from plotplan.solvers.compiled.change import touch_body, touch_frame
from plotplan.solvers.compiled.facing import in_module
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Change, ProblemData, Row, State
from plotplan.solvers.problem import FREE
from plotplan.solvers.rules.rows import lead_to_the_left, offset_of
from plotplan.solvers.rules.site_pins import pin_of
from plotplan.solvers.search.chance import chance
from plotplan.solvers.search.item_moves import move_to_floor, on_grid, room_needed

REVERSED = 0.04  # share of the moves of one item, in which its row changes ends


@kernel
def line_up(data: ProblemData, before: State, state: State, change: Change, confined: bool) -> None:
    """Each row follows the first of its items that was touched. A stack may lead on to a further row."""
    k = 0
    while k < change.counts[0]:
        row = data.items[change.items[k]].row
        leads = row[1] > row[0]
        for earlier in range(k if leads else 0):
            leads &= data.items[change.items[earlier]].row[1] != row[1]
        if leads:
            leftwards = _runs_left(data, before, state, change, change.items[k])
            _follow(data, state, change, change.items[k], leftwards, confined)
        k += 1


@inlined
def _runs_left(data: ProblemData, before: State, state: State, change: Change, leader: int) -> bool:
    """It keeps its order in the module, unless it has made a quarter turn."""
    row, facing = data.items[leader].row, state.positions[leader]
    first, last = data.row_members[row[0]].item, data.row_members[row[1] - 1].item
    if change.item_moved[first] and change.item_moved[last]:
        return lead_to_the_left(facing, state.positions[first], state.positions[last]) >= 0
    lead = lead_to_the_left(facing, before.positions[first], before.positions[last])
    return (lead > 0) != chance(REVERSED if abs(lead) > 1e-6 else 0.5)


@inlined
def _follow(data: ProblemData, state: State, change: Change, leader: int, leftwards: bool, confined: bool) -> None:
    lead, row, own = state.positions[leader], data.items[leader].row, 0.0
    members, left = data.row_members[row[0] : row[1]], in_module(lead, 0.0, 1.0)
    for member in members:
        item, position = data.items[member.item], state.positions[member.item]
        position.turned, position.flipped = lead.turned, lead.flipped
        move_to_floor(data, state, data.bodies[item.body], lead.floor - item.lift)
        touch_body(change, data.bodies[item.body])
        own = offset_of(member, leftwards) if member.item == leader else own
    for axis in range(2):
        _put(data, state, change, members, axis, lead.at[axis] - left[axis] * own, left[axis], leftwards, confined)


@kernel
def _put(
    data: ProblemData,
    state: State,
    change: Change,
    members: Row,
    axis: int,
    start: float,
    left: float,
    leftwards: bool,
    confined: bool,
) -> None:
    """With its first item at `start`; or on its pin; and if `confined`, in the footprint, which grows if need be."""
    m, lowest, ahead, pin = data.items[members[0].item].module, -math.inf, -math.inf, FREE
    frame = state.frames[m]
    for member in members:
        body, offset = data.bodies[data.items[member.item].body], left * offset_of(member, leftwards)
        low, high = room_needed(data, state, body, axis)
        lowest, ahead = max(lowest, low - offset), max(ahead, high + offset)
        pin = min(pin, pin_of(body, frame, axis) - offset)
    start = pin if pin != FREE else max(lowest, min(start, frame.side[axis] - ahead)) if confined else start
    if confined and start + ahead > frame.side[axis] + 1e-9:
        frame.side[axis] = on_grid(data.modules[m], start + ahead)
        touch_frame(change, m)
    for member in members:
        body = data.bodies[data.items[member.item].body]
        pin = pin_of(body, frame, axis)
        at = start + left * offset_of(member, leftwards) if pin == FREE else pin
        for i in range(body.items[0], body.items[1]):
            state.positions[i].at[axis] = at
