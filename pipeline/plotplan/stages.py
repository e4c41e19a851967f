"""The stages from a plant to its priced layout. Their order is written here only, for the flow and the API alike."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from plotplan.errors import ImpossibleError, InputError
from plotplan.execution.context import Context
from plotplan.execution.options import Options
from plotplan.execution.outcome import Outcome
from plotplan.execution.workers import Workers, in_thread
from plotplan.partition.choice import partition
from plotplan.partition.groups import groups_of, ties_of, unlabelled_if_asked
from plotplan.plant.conflicts import plain_conflicts
from plotplan.plant.schema import Item, Plant, Structure
from plotplan.site.assembly import assemble
from plotplan.site.certificate import certify
from plotplan.site.improvement import improve
from plotplan.solvers.attempt import Attempt
from plotplan.solvers.methods import solver
from plotplan.solvers.problem import pose_problem
from plotplan.solvers.search.anneal import Recipe, anneal
from plotplan.solvers.standalone import solve_module

T = TypeVar("T")


class Runner:
    """Runs a stage as a plain call. The flow's runner makes it a Prefect task of that name."""

    def run(self, name: str, stage: Callable[..., T], *arguments: object) -> T:
        return stage(*arguments)

    def start(self, name: str, stage: Callable[..., T], *arguments: object) -> Callable[[], T]:
        """Beside others. Gives the function that waits for its result."""
        return in_thread(lambda: stage(*arguments)).result


def solve_all(plant: Plant, context: Context, runner: Runner) -> Outcome:
    plant = runner.run("partition", partition, plant, context)
    waits = {name: runner.start(f"solve {name}", solve_module, plant, name, context) for name in plant.members}
    for wait in waits.values():  # all of them, so that each is stored before a failure ends the run
        with suppress(Exception):
            wait()
    modules = {name: wait() for name, wait in waits.items()}
    draft = runner.run("assemble site", assemble, plant, modules, context)
    draft = runner.run("improve plant", improve, plant, draft, context)
    return runner.run("audit and price", certify, plant, modules, draft, context)


def screen(plant: Plant, options: Options) -> None:
    """Refuses what can be refused without solving."""
    if options.modules and options.modules > (groups := len(groups_of(plant, ties_of(plant, options)))):
        raise InputError(
            f"--modules {options.modules}: {plant.name} has only {groups} items or groups that can be parted"
        )
    if options.solver == "oa" and options.milp_solver != "highs":
        from plotplan.solvers.outer_approximation.milp import require_solver  # it needs Pyomo

        require_solver(options.milp_solver)
    if conflicts := plain_conflicts(unlabelled_if_asked(plant, options)):
        raise ImpossibleError.of(conflicts)


def warm_up(options: Options) -> None:
    """Solves a trivial plant, which imports the solver and compiles its kernels or loads them from disk."""
    item = Item(id="item", module="module", length=1, width=1, height=1)
    plant = Plant(structure=Structure(floors=1, floor_height=1), equipment=(item,))
    problem = pose_problem(plant)
    anneal(problem, Recipe("slide", moves=1), seconds=1)
    with Workers(1) as workers:
        solver(options.solver)(Attempt(problem, options, workers, deadline=time.monotonic() + 600))
