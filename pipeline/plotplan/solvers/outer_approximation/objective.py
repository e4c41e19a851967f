"""Connection and land cost in the master. Neither ever exceeds the true cost."""

import math

import numpy as np

from plotplan.solvers.outer_approximation.disjunctive import Approximation
from plotplan.solvers.outer_approximation.fan import EXACT, Fan
from plotplan.solvers.outer_approximation.scaling import clamped
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES, Linear, Link
from plotplan.solvers.trivial_bound import least_floors_built, lines_by_pair, vertical_cost

NARROWEST_CONE = 0.08  # in ln(length / width); it understates the area by at most 0.04 %
MOST_HALVINGS = 6  # before cuts add more
TANGENTS = 32


def connection(v: Variables) -> Linear:
    lines = (_lines(v, i, j, links) for (i, j), links in lines_by_pair(v.problem).items())
    return clamped(v.problem.settings.fixed_cost) + sum(lines)


def _lines(v: Variables, i: int, j: int, links: list[Link]) -> Linear:
    def vertical(floor: int, other_floor: int) -> float:
        return clamped(vertical_cost(links, (other_floor - floor) * v.module.floor_height))

    per_metre = clamped(max(max(link.up_price, link.down_price) for link in links)) or 1
    cost = per_metre * v.at_least_by_floors("rise", i, j, lambda f, g: vertical(f, g) / per_metre)
    if flat_price := clamped(sum(link.flat_price for link in links)):
        cost += flat_price * sum(v.apart(v.items[i].body, v.items[j].body, axis) for axis in AXES)
    return cost


def land(v: Variables) -> Linear:
    settings, certain = v.problem.settings, least_floors_built(v.problem)
    if settings.land or settings.floor_area:
        _area(v)
    cost = v.area * clamped(settings.land + settings.floor_area * certain) + clamped(settings.floor_fixed * certain)
    for floor in range(certain, v.module.floors):
        built, deck = v.real("built", 0, 1), v.real("deck_area", 0, v.area.ub)
        for i, item in enumerate(v.items):
            v.require("floors_built", built >= v.reaches(i, floor - (0 if v.module.overhang else item.span - 1)))
        v.require("floors_built", deck >= v.area.lb * built, deck >= v.area - v.area.ub * (1 - built))
        v.either("built", [built <= 0], [built >= 1])
        cost += clamped(settings.floor_area) * deck + clamped(settings.floor_fixed) * built
    return cost


def _area(v: Variables) -> None:
    """length · width is not convex, so its tangents would cut off good layouts. Go by way of its root instead.

    The root is concave and scales with the sides, so a `Fan` bounds it. The area is its square, which is convex.
    """
    (length, width), (low, high) = v.side, v.limits.ratio
    root = v.real("root", math.sqrt(v.area.lb), math.sqrt(v.area.ub))
    low, high = low - 1e-3, max(low, high) + 1e-3
    fan = Fan(v, _root, 1, root, length, width)
    fan.open(_ray(high), _ray(low))
    for halving in range(min(MOST_HALVINGS, math.ceil(math.log2((high - low) / NARROWEST_CONE)))):
        for ratio in np.linspace(low, high, 2 ** (halving + 1) + 1)[1::2]:
            fan.split(_ray(ratio))

    def tangent(knot: float) -> None:
        v.require("area_tangent", v.area >= 2 * knot * root - knot**2)

    for knot in np.geomspace(root.lb, root.ub, TANGENTS).tolist():
        tangent(knot)
    v.approximations.append(Approximation((v.area, root), _square_separate, tangent))
    for corner in zip(*v.limits.sides, strict=True):  # McCormick's planes are exact where a side is at its limit
        v.require("area_envelope", v.area >= corner[1] * length + corner[0] * width - corner[0] * corner[1])


def _ray(ratio: float) -> float:
    return math.atan(math.exp(-ratio))


def _root(length: float, width: float) -> float:
    return math.sqrt(length * width)


def _square_separate(area: float, root: float) -> float | None:
    return root if area < root**2 * (1 - EXACT) else None
