"""`min_gap`, `clearance` and `spacing`: room between two items."""

import math
from functools import partial
from itertools import combinations

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.change import counted, heights, last_counted
from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.simd import SIMD_WIDTH, spread, total, vector_at
from plotplan.solvers.compiled.state import (
    BODY,
    CLEARANCE,
    HALF_X,
    HALF_Y,
    SPACING,
    Change,
    ProblemData,
    Row,
    State,
    X,
    Y,
)
from plotplan.solvers.outer_approximation.disjunctive import Relation
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES, NO_GAP, Item, Linear
from plotplan.solvers.rules import outlines

FAR = 1e30  # metres, taken off a gap that does not apply


@inlined
def violation(data: ProblemData, state: State, change: Change, i: int, m: int) -> float:
    """Between item i and those of module m."""
    a, here, module, violation = data.items[i], state.positions[i], data.modules[m], spread(0.0)
    if outlines.has_one(module):
        least = data.spacing[a.group, data.items[module.items[0]].group]
        return max(0.0, least - outlines.gap_to(data, m, here)) if least >= 0 else 0.0
    stop, columns = last_counted(data, change, i, m), state.columns
    for j in range(module.items[0], stop, SIMD_WIDTH):
        gap = max(module.min_gap, a.clearance + vector_at(data.columns[CLEARANCE], j))
        gap = gap - FAR * max(heights(state, here, j) > 0.0, m != a.module)
        if a.group:
            one_body = abs(vector_at(data.columns[BODY], j) - a.body) < 1
            gap = max(gap, vector_at(data.columns[SPACING + a.group], j) - FAR * one_body)
        gap_x = abs(vector_at(columns[X], j) - here.site[0]) - vector_at(columns[HALF_X], j) - here.site_half[0]
        gap_y = abs(vector_at(columns[Y], j) - here.site[1]) - vector_at(columns[HALF_Y], j) - here.site_half[1]
        violation = violation + max(0.0, gap - max(gap_x, gap_y)) * counted(data, change, i, j, stop)
    return total(violation)


@inlined
def required_gap(data: ProblemData, module: Row, a: Row, b: Row, share_a_floor: bool) -> float:
    gap = max(module.min_gap, a.clearance + b.clearance) if share_a_floor else -math.inf
    if a.group and a.body != b.body:
        return max(gap, data.spacing[a.group, b.group])
    return gap


@inlined
def site_gap(a: Row, b: Row) -> float:
    """Between two positions or frames."""
    return max(
        abs(a.site[0] - b.site[0]) - a.site_half[0] - b.site_half[0],
        abs(a.site[1] - b.site[1]) - a.site_half[1] - b.site_half[1],
    )


def linear(lp: Arrangement) -> None:
    items = lp.problem.items
    within = (pair for m in lp.movers for pair in combinations(range(*lp.problem.modules[m].items), 2))
    spaced = combinations((i for i, item in enumerate(items) if item.group), 2)
    for i, j in {(i, j) for i, j in (*within, *spaced) if lp.can_move_apart(i, j)}:
        gap = lp.problem.gap(items[i], items[j], items[i].module == items[j].module and not lp.height_between(i, j))
        if gap != NO_GAP and outlines.is_shaped(lp, j):  # features come last
            outlines.keep_item_off(lp, i, lp.positions[i].site_half, j, gap)
        elif gap != NO_GAP:
            needed = [lp.positions[i].site_half[axis] + lp.positions[j].site_half[axis] + gap for axis in AXES]
            lp.keep_apart(*lp.offsets(i, j), needed)


def master(v: Variables) -> None:
    """Call it after the costs, since it says what each disjunct means for the distances that they have asked for."""
    for (i, a), (j, b) in combinations(enumerate(v.items), 2):
        on_one_floor, anywhere = (v.problem.gap(a, b, share_a_floor) for share_a_floor in (True, False))
        if on_one_floor > anywhere:
            level = [*v.floors_over(i, j, 1 - a.span), *v.floors_over(j, i, 1 - b.span)]
            level += [v.heights[i, j] <= 0] if (i, j) in v.heights else []
            on_a_level = [[*disjunct, *level] for disjunct in beside(v, i, j, on_one_floor)]
            v.either("min_gap", _over(v, i, j), _over(v, j, i), *on_a_level)
            hull(v, i, j, on_one_floor, v.planes_under(i, j, partial(share_a_floor_at, a, b)))
        if anywhere != NO_GAP:
            v.either("spacing", *beside(v, i, j, anywhere))
            hull(v, i, j, anywhere, [1])


def share_a_floor_at(a: Item, b: Item, floor_of_a: int, floor_of_b: int) -> bool:
    return -a.span < floor_of_a - floor_of_b < b.span


def _over(v: Variables, i: int, j: int) -> list[Relation]:
    disjunct, span = v.floors_over(i, j, v.items[j].span), v.items[j].span
    if (pair := (min(i, j), max(i, j))) in v.heights:
        disjunct.append(v.heights[pair] <= v.module.floor_height * (v.floor(i) - v.floor(j) - span + 1))
    return disjunct


def beside(v: Variables, i: int, j: int, gap: float) -> list[list[Relation]]:
    """Clear along x, or else clear along y: no layout is in two of the disjuncts, so none is searched twice."""
    a, b = v.items[i].body, v.items[j].body
    needed = [v.half(i, axis) + v.half(j, axis) + gap for axis in AXES]
    along_x = [v.distances[a, b, 0]] if (a, b, 0) in v.not_understated else [v.offset(a, b, 0), v.offset(b, a, 0)]
    disjuncts = []
    for axis in AXES:
        for offset in (v.offset(a, b, axis), v.offset(b, a, axis)):
            disjunct = [offset >= needed[axis], *(distance <= needed[0] for distance in along_x if axis == 1)]
            disjuncts.append(
                disjunct + ([v.distances[a, b, axis] <= offset] if (a, b, axis) in v.not_overstated else [])
            )
    return disjuncts


def hull(v: Variables, i: int, j: int, gap: float, applies: list[Linear]) -> None:
    """Whichever way they are apart, a line between them is not short."""
    a, b = v.items[i].body, v.items[j].body
    if (a, b, 0) in v.not_understated:
        clear = sum(v.distances[a, b, axis] / (v.least_half(i, axis) + v.least_half(j, axis) + gap) for axis in AXES)
        v.require("gap_hull", *(clear >= plane for plane in applies))
