"""One attempt at one problem, as the driver sees it: the best layout and bound so far, and the jobs under way."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic, TypeVar

from plotplan.execution.options import Options
from plotplan.execution.outcome import BOUND_TOLERANCE, refutes, relative_gap
from plotplan.execution.workers import Workers
from plotplan.layout.audit import audit
from plotplan.layout.layout import Layout
from plotplan.layout.pricing import price
from plotplan.plant.schema import Plant
from plotplan.solvers.building import build_problem
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.problem import Problem

T = TypeVar("T")
SHORTEST_JOB = 0.02  # seconds; with less left, none is started
EXACT = 1e-7  # metres
SLIVER = 1e-4  # share of a cost


def by_tolerance_only(plant: Plant, layout: Layout, cost: float, bound: float) -> bool:
    """Whether it is below the bound only by what the audit's tolerance forgives, which refutes nothing."""
    return cost > bound * (1 - SLIVER) and bool(audit(plant, layout, EXACT))


@dataclass
class Attempt:
    plant: Plant  # with risk at its weight
    options: Options
    workers: Workers
    deadline: float  # on `time.monotonic`
    on_step: Callable[[str, float | None, float | None], None] = lambda method, cost, bound: None
    rivals: Callable[[], int] = lambda: 1  # attempts that share the workers, this one included
    best: Candidate | None = None
    floor: float = 0  # a bound that owes nothing to an LP solver
    claim: float | None = None  # the highest bound that a solver has given; infinite if no layout exists

    @cached_property
    def problem(self) -> Problem:
        return build_problem(self.plant)

    @property
    def cost(self) -> float:
        return self.best.cost if self.best else math.inf

    @property
    def refuted(self) -> bool:
        if self.claim is None or self.best is None or not refutes(self.cost, self.claim):
            return False
        return not by_tolerance_only(self.plant, self.best.layout, self.cost, self.claim)

    @property
    def bound(self) -> float | None:
        """What may be reported. Of a refuted proof, nothing is kept."""
        if self.claim is None or not self.refuted:
            return self.claim and min(self.claim, self.cost)
        return None if refutes(self.cost, self.floor) else min(self.floor, self.cost)

    @property
    def wanted_gap(self) -> float:
        return max(self.options.gap, BOUND_TOLERANCE)

    @property
    def proven(self) -> bool:
        gap = relative_gap(self.cost, self.bound) if self.best else None
        return gap is not None and gap <= self.wanted_gap

    def remaining(self) -> float:
        return self.deadline - time.monotonic()

    def fair_seconds(self) -> float:
        """How long a job that starts now may take, if each rival is to have a turn."""
        remaining = self.remaining()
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

    def prove_trivially(self, floor: float) -> None:
        self.floor = floor
        self.prove(floor)


@dataclass
class Jobs(Generic[T]):
    """Jobs whose results are taken in the order of asking, so that the workers' timing changes no decision."""

    attempt: Attempt
    _futures: deque[Future[T | None]] = field(default_factory=deque)

    def add(self, job: Callable[[float], T], rank: float, longest: float = math.inf, shortest: float = 0) -> None:
        """The job is skipped, and gives `None`, if less than `shortest` seconds are left when its turn comes."""

        def seconds() -> float:
            return (
                max(shortest, min(self.attempt.fair_seconds(), longest)) if self.attempt.remaining() > shortest else 0
            )

        self._futures.append(self.attempt.workers.submit(job, seconds, rank))

    def __iter__(self) -> Iterator[T | None]:
        """More may be added meanwhile. Those left when the loop ends are cancelled."""
        try:
            while self._futures:
                yield self._futures.popleft().result()
        finally:
            for future in self._futures:
                future.cancel()
