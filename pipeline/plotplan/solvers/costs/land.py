"""The cost of footprints and floors, and of the open land between the modules."""

import math
from itertools import pairwise

import numpy as np

from plotplan.solvers.arrangement import RELATIVE_KNOTS, Arrangement
from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.state import ProblemData, Row, State
from plotplan.solvers.least_sizes import least_area, least_floors_built
from plotplan.solvers.outer_approximation.disjunctive import Approximation
from plotplan.solvers.outer_approximation.fan import EXACT, Fan
from plotplan.solvers.outer_approximation.scaling import clamped
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import Linear, Problem

NARROWEST_CONE = 0.08  # in ln(length / width); it understates the area by at most 0.04 %
MOST_HALVINGS = 6  # before cuts add more
TANGENTS = 32
STAKE = 8  # times the cost of land, since the sides also limit every distance


@inlined
def price(data: ProblemData, state: State, module: Row, frame: Row) -> float:
    settings, built = data.settings[0], module.floors
    if module.built_as_used:
        built = 0
        for i in range(module.items[0], module.items[1]):
            built = max(built, state.positions[i].floor + (1 if module.overhang else data.items[i].span))
    return frame.side[0] * frame.side[1] * (settings.land + settings.floor_area * built) + settings.floor_fixed * built


@inlined
def price_of_open_land(data: ProblemData, state: State, box_area: float) -> float:
    covered = data.settings[0].covered
    for m in range(data.settings[0].movers):
        covered += state.frames[m].side[0] * state.frames[m].side[1]
    return data.settings[0].open_land * max(0.0, box_area - covered)


def linear(lp: Arrangement) -> None:
    """The site's whole box is priced as open land, and each module gives back what it covers."""
    settings = lp.problem.settings
    for m in lp.movers:
        module, built = lp.problem.modules[m], lp.problem.modules[m].floors
        if module.built_as_used:
            built = max(position.floor + (1 if module.overhang else item.span) for item, position in lp.members(m))
        per_area = settings.land + settings.floor_area * built - settings.open_land * lp.on_site
        _linear_area(lp, lp.side[m], list(lp.frames[m].side), per_area)
    if lp.on_site:
        centres, halves = (lp.state.frames[key][lp.footprints] for key in ("site", "site_half"))
        now = (centres + halves).max(axis=0) - (centres - halves).min(axis=0)
        _linear_area(lp, lp.site_side, now.tolist(), settings.open_land)


def _linear_area(lp: Arrangement, sides: list[Linear], now: list[float], price: float) -> None:
    """The area grows by at most the square of the sides' mean growth."""
    growth = sides[0] * (0.5 / now[0]) + sides[1] * (0.5 / now[1])
    if price > 0:
        lp.add_largest([(a + b) * growth - a * b for a, b in pairwise(RELATIVE_KNOTS)], price * math.prod(now))
    else:
        lp.objective.append(2 * price * math.prod(now) * growth)


def master(v: Variables) -> Linear:
    settings, certain = v.problem.settings, least_floors_built(v.problem)
    per_area = clamped(settings.land + settings.floor_area * certain)
    if settings.land or settings.floor_area:
        _area(v, per_area)
    cost = v.area * per_area + clamped(settings.floor_fixed * certain)
    for floor in range(certain, v.module.floors):
        built, deck = v.real("built", 0, 1), v.real("deck_area", 0, v.area.ub)
        for i, item in enumerate(v.items):
            v.require("floors_built", built >= v.reaches(i, floor - (0 if v.module.overhang else item.span - 1)))
        v.require("floors_built", deck >= v.area.lb * built, deck >= v.area - v.area.ub * (1 - built))
        v.either("built", [built <= 0], [built >= 1])
        cost += clamped(settings.floor_area) * deck + clamped(settings.floor_fixed) * built
    return cost


def _area(v: Variables, price: float) -> None:
    """length · width is not convex, so its tangents would cut off good layouts. Go by way of its root instead.

    The root is concave and scales with the sides, so a `Fan` bounds it. The area is its square, which is convex.
    """
    (length, width), (low, high) = v.side, v.limits.ratio
    root = v.real("root", math.sqrt(v.area.lb), math.sqrt(v.area.ub))
    low, high = low - 1e-3, max(low, high) + 1e-3
    fan = Fan(v, _root, 1, root, length, width, stake=STAKE * price * v.area.ub)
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


def least(problem: Problem, area: float = 0) -> float:
    """Of any layout with at least this footprint."""
    settings = problem.settings
    return min(
        max(area, least_area(problem, built)) * (settings.land + settings.floor_area * built)
        + settings.floor_fixed * built
        for built in range(least_floors_built(problem), problem.modules[0].floors + 1)
    )
