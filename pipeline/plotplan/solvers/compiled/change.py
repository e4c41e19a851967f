"""Keeps track of what a move touches, so that only that is priced, kept or undone."""

from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.state import Change, Row, State, Tables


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
def touch_parts(change: Change, parts: Row) -> None:
    for i in range(parts[0], parts[1]):
        if not change.part_moved[i]:
            change.part_moved[i] = 1
            change.parts[change.counts[0]] = i
            change.counts[0] += 1


@inlined
def touch_body(change: Change, body: Row) -> None:
    touch_module(change, body.module)
    touch_parts(change, body.parts)


@inlined
def touch_whole_module(tables: Tables, change: Change, module: int) -> None:
    touch_frame(change, module)
    touch_parts(change, tables.modules[module].parts)


@inlined
def touch_carried(tables: Tables, change: Change, module: int) -> None:
    touch_whole_module(tables, change, module)
    change.carried[module] = 1


@inlined
def refresh(tables: Tables, state: State, change: Change) -> None:
    """Works out the site coordinates and levels of all that was touched."""
    for k in range(change.counts[1]):
        frame = state.frames[change.modules[k]]
        for axis in range(2):
            frame.site_half[axis] = frame.side[axis ^ frame.swap] / 2
            frame.site[axis] = frame.origin[axis] + frame.sign[axis] * frame.site_half[axis]
    for k in range(change.counts[0]):
        part, spot = tables.parts[change.parts[k]], state.spots[change.parts[k]]
        frame, height = state.frames[part.module], tables.modules[part.module].floor_height
        for axis in range(2):
            spot.half[axis] = part.half[axis ^ spot.turned]
            spot.site_half[axis] = part.half[axis ^ spot.turned ^ frame.swap]
            spot.site[axis] = frame.origin[axis] + frame.sign[axis] * spot.at[axis ^ frame.swap]
        spot.foot = spot.floor * height
        spot.top = (spot.floor + part.span - 1) * height


@inlined
def carry_over(source: State, target: State, change: Change) -> None:
    """Copies what was touched, and forgets the change."""
    for k in range(change.counts[0]):
        i = change.parts[k]
        target.spots[i] = source.spots[i]
        change.part_moved[i] = 0
    for k in range(change.counts[1]):
        m = change.modules[k]
        target.frames[m] = source.frames[m]
        change.module_touched[m] = change.frame_moved[m] = change.carried[m] = 0
    change.counts[0] = change.counts[1] = 0
