"""Limits on the footprint that follow from the rules alone, and so lose no optimum."""

import math

from plotplan.solvers.outer_approximation.region import Range, Region, insets
from plotplan.solvers.problem import FREE, Problem


def whole_region(problem: Problem) -> tuple[Region, float]:
    """The region to search, and a bound on all layouts outside it: infinite if none of them can be cheaper."""
    module = problem.modules[0]
    least = [_least_side(problem, axis) for axis in (0, 1)]
    most, certain = _most_sides(problem, least)
    sides: tuple[Range, Range] = ((least[0], most[0]), (least[1], most[1]))
    floors = tuple(tuple(problem.floors_of(b)) for b in range(len(problem.bodies)))
    region = Region(sides, (-math.inf, math.inf), floors, cost_floor(problem))
    beyond = [most[axis] * least[1 - axis] for axis in (0, 1) if not certain and most[axis] < module.max_side[axis]]
    return region.narrowed(sides, region.ratio), min((cost_floor(problem, area) for area in beyond), default=math.inf)


def cost_floor(problem: Problem, area: float = 0) -> float:
    """What any layout with at least this footprint costs: land for its items, and each hazard's damage to itself."""
    own_risk = sum(
        min(
            (option.cost + option.loss_rate * part.value for option in problem.options[slice(*part.options)]), default=0
        )
        for part in problem.parts
    )
    terms, module = problem.terms, problem.modules[0]
    area = max(area, _least_side(problem, 0) * _least_side(problem, 1))
    taken = sum(4 * math.prod(part.half) * (1 if module.overhang else part.span) for part in problem.parts)
    land = min(
        max(area, taken / built) * (terms.land + terms.floor_area * built) + terms.floor_fixed * built
        for built in range(least_floors_built(problem), module.floors + 1)
    )
    return terms.fixed_cost + own_risk + land


def least_floors_built(problem: Problem) -> int:
    module = problem.modules[0]
    if not module.built_as_used:
        return module.floors
    return max(problem.floors_of(p.body)[0] + p.lift + (1 if module.overhang else p.span) for p in problem.parts)


def _least_side(problem: Problem, axis: int) -> float:
    sides = []
    for b, body in enumerate(problem.bodies):
        low, high = insets(problem, b, axis)
        sides.append(high + (low if body.pin[axis] == FREE else body.pin[axis]))
    return max(sides)


def _most_sides(problem: Problem, least: list[float]) -> tuple[list[float], bool]:
    """And whether the argument for them is airtight.

    An empty slice that is wider than every gap and hazard radius can be narrowed to that width at no cost, unless a pin
    or keep-out lies beyond it. So some optimal layout is no longer than its bodies with such a slice after each.
    """
    module, parts = problem.modules[0], problem.parts
    widest_gap = max(module.min_gap, module.reach, *(2 * part.clearance for part in parts))
    bodies = sum(2 * max(max(part.half) for part in parts[slice(*body.parts)]) + widest_gap for body in problem.bodies)
    margins = max(part.low_margin + part.high_margin[1] for part in parts)
    fixed = [
        max(
            [0.0]
            + [body.pin[axis] for body in problem.bodies if body.pin[axis] != FREE]
            + [zone.centre[axis] + zone.half[axis] + widest_gap for zone in problem.zones]
        )
        for axis in (0, 1)
    ]
    most = [extent + bodies + margins for extent in fixed]
    balanced = module.max_imbalance < math.inf
    if balanced:  # narrowing upsets the balance; twice the room is enough to centre the weight again
        most = [2 * side for side in most]
    taken = sum(4 * part.half[0] * part.half[1] for part in parts)
    for rule in problem.free_areas:  # a shorter module makes up its free area in width, at no more area in all
        most[1] = max(most[1], (module.strip + taken / least[0]) / (1 - rule.fraction))
        if (usable := (1 - rule.fraction) * module.max_side[1] - module.strip) > 0:
            most[0] = max(most[0], taken / usable)
    # Each remedy is safe alone. Together with a rule that forbids it, it may not be.
    land_is_priced = problem.terms.land + problem.terms.floor_area > 0
    certain = not (
        balanced and (land_is_priced or any(fixed) or problem.free_areas or module.max_short_side < math.inf)
    )
    certain &= not (problem.free_areas and (module.side_step or module.max_short_side < math.inf))
    # Both sides get the same limit, or assuming length ≥ width could lose the layout that this argument keeps.
    longest = (1 if certain else 2) * max(most) + module.side_step
    return [min(longest, limit) for limit in module.max_side], certain
