"""One attempt at one problem, as the driver sees it: the best layout and bound so far, and the jobs under way."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic, TypeVar

from plotplan.execution.budget import Budget, Job, Pending
from plotplan.execution.options import Options
from plotplan.execution.outcome import BOUND_TOLERANCE, refutes, relative_gap
from plotplan.execution.workers import Workers
from plotplan.layout.audit import audit
from plotplan.layout.pricing import price
from plotplan.plant.schema import Plant
from plotplan.solvers.building import build_problem
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.problem import Problem

T = TypeVar("T")
SHORTEST_JOB = 0.02  # seconds; with less left, none is started


@dataclass
class Attempt:
    plant: Plant  # with risk at its weight
    options: Options
    workers: Workers
    budget: Budget
    on_step: Callable[[str, float | None, float | None], None] = lambda method, cost, bound: None
    rivals: Callable[[], int] = lambda: 1  # attempts that share the workers, this one included
    best: Candidate | None = None
    trivial_bound: float = 0  # a bound that owes nothing to an LP solver
    claim: float | None = None  # the highest bound that a solver has given; infinite if no layout exists

    @cached_property
    def problem(self) -> Problem:
        return build_problem(self.plant)

    @property
    def cost(self) -> float:
        return self.best.cost if self.best else math.inf

    @property
    def refuted(self) -> bool:
        return self.claim is not None and refutes(self.cost, self.claim)

    @property
    def bound(self) -> float | None:
        """What may be reported. Of a refuted proof, nothing is kept."""
        if self.claim is None or not self.refuted:
            return self.claim and min(self.claim, self.cost)
        return None if refutes(self.cost, self.trivial_bound) else min(self.trivial_bound, self.cost)

    @property
    def wanted_gap(self) -> float:
        return max(self.options.gap, BOUND_TOLERANCE)

    @property
    def proven(self) -> bool:
        gap = relative_gap(self.cost, self.bound) if self.best else None
        return gap is not None and gap <= self.wanted_gap

    def fair_seconds(self) -> float:
        """How long a job that starts now may take, if each rival is to have a turn."""
        remaining = self.budget.left
        return max(SHORTEST_JOB, remaining * min(1, self.workers.slots / self.rivals())) * (remaining > SHORTEST_JOB)

    def offer(self, candidate: Candidate | None) -> None:
        """Keeps the candidate if the independent audit passes it and the independent price is the lowest yet."""
        if candidate is None or candidate.cost >= self.cost * (1 - 1e-9) or audit(self.plant, candidate.layout):
            return
        cost = price(self.plant, candidate.layout).total
        if cost < self.cost:
            self.best = Candidate(cost, candidate.layout, candidate.method)
            self.on_step(candidate.method, cost, self.bound)

    def prove(self, bound: float) -> None:
        if self.claim is None or bound > self.claim:
            self.claim = bound
            if bound < math.inf:
                self.on_step("oa", self.best.cost if self.best else None, self.bound)

    def prove_trivially(self, bound: float) -> None:
        self.trivial_bound = bound
        self.prove(bound)


@dataclass
class Jobs(Generic[T]):
    """Jobs whose results are taken in the order of asking, so that the workers' timing changes no decision."""

    attempt: Attempt
    _pending: deque[Pending[T]] = field(default_factory=deque)

    def add(self, job: Job[T], rank: float, longest: float = math.inf, shortest: float = 0) -> None:
        """The job is skipped, and gives `None`, if less than `shortest` seconds are left when its turn comes."""

        def seconds() -> float:
            return (
                max(shortest, min(self.attempt.fair_seconds(), longest)) if self.attempt.budget.left > shortest else 0
            )

        self._pending.append(self.attempt.budget.clock.submit(self.attempt.workers, job, seconds, rank))

    def __iter__(self) -> Iterator[T | None]:
        """More may be added meanwhile. Those left when the loop ends are cancelled."""
        try:
            while self._pending:
                yield self._pending.popleft().result()
        finally:
            for job in self._pending:
                job.future.cancel()
