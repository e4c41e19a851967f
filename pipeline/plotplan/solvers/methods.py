"""The solvers by name. Each takes an `Attempt`, and improves it until it is done or the deadline comes."""

from collections.abc import Callable
from importlib import import_module

from plotplan.solvers.attempt import Attempt

Solver = Callable[[Attempt], None]

# Loaded on demand: Pyomo and pymoo each take about a second to import.
SOLVERS = {
    "search": "search.driver:search",
    "oa": "outer_approximation.loop:outer_approximation",
    "ga-sqp": "evolution.ga_sqp:ga_sqp",
    "pso": "evolution.pso:pso",
}


def solver(name: str) -> Solver:
    module, function = SOLVERS[name].split(":")
    return getattr(import_module(f"plotplan.solvers.{module}"), function)
