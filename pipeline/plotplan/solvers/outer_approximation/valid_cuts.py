"""Cuts that every legal layout satisfies. Each row costs pivots, so those that seldom bind are left out."""

from itertools import combinations, product

from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES


def add_valid_cuts(v: Variables) -> None:
    """Call it last, since it strengthens whichever distances the rules and costs have asked for."""
    floor_space(v)
    inside(v)
    triples_of_heights(v)
    if v.problem.settings.euclidean:
        triangles(v)


def floor_space(v: Variables) -> None:
    """Grown by half the gap all round, the items on a floor still do not overlap, so their areas must fit."""
    gap, (length, width) = v.module.min_gap, v.side
    spare_x, spare_y = (gap - min(item.low_margin + item.high_margin[axis] for item in v.items) for axis in AXES)
    room = v.area + spare_y * length + spare_x * width + spare_x * spare_y
    for floor in range(v.module.floors):
        grown = ((2 * p.half[0] + gap) * (2 * p.half[1] + gap) * v.occupies(i, floor) for i, p in enumerate(v.items))
        v.require("floor_space", sum(grown) <= room)


def inside(v: Variables) -> None:
    """Whichever of two bodies lies ahead, both are inside the footprint."""
    for a, b, axis in sorted(v.not_overstated):
        apart, middle = v.distances[a, b, axis], v.at[a][axis] + v.at[b][axis]
        lows, highs = zip(v.insets[a][axis], v.insets[b][axis], strict=True)
        if v.is_long(a, b, axis):
            v.require("inside", middle - apart >= 2 * min(lows), middle + apart <= 2 * (v.side[axis] - min(highs)))
        i, j = (max(range(*v.problem.bodies[k].items), key=lambda i: sum(v.items[i].half)) for k in (a, b))
        margins = min(v.items[p].low_margin + v.items[q].high_margin[axis] for p, q in ((i, j), (j, i)))
        v.require("inside", apart + v.half(i, axis) + v.half(j, axis) + margins <= v.side[axis])


def triples_of_heights(v: Variables) -> None:
    """Three hazards cannot each be as high above or below the others as two can."""
    for trio in combinations((i for i, item in enumerate(v.items) if item.radius), 3):
        if all(pair in v.heights for pair in combinations(trio, 2)):
            standing = (zip(trio, floors, strict=True) for floors in product(*map(v.floors, trio)))
            most = max(sum(v.height_between(i, j, f, g) for (i, f), (j, g) in combinations(on, 2)) for on in standing)
            v.require("triples_of_heights", sum(v.heights[pair] for pair in combinations(trio, 2)) <= most)


def triangles(v: Variables) -> None:
    """Two bodies are no further apart than by way of a third.

    With straight lines the tree chooses cones before it knows who lies ahead of whom, and these keep it from
    overstating distances meanwhile. With rectilinear ones they only slow it.
    """
    for (a, c, axis), b in product(sorted(v.not_overstated), v.bodies):
        if all((min(b, end), max(b, end), axis) in v.distances for end in (a, c)):
            by_way = v.at_least_apart(a, b, axis) + v.at_least_apart(b, c, axis)
            v.require("triangles", v.distances[a, c, axis] <= by_way)
