"""Anneals of the whole plant, run side by side on all workers."""

import itertools
import math
import time
from dataclasses import replace
from functools import partial

import numpy as np

from plotplan.execution.context import Context
from plotplan.execution.outcome import Step
from plotplan.layout.layout import Layout
from plotplan.layout.pricing import SITE
from plotplan.plant.derive import weighted
from plotplan.plant.schema import Plant
from plotplan.solvers.attempt import Attempt, Jobs
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.problem import pose_problem
from plotplan.solvers.search.anneal import Recipe, anneal

AUDIT_SECONDS_PER_ITEM = 0.003  # kept back from the time limit


class Rounds:
    def __init__(self, plant: Plant, context: Context) -> None:
        self.steps: list[Step] = []
        self.random = np.random.default_rng(context.options.seed)
        self.attempt = Attempt(
            problem=pose_problem(weighted(plant, context.options.risk_weight)),
            options=context.options,
            workers=context.workers,
            deadline=context.deadline(0.99) - AUDIT_SECONDS_PER_ITEM * len(plant.equipment),
            on_step=context.recorder(SITE, self.steps),
        )

    @property
    def best(self) -> Layout | None:
        return self.attempt.best.layout if self.attempt.best else None

    def offer(self, layout: Layout) -> None:
        self.attempt.offer(Candidate(-math.inf, layout, "search"))

    def play(self, recipes: list[Recipe], share: float) -> None:
        """Runs each recipe, within this share of the time that is left. Spare workers repeat them with other seeds."""
        attempt, slots = self.attempt, self.attempt.workers.slots
        count = max(slots, len(recipes))
        seconds = share * (attempt.deadline - time.monotonic()) / math.ceil(count / slots)
        jobs: Jobs[Candidate | None] = Jobs(attempt)
        for recipe in itertools.islice(itertools.cycle(recipes), count):
            seeded = replace(recipe, seed=int(self.random.integers(2**31)))
            jobs.add(partial(anneal, attempt.problem, seeded), rank=0, longest=seconds)
        for candidate in jobs:
            attempt.offer(candidate)
