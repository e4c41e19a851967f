"""`modules.at` and `modules.same_as`. They have no `violation`: whatever a move has done is brought back into line."""

from plotplan.plant.orientation import hand_of, number_of, swap_and_sign
from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.change import touch_body, touch_whole_module
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Change, ProblemData, Row, State
from plotplan.solvers.problem import AXES, FREE
from plotplan.solvers.search.chance import chance

LEADS = 0.25  # share of the moves that mirror a module in which its repeats follow, rather than hold it back
_hand_of, _number_of, _swap_and_sign = inlined(hand_of), inlined(number_of), inlined(swap_and_sign)


@kernel
def copy_to_repeats(data: ProblemData, state: State, change: Change) -> None:
    """What has changed inside a module changes in its repeats."""
    for k in range(change.counts[0]):
        i = change.items[k]
        m, here = data.items[i].module, state.positions[i]
        n = data.modules[m].repeat
        while 0 <= n != m:
            j = i + data.modules[n].items[0] - data.modules[m].items[0]
            there = state.positions[j]
            placement = here.at[0], here.at[1], here.floor, here.turned, here.flipped
            if (there.at[0], there.at[1], there.floor, there.turned, there.flipped) != placement:
                there.at[0], there.at[1], there.floor, there.turned, there.flipped = placement
                touch_body(change, data.bodies[data.items[j].body])
            n = data.modules[n].repeat
    for k in range(change.counts[1]):
        m = change.modules[k]
        n, side = data.modules[m].repeat, state.frames[m].side
        while 0 <= n != m:
            other = state.frames[n].side
            if (other[0], other[1]) != (side[0], side[1]):
                other[0], other[1] = side[0], side[1]
                touch_whole_module(data, change, m)  # repeats may have other margins, which any item may now break
                touch_whole_module(data, change, n)
            n = data.modules[n].repeat


@kernel
def hold(data: ProblemData, state: State, change: Change, by_chance: bool) -> None:
    """Puts the modules that moved back on their pins, and mirrors repeats alike."""
    for k in range(change.counts[1]):
        m = change.modules[k]
        if m >= data.settings[0].movers or not change.frame_moved[m]:
            continue
        module, frame = data.modules[m], state.frames[m]
        allowed, n = module.orientations, module.repeat
        if n >= 0 and by_chance and _hand(frame) != _hand(state.frames[n]) and not chance(LEADS):
            allowed = allowed & _hand(state.frames[n]) or allowed
        if _put(module, frame, allowed):
            touch_whole_module(data, change, m)
        while 0 <= n != m:
            if _hand(state.frames[n]) != _hand(frame):
                _put(data.modules[n], state.frames[n], data.modules[n].orientations & _hand(frame))
                touch_whole_module(data, change, n)
                change.carried[n] = 0
            n = data.modules[n].repeat


@inlined
def _number(frame: Row) -> int:
    return _number_of(frame.swap, frame.sign[0], frame.sign[1])


@inlined
def _hand(frame: Row) -> int:
    return _hand_of(_number(frame))


@kernel
def _put(module: Row, frame: Row, allowed: int) -> bool:
    """In the allowed orientation that is nearest, about the same centre but for its pin. True if that moved it."""
    now, flips = _number(frame), 0
    while flips < 7 and not allowed >> (now ^ flips) & 1:
        flips += 1
    moved = flips > 0
    for axis in range(2):
        swap, sign = _swap_and_sign(now ^ flips, axis)
        if flips or module.corner[axis] != FREE:
            half = frame.side[axis ^ swap] / 2
            centre = frame.origin[axis] + frame.sign[axis] * frame.side[axis ^ frame.swap] / 2
            origin = (centre if module.corner[axis] == FREE else module.corner[axis] + half) - sign * half
            moved |= origin != frame.origin[axis]
            frame.origin[axis], frame.sign[axis] = origin, sign
    frame.swap = swap
    return moved


def linear(lp: Arrangement) -> None:
    for m in lp.movers:
        module = lp.problem.modules[m]
        for axis in AXES:
            if module.corner[axis] != FREE:
                lp.equal(lp.edges[m][axis][0], module.corner[axis])
            if module.repeat >= 0 and not lp.rigid:
                lp.equal(lp.side[m][axis] - lp.side[module.repeat][axis], 0)
                for a, b in zip(range(*module.bodies), range(*lp.problem.modules[module.repeat].bodies), strict=True):
                    lp.equal(lp.at[a][axis] - lp.at[b][axis], 0)
