"""Places the modules on the site, each as it was solved."""

import time
from dataclasses import replace
from functools import partial

import numpy as np

from plotplan.context import Context
from plotplan.layout.layout import Layout, Pose
from plotplan.layout.pricing import SITE, price
from plotplan.outcome import ModuleResult, Step
from plotplan.plant.derive import weighted
from plotplan.plant.schema import Plant
from plotplan.site.draft import Draft, in_a_row
from plotplan.solvers.attempt import Attempt, Jobs
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.problem import pose_problem
from plotplan.solvers.search.anneal import Recipe, anneal

ASSEMBLY_SHARE = 0.4  # of the time that is left


def assemble(plant: Plant, modules: dict[str, ModuleResult], context: Context) -> Draft:
    layout = {name: modules[name].layout for name in plant.members}
    if len(layout) == 1:
        layout = _turned_to_fit(plant, layout)
        return Draft(layout, price(plant, layout).total)
    steps: list[Step] = []
    attempt = site_attempt(plant, context, ASSEMBLY_SHARE, steps)
    row = in_a_row(layout, max([plant.site.module_gap, *(rule.gap for rule in plant.spacing)]))
    random = np.random.default_rng(context.options.seed)
    jobs: Jobs[Candidate | None] = Jobs(attempt)
    for chain in range(chains(context)):
        recipe = Recipe("pack", 3000 * len(layout) ** 2, int(random.integers(2**31)), start=row)
        jobs.add(partial(anneal, attempt.problem, recipe), chain)
    attempt.offer(Candidate(0, row, "search"))
    for candidate in jobs:
        attempt.offer(candidate)
    if attempt.best is None:
        return Draft(row, None)
    return Draft(attempt.best.layout, price(plant, attempt.best.layout).total, tuple(steps))


def chains(context: Context) -> int:
    """Anneals run side by side on the site: one for each worker, and at least two."""
    return max(2, context.workers.slots)


def site_attempt(plant: Plant, context: Context, share: float, steps: list[Step]) -> Attempt:
    now = time.monotonic()
    end = context.deadline(0.99) - 0.004 * len(plant.equipment)  # the audit needs time too
    return Attempt(
        problem=pose_problem(weighted(plant, context.options.risk_weight)),
        options=context.options,
        workers=context.workers,
        deadline=now + share * (end - now),
        on_step=context.recorder(SITE, steps),
        rivals=lambda: chains(context),
    )


def _turned_to_fit(plant: Plant, layout: Layout) -> Layout:
    ((name, module),) = layout.items()
    limits = ((module.length, plant.site.max_length), (module.width, plant.site.max_width))
    fits = all(limit is None or side <= limit + 1e-5 for side, limit in limits)
    return layout if fits else {name: replace(module, pose=Pose(turns=1))}
