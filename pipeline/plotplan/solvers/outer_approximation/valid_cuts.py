"""Cuts that every legal layout satisfies."""

from itertools import combinations, permutations, product

from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES


def add_valid_cuts(v: Variables) -> None:
    """Call it last, since it strengthens whichever distances the rules and costs have asked for."""
    floor_space(v)
    inside(v)
    triples(v)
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
    for a, b, axis in sorted(v.exact):
        apart, middle = v.distances[a, b, axis], v.at[a][axis] + v.at[b][axis]
        lows, highs = zip(v.insets[a][axis], v.insets[b][axis], strict=True)
        v.require("inside", middle - apart >= 2 * min(lows), middle + apart <= 2 * (v.side[axis] - min(highs)))
        i, j = (max(range(*v.problem.bodies[k].items), key=lambda i: sum(v.items[i].half)) for k in (a, b))
        margins = min(v.items[p].low_margin + v.items[q].high_margin[axis] for p, q in ((i, j), (j, i)))
        v.require("inside", apart + v.half(i, axis) + v.half(j, axis) + margins <= v.side[axis])


def triples(v: Variables) -> None:
    """Three points on a line: their three distances sum to twice the longest, which must fit the footprint."""
    for trio in combinations(v.bodies, 3):
        for axis in AXES:
            if all((a, b, axis) in v.exact for a, b in combinations(trio, 2)):
                distances = [v.apart(a, b, axis) for a, b in combinations(trio, 2)]
                border = min(v.insets[a][axis][0] + v.insets[b][axis][1] for a, b in permutations(trio, 2))
                v.require("triples", sum(distances) <= 2 * (v.side[axis] - border))


def triangles(v: Variables) -> None:
    """Two bodies are no further apart than by way of a third.

    With straight lines the tree chooses cones before it knows who lies ahead of whom, and these keep it from
    overstating distances meanwhile. With rectilinear ones they only slow it.
    """
    for (a, c, axis), b in product(sorted(v.exact), v.bodies):
        if all((min(b, end), max(b, end), axis) in v.distances for end in (a, c)):
            v.require("triangles", v.apart(a, c, axis) <= v.apart(a, b, axis) + v.apart(b, c, axis))
