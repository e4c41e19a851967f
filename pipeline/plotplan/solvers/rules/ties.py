"""`max_overpressure` and `upwind`: least distances between two parts, from a blast and along the wind."""

import math

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Change, Records, Row, State, Tables
from plotplan.solvers.problem import DOWNWIND, OCCUPIED, UPWIND
from plotplan.solvers.rules.fence import clearest


@inlined
def breach(tables: Tables, state: State, change: Change, i: int) -> float:
    return _breach(tables.terms[0], tables.ties, tables.parts[i], state.spots, change.part_moved, i)


@kernel
def _breach(terms: Row, ties: Records, part: Row, spots: Records, moved: Records, i: int) -> float:
    """Of two that moved, each counts half."""
    breach = 0.0
    for k in range(part.ties[0], part.ties[1]):
        tie = ties[k]
        breach += shortfall(terms, tie, spots[i], spots[tie.other]) * (1 - 0.5 * moved[tie.other])
    return breach


@inlined
def shortfall(terms: Row, tie: Row, here: Row, there: Row) -> float:
    dx, dy = here.site[0] - there.site[0], here.site[1] - there.site[1]
    if tie.kind in (UPWIND, DOWNWIND):
        lead = terms.wind[0] * dx + terms.wind[1] * dy
        return max(0.0, tie.distance - (lead if tie.kind == UPWIND else -lead))
    half = here.site_half if tie.kind == OCCUPIED else there.site_half
    dx, dy = abs(dx) - half[0], abs(dy) - half[1]
    return max(0.0, tie.distance - (math.sqrt(dx * dx + dy * dy) if min(dx, dy) > 0 else max(dx, dy)))


def linear(lp: Arrangement) -> None:
    for i, part in enumerate(lp.problem.parts):
        for tie in lp.problem.ties[slice(*part.ties)]:
            if tie.kind in (OCCUPIED, UPWIND) and lp.can_move_apart(i, tie.other):
                (dx, dy), (x, y) = lp.offsets(i, tie.other)
                half = lp.spots[i].site_half if tie.kind == OCCUPIED else (0, 0)
                nx, ny = clearest(half[0], half[1], x, y, x, y)[1:] if tie.kind == OCCUPIED else lp.problem.terms.wind
                lp.at_least(-nx * dx - ny * dy, tie.distance + abs(nx) * half[0] + abs(ny) * half[1])
