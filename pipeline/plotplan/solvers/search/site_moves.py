"""Moves of whole modules on the site."""

from plotplan.solvers.compiled.change import touch_whole_module
from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.state import Change, Row, State, Tables
from plotplan.solvers.search.chance import below, chance, either_sign, step


@inlined
def slide(tables: Tables, state: State, change: Change, m: int) -> None:
    frame, axis = state.frames[m], below(2)
    frame.origin[axis] += step(2 * frame.site_half[axis])
    touch_whole_module(tables, change, m)


@inlined
def spin(tables: Tables, state: State, change: Change, m: int) -> None:
    """Mirrors or turns a module about its centre."""
    frame = state.frames[m]
    reorient(frame)
    put_frame(frame, frame.site[0], frame.site[1])
    touch_whole_module(tables, change, m)


@inlined
def dock(tables: Tables, state: State, change: Change, m: int) -> None:
    """To a side of another module, centred on it or flush with one of its ends."""
    frame, other, axis = state.frames[m], state.frames[below(len(tables.modules))], below(2)
    reorient(frame)
    half_along, half_across = frame.side[axis ^ frame.swap] / 2, frame.side[1 ^ axis ^ frame.swap] / 2
    along = other.site[axis] + either_sign() * (half_along + other.site_half[axis] + tables.terms[0].module_gap)
    across = other.site[1 - axis] + (below(3) - 1) * (other.site_half[1 - axis] - half_across)
    put_frame(frame, across if axis else along, along if axis else across)
    touch_whole_module(tables, change, m)


@inlined
def trade(tables: Tables, state: State, change: Change, m: int) -> None:
    """Two modules exchange places."""
    n = below(len(tables.modules))
    a, b = state.frames[m], state.frames[n]
    reorient(a)
    reorient(b)
    put_frame(a, b.site[0], b.site[1])
    put_frame(b, a.site[0], a.site[1])
    touch_whole_module(tables, change, m)
    touch_whole_module(tables, change, n)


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
