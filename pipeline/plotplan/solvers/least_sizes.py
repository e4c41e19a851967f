"""The least room that the items of a lone module take, however it is laid out."""

import math

from plotplan.solvers.problem import AXES, FREE, Pair, Problem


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
