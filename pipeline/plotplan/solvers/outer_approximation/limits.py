"""Limits on the footprint that lose no optimum: from the rules, and from what land may cost."""

import math
from itertools import pairwise

from plotplan.solvers.least_sizes import least_area, least_floors_built, least_side
from plotplan.solvers.outer_approximation.variables import Limits
from plotplan.solvers.problem import AXES, FREE, Problem
from plotplan.solvers.trivial_bound import bound_without_land, trivial_bound

UNPROVEN_ROOM = 32  # times the length that would do under simpler rules, if the price of land will narrow it again


def limits_of(problem: Problem, cutoff: float = math.inf, lengthwise: bool = False) -> Limits:
    """For the layouts below the cutoff, and if `lengthwise`, no wider than long."""
    module, settings = problem.modules[0], problem.settings
    least, largest = [least_side(problem, axis) for axis in AXES], math.inf
    if price := settings.land + settings.floor_area * least_floors_built(problem):
        largest = (cutoff * (1 + 1e-9) - bound_without_land(problem)) / price
    longest, certain = _longest_side(problem, least)
    longest *= 1 if certain else 2 if largest == math.inf else UNPROVEN_ROOM
    most = [min(longest, limit) for limit in module.max_side]
    beyond = [longest * least[1 - axis] for axis in AXES if not certain and longest < module.max_side[axis]]
    if lengthwise:
        least[0] = max(least[0], *(2 * (max(item.half) + item.low_margin) for item in problem.items))
    smallest = max(math.prod(least), least_area(problem, module.floors))
    largest = max(smallest, min(largest, math.prod(most)))
    most = [min(most[axis], largest / least[1 - axis]) for axis in AXES]
    if lengthwise:
        most[1] = min(most[1], math.sqrt(largest))
    ratio = (0 if lengthwise else math.log(least[0] / most[1]), math.log(most[0] / least[1]))
    sides = (least[0], most[0]), (least[1], most[1])
    return Limits(sides, (smallest, largest), ratio, min((trivial_bound(problem, a) for a in beyond), default=math.inf))


def _longest_side(problem: Problem, least: list[float]) -> tuple[float, bool]:
    """That some optimal layout keeps, and whether the argument for it is airtight.

    An empty slice that is wider than every gap and hazard radius can be narrowed to that width at no cost, unless a pin
    or keep-out lies beyond it. So some optimal layout is no longer than its bodies with such a slice after each.
    Both sides get the same limit, or assuming length ≥ width could lose that layout.
    """
    module, items, step = problem.modules[0], problem.items, problem.modules[0].side_step
    deepest = max((space.depth for space in problem.spaces), default=0)
    widest_gap = max(module.min_gap, module.reach, deepest, *(2 * item.clearance for item in items))
    pitches = (max(b[k] - a[k] for k in (1, 2)) for row in problem.rows(0) for a, b in pairwise(row))
    widest_gap = max([widest_gap, *pitches])
    bodies = sum(2 * max(max(item.half) for item in items[slice(*body.items)]) + widest_gap for body in problem.bodies)
    fixed = [pin for body in problem.bodies for pin in body.pin if pin != FREE]
    fixed += [zone.centre[axis] + zone.half[axis] + widest_gap for zone in problem.zones for axis in AXES]
    longest = max([0.0, *fixed]) + bodies + 2 * deepest + max(item.low_margin + item.high_margin[1] for item in items)
    if balanced := module.max_imbalance < math.inf:  # narrowing upsets it; with twice the room it can be restored
        longest *= 2
    taken = sum(4 * math.prod(item.half) for item in items)
    for rule in problem.free_areas:  # a shorter module makes up its free area in width, at no more area in all
        longest = max(longest, (module.strip + taken / least[0]) / (1 - rule.fraction))
        for width in {module.max_side[1], module.max_short_side} - {math.inf}:
            usable = (1 - rule.fraction) * (math.floor(width / step + 1e-9) * step if step else width) - module.strip
            longest = max(longest, taken / usable) if usable > 0 else longest
    # Those two remedies widen the module or shift its items, which may cost land, or be forbidden.
    awkward = balanced or (problem.free_areas and (step or module.max_short_side < math.inf))
    forbidden = (balanced and fixed) or (problem.edge_limits and (balanced or problem.free_areas))
    return longest + step, not (forbidden or (awkward and problem.settings.land + problem.settings.floor_area))
