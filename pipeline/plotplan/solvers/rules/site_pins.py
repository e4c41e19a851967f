"""Items that a revision holds in place on the site, while the edges of their footprint move around them.

They are no rule of the plant, so they have no `master`: a bound must hold without them.
"""

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.change import touch_whole_module
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Change, ProblemData, Row, State
from plotplan.solvers.problem import AXES, FREE

ROUNDING = 1e-11  # metres


@inlined
def is_pinned(body: Row) -> bool:
    return body.site_pin[0] != FREE


@inlined
def pin_of(body: Row, frame: Row, axis: int) -> float:
    """Where it must stand in its frame as that lies now, by either kind of pin; or `FREE`."""
    if body.pin[axis] != FREE or not is_pinned(body):
        return body.pin[axis]
    on_site = axis ^ frame.swap
    return frame.sign[on_site] * (body.site_pin[on_site] - frame.origin[on_site])


@kernel
def hold(data: ProblemData, state: State, change: Change) -> None:
    """Puts each module that was touched where its first pinned body is on its pin."""
    for k in range(change.counts[1]):
        m = change.modules[k]
        if m >= data.settings[0].movers or not data.modules[m].has_site_pins:
            continue
        b, frame = data.modules[m].bodies[0], state.frames[m]
        while not is_pinned(data.bodies[b]):
            b += 1
        body = data.bodies[b]
        for axis in range(2):
            origin = body.site_pin[axis] - frame.sign[axis] * state.positions[body.items[0]].at[axis ^ frame.swap]
            if abs(origin - frame.origin[axis]) > ROUNDING:
                frame.origin[axis] = origin
                touch_whole_module(data, change, m)
        change.carried[m] = 0


@kernel
def violation(data: ProblemData, state: State, module: Row, frame: Row) -> float:
    """What `hold` cannot mend, as when a repeat or `modules.at` pulls the other way."""
    violation = 0.0
    for body in data.bodies[module.bodies[0] : module.bodies[1]]:
        for axis in range(2 * is_pinned(body)):
            violation += abs(state.positions[body.items[0]].site[axis] - body.site_pin[axis])
    for axis in range(2):
        if module.corner[axis] != FREE:
            violation += abs(frame.site[axis] - frame.site_half[axis] - module.corner[axis])
    return violation


def linear(lp: Arrangement) -> None:
    for body in lp.problem.bodies:
        for axis in AXES if body.site_pin[0] != FREE else ():
            lp.equal(lp.site[body.items[0]][axis], body.site_pin[axis])
