"""Steers the anneals of one module: fresh starts and reheats, ever longer, until more would not help."""

from functools import partial

import numpy as np

from plotplan.solvers.attempt import Attempt, Jobs
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.search.anneal import Recipe, anneal


def search(attempt: Attempt) -> None:
    random = np.random.default_rng(attempt.options.seed)
    jobs: Jobs[Candidate | None] = Jobs(attempt)
    for k in range(12):
        recipe = Recipe(
            "pack" if k % 4 == 1 else "slide", 30_000 * len(attempt.problem.bodies), int(random.integers(2**31))
        )
        jobs.add(partial(anneal, attempt.problem, recipe), k)
    for candidate in jobs:
        attempt.offer(candidate)
