"""Runs a population method again and again, from new seeds."""

from collections.abc import Callable
from functools import partial

import numpy as np

from plotplan.execution.budget import Budget
from plotplan.solvers.attempt import Attempt, Jobs
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.problem import Problem

Run = Callable[[Problem, int, Budget], Candidate | None]  # the number is a seed


def restart(attempt: Attempt, run: Run) -> None:
    """Until twice as many runs in a row as there are bodies bring nothing."""
    random, idle, started = np.random.default_rng(attempt.options.seed), 0, 0
    jobs: Jobs[Candidate | None] = Jobs(attempt)

    def start() -> None:
        nonlocal started
        jobs.add(partial(run, attempt.problem, int(random.integers(2**31))), rank=started)
        started += 1

    for _ in range(attempt.workers.slots):
        start()
    for candidate in jobs:
        before = attempt.cost
        attempt.offer(candidate)
        idle = 0 if attempt.cost < before * (1 - 1e-4) else idle + 1
        if idle >= 2 * len(attempt.problem.bodies) or attempt.cost == 0:
            return
        if attempt.fair_seconds():
            start()
