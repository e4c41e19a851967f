"""`site.module_gap`, `site.max_length` and `site.max_width`. No master holds more than one module."""

import math

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.state import Change, State, Tables
from plotplan.solvers.problem import AXES
from plotplan.solvers.rules.gaps import site_gap


@inlined
def breach(tables: Tables, state: State, change: Change, m: int) -> float:
    breach = 0.0
    for other in range(len(tables.modules)):
        if not (change.frame_moved[other] and other <= m):
            breach += max(0.0, tables.terms[0].module_gap - site_gap(state.frames[m], state.frames[other]))
    return breach


@inlined
def open_land_and_overrun(tables: Tables, state: State) -> tuple[float, float]:
    terms = tables.terms[0]
    box, covered, overrun = 1.0, 0.0, 0.0
    for axis in range(2):
        low, high = math.inf, -math.inf
        for m in range(len(tables.modules)):
            frame = state.frames[m]
            low = min(low, frame.site[axis] - frame.site_half[axis])
            high = max(high, frame.site[axis] + frame.site_half[axis])
        box *= high - low
        overrun += max(0.0, high - low - terms.max_site[axis])
    for m in range(len(tables.modules)):
        covered += state.frames[m].side[0] * state.frames[m].side[1]
    return terms.open_land * max(0.0, box - covered), overrun


def linear(lp: Arrangement) -> None:
    centres = [[lp.to_site(m, [0.5 * s for s in side], axis) for axis in AXES] for m, side in enumerate(lp.side)]
    for m, a in enumerate(lp.frames):
        for n, b in enumerate(lp.frames[:m]):
            clear = [abs(a.site[axis] - b.site[axis]) - a.site_half[axis] - b.site_half[axis] for axis in AXES]
            axis = clear.index(max(clear))
            apart = math.copysign(1, a.site[axis] - b.site[axis]) * (centres[m][axis] - centres[n][axis])
            halves = 0.5 * (lp.side[m][axis ^ a.swap] + lp.side[n][axis ^ b.swap])
            lp.at_least(apart - halves, lp.problem.terms.module_gap)
    for m, side in enumerate(lp.side):
        for axis in AXES:
            for edge in (lp.origin[m][axis], lp.to_site(m, side, axis)):
                lp.at_least(edge, 0)
                lp.at_least(lp.site_side[axis] - edge, 0)
