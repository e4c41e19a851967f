"""The solvers by name. Each takes an `Attempt`, and improves it until it is done or its budget is spent."""

from collections.abc import Callable
from functools import cache
from importlib import import_module

from plotplan.execution.budget import Budget
from plotplan.execution.options import Options
from plotplan.execution.workers import Workers
from plotplan.plant.records.structure import Structure
from plotplan.plant.schema import Item, Plant
from plotplan.solvers.attempt import Attempt

Solver = Callable[[Attempt], None]

# Loaded on demand: Pyomo and pymoo each take about a second to import.
SOLVERS = {
    "search": "search.driver:search",
    "oa": "outer_approximation.loop:outer_approximation",
    "ga-sqp": "evolution.ga_sqp:ga_sqp",
    "pso": "evolution.pso:pso",
}

TRIVIAL = Plant(
    structure=Structure(floors=1, floor_height=1),
    equipment=(Item(id="item", module="module", length=1, width=1, height=1),),
)


def solve_here(plant: Plant, options: Options, budget: Budget, method: str | None = None) -> Attempt:
    """On one thread of this process."""
    with Workers(1) as workers:
        solver(method or options.solver)(attempt := Attempt(plant, options, workers, budget))
    return attempt


def warm_solver(options: Options) -> None:
    """Imports it, and compiles its kernels or loads them from disk."""
    _warm(options.solver, options.milp_solver)


@cache
def _warm(solver: str, milp_solver: str) -> None:
    solve_here(TRIVIAL, Options.model_validate({"solver": solver, "milp_solver": milp_solver}), Budget.of(600))


def solver(name: str) -> Solver:
    module, function = SOLVERS[name].split(":")
    return getattr(import_module(f"plotplan.solvers.{module}"), function)
