"""`max_overpressure` and `upwind`: least distances between two items, from a blast and along the wind."""

import math

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Change, ProblemData, Row, State
from plotplan.solvers.problem import BLAST, DOWNWIND, OCCUPIED, UPWIND
from plotplan.solvers.rules import outlines
from plotplan.solvers.rules.fence import clearest


@kernel
def violation(data: ProblemData, state: State, change: Change, i: int) -> float:
    """Of two that moved, each counts half."""
    violation = 0.0
    for k in range(data.items[i].separations[0], data.items[i].separations[1]):
        separation = data.separations[k]
        violation += shortfall(data, state, i, separation) * (1 - 0.5 * change.item_moved[separation.other])
    return violation


@inlined
def shortfall(data: ProblemData, state: State, i: int, separation: Row) -> float:
    settings, here, there = data.settings[0], state.positions[i], state.positions[separation.other]
    dx, dy = here.site[0] - there.site[0], here.site[1] - there.site[1]
    if separation.kind in (UPWIND, DOWNWIND):
        lead = settings.wind[0] * dx + settings.wind[1] * dy
        return max(0.0, separation.distance - (lead if separation.kind == UPWIND else -lead))
    m = data.items[separation.other].module
    if separation.kind == BLAST and outlines.has_one(data.modules[m]):
        return max(0.0, separation.distance - outlines.gap(data, m, here.site[0], here.site[1], 0.0, 0.0))
    half = state.positions[i if separation.kind == OCCUPIED else separation.other].site_half
    dx, dy = abs(dx) - half[0], abs(dy) - half[1]
    return max(0.0, separation.distance - (math.sqrt(dx * dx + dy * dy) if min(dx, dy) > 0 else max(dx, dy)))


def linear(lp: Arrangement) -> None:
    for i, item in enumerate(lp.problem.items):
        for separation in lp.problem.separations[slice(*item.separations)]:
            if separation.kind == OCCUPIED and outlines.is_shaped(lp, i):
                outlines.keep_item_off(lp, separation.other, (0, 0), i, separation.distance)
            elif separation.kind in (OCCUPIED, UPWIND) and lp.can_move_apart(i, separation.other):
                (dx, dy), (x, y) = lp.offsets(i, separation.other)
                half = lp.positions[i].site_half if separation.kind == OCCUPIED else (0, 0)
                nx, ny = (
                    clearest(half[0], half[1], x, y, x, y)[1:]
                    if separation.kind == OCCUPIED
                    else lp.problem.settings.wind
                )
                lp.at_least(-nx * dx - ny * dy, separation.distance + abs(nx) * half[0] + abs(ny) * half[1])
