"""Connection and land cost in the master. Neither ever exceeds the true cost."""

import math
from collections.abc import Hashable
from itertools import pairwise

import numpy as np

from plotplan.solvers.outer_approximation.limits import least_floors_built
from plotplan.solvers.outer_approximation.scaling import tamed
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES, Linear, Link

NARROWEST_CONE = 0.1  # in ln(length / width); it understates the area by at most 0.06 %
MOST_CONES = 6  # before cuts add more


def connection(v: Variables) -> Linear:
    return tamed(v.problem.terms.fixed_cost) + sum(_line(v, i, link) for i, link in v.problem.lines())


def _line(v: Variables, i: int, link: Link) -> Linear:
    def vertical(floor: int, other_floor: int) -> float:
        rise = (other_floor - floor) * v.module.floor_height + link.nozzle_offset
        return tamed(max(link.up_price * rise, -link.down_price * rise))

    flat = sum(v.apart(v.parts[i].body, v.parts[link.other].body, axis) for axis in AXES)
    return tamed(link.flat_price) * flat + v.by_floors(i, link.other, vertical)


def land(v: Variables) -> Linear:
    terms, certain = v.problem.terms, least_floors_built(v.problem)
    if terms.land or terms.floor_area:
        _area(v)
    cost = v.area * tamed(terms.land + terms.floor_area * certain) + tamed(terms.floor_fixed * certain)
    for floor in range(certain, v.module.floors):
        built, deck = v.binary("built"), v.real("deck_area")
        for part in v.parts:
            top = part.lift + (0 if v.module.overhang else part.span - 1)
            v.require("floors_built", built >= sum(on for k, on in v.on_floor[part.body].items() if k + top >= floor))
        v.require("floors_built", deck >= v.area.lb * built)
        v.require("floors_built", deck >= v.area - v.area.ub * (1 - built))
        cost += tamed(terms.floor_area) * deck + tamed(terms.floor_fixed) * built
    return cost


def _area(v: Variables) -> None:
    """length · width is not convex, so its tangents would cut off good layouts. Go by way of its root instead.

    The root scales with the sides. So between two aspect ratios, the sides are a mix of two rectangles of unit area,
    and the root is at least the sum of the mix. The area is the root's square, which is convex.
    """
    (length, width), (low, high) = v.side, v.region.ratio
    cones = min(MOST_CONES, math.ceil((high - low) / NARROWEST_CONE) or 1)
    inside = (ratio for ratio in v.region.cuts.ratios if low < ratio < high)
    ratios = sorted({*np.linspace(low, max(low, high), cones + 1).tolist(), *inside})
    root = cone_weight(
        v, "area", length, width, [(math.exp(r / 2), math.exp(-r / 2)) for r in ratios], math.sqrt(v.area.ub)
    )
    for knot in {*np.sqrt(np.geomspace(v.area.lb, v.area.ub, 24)).tolist(), *v.region.cuts.roots}:
        v.require("area_tangent", v.area >= 2 * knot * root - knot**2)
    for corner in zip(*v.region.sides, strict=True):  # McCormick's planes are exact where a side is at its limit
        v.require("area_envelope", v.area >= corner[1] * length + corner[0] * width - corner[0] * corner[1])


def cone_weight(
    v: Variables, fan: Hashable, x: Linear, y: Linear, rays: list[tuple[float, float]], most: float
) -> Linear:
    """Writes (x, y) as a mix of two neighbouring rays, and gives the sum of the mix, which cannot exceed `most`."""
    weights = [v.real("ray_weight", 0, most) for _ in rays]
    v.require("cone", x == sum(ray[0] * weight for ray, weight in zip(rays, weights, strict=True)))
    v.require("cone", y == sum(ray[1] * weight for ray, weight in zip(rays, weights, strict=True)))
    # One binary for each inner ray says on which side of it the point lies. Branching on it halves the fan.
    beyond = [v.binary("beyond_ray", (fan, ray)) for ray in rays[1:-1]]
    for k, is_beyond in enumerate(beyond, 1):
        v.require("cone", sum(weights[:k]) <= most * (1 - is_beyond))
        v.require("cone", sum(weights[k + 1 :]) <= most * is_beyond)
    for nearer, further in pairwise(beyond):
        v.require("cone", further <= nearer)
    root = v.real("mix", 0, most)
    v.require("cone", root == sum(weights))
    return root
