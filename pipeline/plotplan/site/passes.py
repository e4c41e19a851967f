"""Sends windows to the workers, and merges what comes back.

Windows go out in order and are merged in that order, so the workers' timing changes no decision. One waits only for
those in its reach. Each merge is priced on the whole plant, and is dropped unless it still pays there.
"""

import math
import time
from collections import deque
from concurrent.futures import Future
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from plotplan.site.excerpt import Excerpt
from plotplan.site.ledger import Ledger
from plotplan.site.survey import Mask, Plan, Survey
from plotplan.site.tactics import Tactic, rework
from plotplan.site.windows import Window, cover
from plotplan.solvers.attempt import SHORTEST_JOB
from plotplan.solvers.compiled.state import State

UNDER_WAY = 3  # jobs for each worker, so that a slow one leaves no other idle
LARGE_PLANT = 2500  # bodies, beyond which windows grow with it: each merge prices it all
LEAST_SECONDS = 0.1  # for a window, however many are waiting
WIDER = 1.04  # on each pass that leaves a squeezed plan illegal


@dataclass
class Contender:
    """A plan that is being improved. While it breaks rules, it may grow no wider than `widest`.

    A window takes any way out of a breach, and one module that steps out of a long row would cost a lane of land.
    """

    plan: Plan
    widest: float = math.inf

    @classmethod
    def narrow(cls, survey: Survey, plan: Plan) -> "Contender":
        return cls(plan, float(survey.sides(plan.state).min()) / WIDER)


class _Flight(NamedTuple):
    contender: Contender
    wave: object
    excerpt: Excerpt
    reach: Mask
    slack: float
    tries: list[Future[tuple[float, State] | None]]


class Passes:
    def __init__(self, ledger: Ledger, deadline: float) -> None:
        self.ledger, self.survey, self.workers, self.deadline = ledger, ledger.survey, ledger.context.workers, deadline
        self.random = np.random.default_rng([ledger.context.options.seed, ledger.draft.rounds])
        self._flights: deque[_Flight] = deque()

    @property
    def time_left(self) -> float:
        left = self.deadline - time.monotonic()
        return left * (left > SHORTEST_JOB)

    def begin(self, contenders: list[Contender], tactic: Tactic, due: Mask | None = None) -> None:
        """One pass over each. Its last windows are still under way when this returns."""
        survey = self.survey
        due = np.ones_like(survey.kept) if due is None else due
        bodies = tactic.size * (
            survey.bodies[~survey.features].mean() if tactic.rigid else self.random.uniform(0.7, 1.4)
        )
        bodies *= max(1, survey.bodies.sum() / LARGE_PLANT)
        waves: list[list[tuple[Contender, Window]]] = []
        for contender in contenders:
            contender.widest *= WIDER
            for k, windows in enumerate(cover(survey, contender.plan.state, due, bodies, self.random, tactic.rigid)):
                waves += [[]] * (k == len(waves))
                waves[k] += [(contender, window) for window in windows]
        waiting = sum(map(len, waves))
        # Where windows are too few to go round, spare workers try the same ones by other chances.
        tries = math.ceil(max(2, self.workers.slots) * len(waves) / max(1, waiting))
        for wave, contender, window in ((each, *entry) for each in waves for entry in each):
            while self._must_wait(contender, window, wave):
                self._merge(self._flights.popleft())
            if not self.time_left:
                return
            turns = math.ceil(waiting * tries / self.workers.slots)
            self._send(contender, window, wave, tactic, tries, max(self.time_left / turns, LEAST_SECONDS))
            waiting -= 1

    def finish(self) -> None:
        while self._flights:
            self._merge(self._flights.popleft())

    def _must_wait(self, contender: Contender, window: Window, wave: object) -> bool:
        """Not for its own wave, even if that has come into reach since: one wait would hold up all the rest."""
        under_way = sum(len(flight.tries) for flight in self._flights)
        return under_way >= UNDER_WAY * self.workers.slots or any(
            flight.contender is contender and flight.wave is not wave and flight.reach[window.movers].any()
            for flight in self._flights
        )

    def _send(
        self, contender: Contender, window: Window, wave: object, tactic: Tactic, tries: int, seconds: float
    ) -> None:
        survey, plan = self.survey, contender.plan
        excerpt = Excerpt(survey, plan.state, window)
        if not plan.legal:
            excerpt.limit(int(survey.sides(plan.state).argmin()), contender.widest)
        bodies = int(survey.bodies[window.movers].sum())
        distinct = int(survey.bodies[[*{min(survey.problem.family(m)) for m in window.movers}]].sum())
        moves = tactic.recipe.moves * (len(window.movers) if tactic.rigid else distinct)
        own_cost, futures = plan.cost * bodies / survey.bodies.sum(), []
        for seed in self.random.integers(2**31, size=tries).tolist():
            recipe = replace(tactic.recipe, moves=moves, seed=seed, start=excerpt.state)
            job = partial(rework, excerpt.problem, tactic._replace(recipe=recipe), own_cost)
            futures.append(self.workers.submit(job, lambda: min(seconds, self.time_left)))
        reach = window.in_reach(survey, plan.state)
        self._flights.append(_Flight(contender, wave, excerpt, reach, tactic.slack * own_cost, futures))

    def _merge(self, flight: _Flight) -> None:
        contender, found = flight.contender, [result for future in flight.tries if (result := future.result())]
        if found:
            _, state = min(found, key=lambda result: result[0])
            plan = self.survey.priced(flight.excerpt.paste(contender.plan.state, state))
            if plan._replace(cost=plan.cost - flight.slack).rank < contender.plan.rank:
                contender.plan = plan
                self.ledger.offer(plan)
