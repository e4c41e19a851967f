"""Moves items and modules together, so that each module is laid out knowing its neighbours' hazards and pipes."""

from functools import partial

import numpy as np

from plotplan.context import Context
from plotplan.plant.schema import Plant
from plotplan.site.assembly import chains, site_attempt
from plotplan.site.draft import Draft
from plotplan.solvers.attempt import Jobs
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.search.anneal import Recipe, anneal


def improve(plant: Plant, draft: Draft, context: Context) -> Draft:
    if len(draft.layout) == 1:
        return draft
    steps = list(draft.steps)
    attempt = site_attempt(plant, context, 1, steps)
    attempt.offer(Candidate(0, draft.layout, "search"))
    random = np.random.default_rng(context.options.seed)
    jobs: Jobs[Candidate | None] = Jobs(attempt)
    for chain in range(chains(context)):
        moves = 30_000 * len(plant.equipment)
        recipe = Recipe("slide", moves, int(random.integers(2**31)), hot=0.03, soft=10, start=draft.layout)
        jobs.add(partial(anneal, attempt.problem, recipe), chain)
    for candidate in jobs:
        attempt.offer(candidate)
    return Draft(attempt.best.layout if attempt.best else draft.layout, draft.assembled_cost, tuple(steps))
