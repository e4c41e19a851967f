"""Keeps track of what a move touches, so that only that is priced, kept or undone."""

from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.simd import Vector, vector_at
from plotplan.solvers.compiled.state import (
    FOOT,
    HALF_X,
    HALF_Y,
    LOSS_RATE,
    NUMBER,
    TOP,
    Change,
    ProblemData,
    Row,
    State,
    X,
    Y,
)


@inlined
def touch_module(change: Change, module: int) -> None:
    if not change.module_touched[module]:
        change.module_touched[module] = 1
        change.modules[change.counts[1]] = module
        change.counts[1] += 1


@inlined
def touch_frame(change: Change, module: int) -> None:
    touch_module(change, module)
    change.frame_moved[module] = 1


@inlined
def touch_items(change: Change, items: Row) -> None:
    for i in range(items[0], items[1]):
        if not change.item_moved[i]:
            change.item_moved[i] = 1
            change.items[change.counts[0]] = i
            change.counts[0] += 1


@inlined
def touch_body(change: Change, body: Row) -> None:
    touch_module(change, body.module)
    touch_items(change, body.items)


@inlined
def touch_whole_module(data: ProblemData, change: Change, module: int) -> None:
    touch_frame(change, module)
    touch_items(change, data.modules[module].items)


@inlined
def touch_carried(data: ProblemData, change: Change, module: int) -> None:
    touch_whole_module(data, change, module)
    change.carried[module] = 1


@inlined
def refresh(data: ProblemData, state: State, change: Change) -> None:
    """Works out the site coordinates and levels of all that was touched."""
    for k in range(change.counts[1]):
        frame = state.frames[change.modules[k]]
        for axis in range(2):
            frame.site_half[axis] = frame.side[axis ^ frame.swap] / 2
            frame.site[axis] = frame.origin[axis] + frame.sign[axis] * frame.site_half[axis]
    for k in range(change.counts[0]):
        item, position = data.items[change.items[k]], state.positions[change.items[k]]
        frame, height = state.frames[item.module], data.modules[item.module].floor_height
        for axis in range(2):
            position.half[axis] = item.half[axis ^ position.turned]
            position.site_half[axis] = item.half[axis ^ position.turned ^ frame.swap]
            position.site[axis] = frame.origin[axis] + frame.sign[axis] * position.at[axis ^ frame.swap]
        position.foot = position.floor * height
        position.top = (position.floor + item.span - 1) * height
        fill_columns(state, change.items[k])


@inlined
def fill_columns(state: State, i: int) -> None:
    position, columns = state.positions[i], state.columns
    columns[X, i], columns[Y, i] = position.site[0], position.site[1]
    columns[HALF_X, i], columns[HALF_Y, i] = position.site_half[0], position.site_half[1]
    columns[FOOT, i], columns[TOP, i], columns[LOSS_RATE, i] = position.foot, position.top, position.loss_rate


@inlined
def last_counted(data: ProblemData, change: Change, i: int, m: int) -> int:
    """Of the items of module m, none from this one on is `counted` with item i."""
    stop = data.modules[m].items[1]
    return min(i, stop) if change.counts[0] == len(data.items) else stop


@inlined
def counted(data: ProblemData, change: Change, i: int, first: int, stop: int) -> Vector:
    """Whether item i, which has moved, counts its pair with each of these. Of two that moved, the later does."""
    j = vector_at(data.columns[NUMBER], first)
    return (j < stop) * max(j < i, 1 - vector_at(change.item_moved, first))


@inlined
def heights(state: State, position: Row, first: int) -> Vector:
    """Between an item's nearest floor and that of each of these."""
    over, under = vector_at(state.columns[FOOT], first), vector_at(state.columns[TOP], first)
    return max(0.0, max(over - position.top, position.foot - under))


@inlined
def carry_over(source: State, target: State, change: Change) -> None:
    """Copies what was touched, and forgets the change."""
    for k in range(change.counts[0]):
        i = change.items[k]
        target.positions[i] = source.positions[i]
        fill_columns(target, i)
        change.item_moved[i] = 0
    for k in range(change.counts[1]):
        m = change.modules[k]
        target.frames[m] = source.frames[m]
        change.module_touched[m] = change.frame_moved[m] = change.carried[m] = 0
    change.counts[0] = change.counts[1] = 0
