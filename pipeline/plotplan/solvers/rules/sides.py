"""`max_length`, `max_width` and `side_step`, and the site's limits as one module meets them."""

import math
from functools import partial

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.state import Row
from plotplan.solvers.outer_approximation.disjunctive import Approximation
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import Linear

MOST_BAYS = 64  # that the master knows before cuts add more


@inlined
def violation(module: Row, frame: Row) -> float:
    length, width = frame.side[0], frame.side[1]
    overrun = max(0.0, length - module.max_side[0]) + max(0.0, width - module.max_side[1])
    return overrun + max(0.0, min(length, width) - module.max_short_side)


def linear(lp: Arrangement, m: int) -> None:
    module, now = lp.problem.modules[m], lp.frames[m].side
    for axis, side in enumerate(lp.side[m]):
        most = min(module.max_side[axis], module.max_short_side if now.index(min(now)) == axis else math.inf)
        if lp.integral or not module.side_step:
            lp.bounds[side.column] = 0, most
        if lp.integral and module.side_step:
            lp.equal(side - module.side_step * lp.integer(), 0)


def master(v: Variables) -> None:
    step = v.module.side_step
    for side in v.side if step else ():
        cut = partial(_between_lines, v, side)
        v.approximations.append(Approximation((side / step,), _off_the_grid, cut))
        first, last = math.floor(side.lb / step), math.floor(side.ub / step)
        for bay in range(first, min(last + 1, first + MOST_BAYS)):
            cut(bay)
    # The module may be turned on the site, so either side can be the one that fits the narrower limit.
    if all(side.ub > v.module.max_short_side for side in v.side):
        v.either("site_limits", *([side <= v.module.max_short_side] for side in v.side))


def _between_lines(v: Variables, side: Linear, bay: float) -> None:
    v.either("side_step", [side <= bay * v.module.side_step], [side >= (bay + 1) * v.module.side_step])


def _off_the_grid(bays: float) -> float | None:
    return math.floor(bays) if abs(bays - round(bays)) > 1e-6 else None
