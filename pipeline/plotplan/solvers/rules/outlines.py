"""Gaps to a feature that is no box. They are straight distances, so never less than the gap to its box."""

import math

import numpy as np

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import ProblemData, Row, State
from plotplan.solvers.problem import Linear, Pair
from plotplan.solvers.rules import fence

ASIDE = 5  # metres; what is this far clear of a feature's box may as well be kept off the box


@inlined
def has_one(module: Row) -> bool:
    return module.outline[1] > module.outline[0]


@kernel
def gap(data: ProblemData, m: int, x: float, y: float, half_x: float, half_y: float) -> float:
    """From a box to the feature that is module m. It keeps falling as the box goes further in."""
    feature, nearest = data.modules[m], math.inf
    edges = data.outlines[feature.outline[0] : feature.outline[1]]
    for edge in edges:
        if fence.gap_to_ends(edge, x, y, half_x, half_y) < nearest:
            nearest = min(nearest, fence.distance(edge, x, y, half_x, half_y))
    return -abs(nearest + half_x + half_y) if fence.inside(edges, x, y) else nearest - feature.radius


@inlined
def gap_to(data: ProblemData, m: int, place: Row) -> float:
    """From a position or a frame."""
    return gap(data, m, place.site[0], place.site[1], place.site_half[0], place.site_half[1])


@kernel
def between(data: ProblemData, state: State, i: int, j: int) -> float:
    """Two items, of which one may be such a feature."""
    if has_one(data.modules[data.items[i].module]):
        i, j = j, i
    a, b = state.positions[i], state.positions[j]
    if has_one(data.modules[data.items[j].module]):
        return gap_to(data, data.items[j].module, a)
    gap_x = abs(a.site[0] - b.site[0]) - a.site_half[0] - b.site_half[0]
    return max(gap_x, abs(a.site[1] - b.site[1]) - a.site_half[1] - b.site_half[1])


def is_shaped(lp: Arrangement, i: int) -> bool:
    first, stop = lp.problem.modules[lp.problem.items[i].module].outline
    return stop > first


def keep_off(lp: Arrangement, box: list[tuple[Linear, Linear]], now: Pair, half: Pair, m: int, least: float) -> None:
    """Keeps a box on the site, given by its edges and by where it is now, a gap from a module or any feature."""
    module, frame = lp.problem.modules[m], lp.frames[m]
    clear = [abs(now[axis] - frame.site[axis]) - half[axis] - frame.site_half[axis] for axis in (0, 1)]
    if (edges := lp.problem.outlines[slice(*module.outline)]) and max(clear) < least + ASIDE:
        for edge in edges:
            fence.keep_clear(lp, box, now, half, edge, least + module.radius)
    else:
        axis = clear.index(max(clear))
        behind, ahead = (box, lp.edges[m]) if now[axis] < frame.site[axis] else (lp.edges[m], box)
        lp.at_least(ahead[axis][0] - behind[axis][1], least)


def keep_item_off(lp: Arrangement, i: int, half: Pair, j: int, least: float) -> None:
    """Item j is the feature."""
    box = [(at - each, at + each) for at, each in zip(lp.site[i], half, strict=True)]
    keep_off(lp, box, lp.positions[i].site, half, lp.problem.items[j].module, least)


def nearest_point(lp: Arrangement, i: int, j: int) -> tuple[Pair, Pair]:
    """Of the outline of feature j, to item i; and the gaps from the item to it along each axis."""
    import shapely

    at, half = np.array(lp.positions[i].site), np.array(lp.positions[i].site_half)
    edges = lp.problem.outlines[slice(*lp.problem.modules[lp.problem.items[j].module].outline)]
    outline = shapely.multilinestrings(edges) if edges[1:] else shapely.Point(edges[0].start)
    (x0, y0), (x1, y1) = shapely.shortest_line(outline, shapely.box(*at - half, *at + half)).coords
    return (x0, y0), (abs(x1 - x0), abs(y1 - y0))
