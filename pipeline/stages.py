"""The stages of a run, in order. The Prefect flow wraps each in a task; `solve_all` runs them bare."""

import time
from concurrent.futures import ThreadPoolExecutor

from plotplan.context import Context
from plotplan.errors import ImpossibleError, InputError
from plotplan.options import Options
from plotplan.outcome import Outcome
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
from plotplan.standalone import solve_module
from plotplan.workers import Workers

__all__ = ["Context", "assemble", "certify", "improve", "partition", "screen", "solve_all", "solve_module", "warm_up"]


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


def solve_all(plant: Plant, context: Context) -> Outcome:
    plant = partition(plant, context)
    with ThreadPoolExecutor(len(plant.members)) as threads:
        try:
            futures = {name: threads.submit(solve_module, plant, name, context) for name in plant.members}
            threads.shutdown()
        except BaseException:  # an interrupt: release the threads, or leaving the block would wait for them
            context.workers.close()
            raise
    modules = {name: future.result() for name, future in futures.items()}
    return certify(plant, modules, improve(plant, assemble(plant, modules, context), context), context)
