"""`max_length`, `max_width` and `side_step`, and the site's limits as one module meets them."""

import math

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.state import Row
from plotplan.solvers.outer_approximation.variables import Variables


@inlined
def breach(module: Row, frame: Row) -> float:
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
    for side in v.side if v.module.side_step else ():
        bays = v.integer("bays", 1, math.ceil(side.ub / v.module.side_step))
        v.require("side_step", side == v.module.side_step * bays)
    # The module may be turned on the site, so either side can be the one that fits the narrower limit.
    limit = v.module.max_short_side
    if all(side.ub > limit for side in v.side):
        for side, is_short in zip(v.side, v.choice("short_side", 2), strict=True):
            v.require("site_limits", side <= side.ub - (side.ub - limit) * is_short)
