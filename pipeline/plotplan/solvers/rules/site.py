"""`site.module_gap`, `site.features`, `site.max_length` and `site.max_width`. No master holds more than one module."""

import math
from itertools import combinations

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.state import Change, ProblemData, State
from plotplan.solvers.problem import AXES, FEATURE, STAYS
from plotplan.solvers.rules import outlines
from plotplan.solvers.rules.gaps import site_gap


@inlined
def violation(data: ProblemData, state: State, change: Change, m: int) -> float:
    violation = 0.0
    for other in range(len(data.modules)):
        if not (change.frame_moved[other] and other <= m) and not (change.carried[m] and change.carried[other]):
            least, gap = data.modules[other].footprint_gap, site_gap(state.frames[m], state.frames[other])
            if gap < least and outlines.has_one(data.modules[other]):
                gap = outlines.gap_to(data, other, state.frames[m])
            violation += max(0.0, least - gap)
    return violation


@inlined
def box_area_and_overrun(data: ProblemData, state: State) -> tuple[float, float]:
    """Each module answers for its own overrun, so that one gains by giving way while others still stick out."""
    settings = data.settings[0]
    box, overrun = 1.0, 0.0
    for axis in range(2):
        low, high = math.inf, -math.inf
        for m in range(len(data.modules)):
            frame = state.frames[m]
            if data.modules[m].role != FEATURE:
                low = min(low, frame.site[axis] - frame.site_half[axis])
                high = max(high, frame.site[axis] + frame.site_half[axis])
        box *= high - low
        for m in range(len(data.modules) if high - low > settings.max_site[axis] else 0):
            frame = state.frames[m]
            extent = abs(2 * frame.site[axis] - low - high) + 2 * frame.site_half[axis]
            overrun += max(0.0, extent - settings.max_site[axis]) * (data.modules[m].role not in (STAYS, FEATURE))
    return box, overrun


def linear(lp: Arrangement) -> None:
    modules, edges = lp.problem.modules, lp.edges
    for (m, frame), (n, _) in combinations(enumerate(lp.frames), 2):
        if m in lp.movers or modules[m].role != modules[n].role:
            outlines.keep_off(lp, edges[m], frame.site, frame.site_half, n, modules[n].footprint_gap)
    for axis in AXES:
        corner = lp.variable()
        for low, high in (edges[m][axis] for m in lp.footprints):
            lp.at_least(low - corner, 0)
            lp.at_least(corner + lp.site_side[axis] - high, 0)
