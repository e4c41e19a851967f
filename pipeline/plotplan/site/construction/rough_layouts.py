"""Rough layouts of modules alone, for when a good one would take too long."""

from collections.abc import Sequence
from functools import partial

from plotplan.execution.budget import Budget
from plotplan.execution.context import Context
from plotplan.layout.layout import Layout
from plotplan.layout.repeats import originals, with_repeats
from plotplan.plant.derive import module_to_solve
from plotplan.plant.schema import Plant
from plotplan.solvers.building import build_problem
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.search.anneal import AnnealParams, anneal
from plotplan.solvers.search.grids import best_grid

MOVES_PER_BODY = 1000
MOST_BODIES = 400  # to a worker; in a larger plant plain grids must do
SHARE = 0.1  # of the time limit
BATCH = 16  # modules in one job


def rough_layout(alone: Plant, moves_per_body: int, budget: Budget) -> Candidate | None:
    problem, half = build_problem(alone), budget.left / 2
    grid = best_grid(problem, budget.next(half), first=True)
    if grid and not moves_per_body:
        return grid
    moves = (moves_per_body or MOVES_PER_BODY) * len(problem.bodies)
    found = anneal(problem, AnnealParams("slide", moves), budget.next(half))
    return found or grid or anneal(problem, AnnealParams("pack", moves), budget)


def rough_layouts(plant: Plant, names: Sequence[str], context: Context) -> Layout:
    """Without the modules that are too tight for one. Their repeats come too."""
    names = originals(plant, [*names])
    workers, items = context.workers, sum(len(plant.members[name]) for name in names)
    moves = MOVES_PER_BODY * (items <= MOST_BODIES * workers.slots)
    count = max(min(len(names), workers.slots), len(names) // BATCH)
    seconds = SHARE * context.options.limit * min(1, workers.slots / max(1, count))
    batches = ([module_to_solve(plant, name) for name in names[k::count]] for k in range(count))
    jobs = [context.submit(partial(_rough_layout_all, batch, moves), lambda: seconds) for batch in batches]
    done = (
        job.result() for job in jobs if not job.future.exception()
    )  # a module that fails will say so when it is solved
    return with_repeats(plant, {name: module for found in done for name, module in (found or {}).items()})


def _rough_layout_all(modules: list[Plant], moves_per_body: int, budget: Budget) -> Layout:
    seconds = budget.left / len(modules)
    found = (rough_layout(alone, moves_per_body, budget.next(seconds)) for alone in modules)
    return {name: module for candidate in found if candidate for name, module in candidate.layout.items()}
