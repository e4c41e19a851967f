"""A bound that needs no solver: the least that each cost term can come to by itself."""

from plotplan.solvers.costs import COSTS, land
from plotplan.solvers.problem import Problem


def trivial_bound(problem: Problem, area: float = 0) -> float:
    """Of any layout with at least this footprint."""
    return land.least(problem, area) + bound_without_land(problem)


def bound_without_land(problem: Problem) -> float:
    return sum(cost.least(problem) for cost in COSTS if cost is not land)
