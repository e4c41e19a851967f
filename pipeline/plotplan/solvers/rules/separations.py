"""`max_overpressure` and `upwind`: least distances between two items, from a blast and along the wind."""

import math

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Change, ProblemData, Records, Row, State
from plotplan.solvers.problem import DOWNWIND, OCCUPIED, UPWIND
from plotplan.solvers.rules.fence import clearest


@inlined
def violation(data: ProblemData, state: State, change: Change, i: int) -> float:
    return _violation(data.settings[0], data.separations, data.items[i], state.positions, change.item_moved, i)


@kernel
def _violation(settings: Row, separations: Records, item: Row, positions: Records, moved: Records, i: int) -> float:
    """Of two that moved, each counts half."""
    violation = 0.0
    for k in range(item.separations[0], item.separations[1]):
        separation = separations[k]
        short = shortfall(settings, separation, positions[i], positions[separation.other])
        violation += short * (1 - 0.5 * moved[separation.other])
    return violation


@inlined
def shortfall(settings: Row, separation: Row, here: Row, there: Row) -> float:
    dx, dy = here.site[0] - there.site[0], here.site[1] - there.site[1]
    if separation.kind in (UPWIND, DOWNWIND):
        lead = settings.wind[0] * dx + settings.wind[1] * dy
        return max(0.0, separation.distance - (lead if separation.kind == UPWIND else -lead))
    half = here.site_half if separation.kind == OCCUPIED else there.site_half
    dx, dy = abs(dx) - half[0], abs(dy) - half[1]
    return max(0.0, separation.distance - (math.sqrt(dx * dx + dy * dy) if min(dx, dy) > 0 else max(dx, dy)))


def linear(lp: Arrangement) -> None:
    for i, item in enumerate(lp.problem.items):
        for separation in lp.problem.separations[slice(*item.separations)]:
            if separation.kind in (OCCUPIED, UPWIND) and lp.can_move_apart(i, separation.other):
                (dx, dy), (x, y) = lp.offsets(i, separation.other)
                half = lp.positions[i].site_half if separation.kind == OCCUPIED else (0, 0)
                nx, ny = (
                    clearest(half[0], half[1], x, y, x, y)[1:]
                    if separation.kind == OCCUPIED
                    else lp.problem.settings.wind
                )
                lp.at_least(-nx * dx - ny * dy, separation.distance + abs(nx) * half[0] + abs(ny) * half[1])
