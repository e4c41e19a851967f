"""The plain bound, which needs no solver: the least that land, each line and each hazard can cost alone."""

import math
from itertools import product

from plotplan.solvers.problem import AXES, FREE, NO_GAP, Link, Pair, Problem


def trivial_bound(problem: Problem, area: float = 0) -> float:
    """Of any layout with at least this footprint."""
    settings, module = problem.settings, problem.modules[0]
    land = min(
        max(area, least_area(problem, built)) * (settings.land + settings.floor_area * built)
        + settings.floor_fixed * built
        for built in range(least_floors_built(problem), module.floors + 1)
    )
    return land + bound_without_land(problem)


def bound_without_land(problem: Problem) -> float:
    own_damage = sum(
        min((each.cost + each.loss_rate * item.value for each in problem.options[slice(*item.options)]), default=0)
        for item in problem.items
    )
    lines = sum(_shortest(problem, i, j, links) for (i, j), links in lines_by_pair(problem).items())
    return problem.settings.fixed_cost + own_damage + lines


def lines_by_pair(problem: Problem) -> dict[tuple[int, int], list[Link]]:
    lines: dict[tuple[int, int], list[Link]] = {}
    for i, link in problem.lines():
        lines.setdefault((i, link.other), []).append(link)
    return lines


def vertical_cost(links: list[Link], rise: float) -> float:
    """Of lines whose other end stands so much higher."""
    return sum(max(k.up_price * (rise + k.nozzle_offset), -k.down_price * (rise + k.nozzle_offset)) for k in links)


def _shortest(problem: Problem, i: int, j: int, links: list[Link]) -> float:
    """The ends are side by side, or one is over the other."""
    a, b, costs = problem.items[i], problem.items[j], []
    halves = min(least_half(problem, i, axis) + least_half(problem, j, axis) for axis in AXES)
    for own, other in product(problem.floors_of(a.body), problem.floors_of(b.body)):
        higher = other + b.lift - own - a.lift
        gap = problem.gap(a, b, share_a_floor=-b.span < higher < a.span)
        flat = 0 if gap == NO_GAP else (halves + gap) * sum(link.flat_price for link in links)
        costs.append(flat + vertical_cost(links, higher * problem.modules[0].floor_height))
    return min(costs)


def least_area(problem: Problem, built: int) -> float:
    """Grown by half the gap all round, the items still do not overlap, and fit a footprint grown by `spare`."""
    module, items, sides = problem.modules[0], problem.items, [least_side(problem, axis) for axis in AXES]
    grown = [math.prod(2 * half + module.min_gap for half in item.half) for item in items]
    room = sum(area * (1 if module.overhang else item.span) for area, item in zip(grown, items, strict=True)) / built
    spare = module.min_gap - min(item.low_margin + min(item.high_margin) for item in items)
    if spare < 0:  # margins take least from a square
        return max(math.prod(sides), (math.sqrt(room) - spare) ** 2)
    return max(math.prod(sides), min(side * (room / (side + spare) - spare) for side in sides))


def least_half(problem: Problem, i: int, axis: int) -> float:
    return min(problem.items[i].half[axis ^ turn] for turn in problem.items[i].turns)


def insets(problem: Problem, body: int, axis: int) -> Pair:
    """The least distances from a body's centre to the low edge and to the high edge, however it is turned."""
    items = range(*problem.bodies[body].items)
    return (
        max(least_half(problem, i, axis) + problem.items[i].low_margin for i in items),
        max(least_half(problem, i, axis) + problem.items[i].high_margin[axis] for i in items),
    )


def least_floors_built(problem: Problem) -> int:
    module = problem.modules[0]
    if not module.built_as_used:
        return module.floors
    return max(problem.floors_of(p.body)[0] + p.lift + (1 if module.overhang else p.span) for p in problem.items)


def least_side(problem: Problem, axis: int) -> float:
    sides = []
    for b, body in enumerate(problem.bodies):
        low, high = insets(problem, b, axis)
        sides.append(high + (low if body.pin[axis] == FREE else body.pin[axis]))
    return max(sides)
