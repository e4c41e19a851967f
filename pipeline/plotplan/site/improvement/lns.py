"""Sends windows to the workers, and merges what comes back.

Windows go out in order and are merged in that order, so the workers' timing changes no decision. One waits only for
those in its reach. Each merge is priced on the whole plant, and is dropped unless it still pays there.
"""

import math
from collections import deque
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from plotplan.execution.budget import Budget, Pending
from plotplan.site.improvement.operators import Operator, solve_window
from plotplan.site.improvement.subproblem import Subproblem
from plotplan.site.improvement.windows import Window, cover
from plotplan.site.incumbent import Incumbent
from plotplan.site.problem import Mask, SiteProblem, Solution
from plotplan.solvers.attempt import SHORTEST_JOB
from plotplan.solvers.compiled.state import State

UNDER_WAY = 3  # jobs for each worker, so that a slow one leaves no other idle
LEAST_SECONDS = 0.1  # for a window, however many are waiting
WIDER = 1.04  # on each pass that leaves a squeezed solution illegal


@dataclass
class Alternative:
    """A solution that is being improved. While it breaks rules, it may grow no wider than `widest`.

    A window takes any way out of a violation, and one module that steps out of a long row would cost a lane of land.
    """

    solution: Solution
    widest: float = math.inf

    @classmethod
    def narrow(cls, site: SiteProblem, solution: Solution) -> "Alternative":
        return cls(solution, float(site.sides(solution.state).min()) / WIDER)


class _Sent(NamedTuple):
    alternative: Alternative
    wave: object
    subproblem: Subproblem
    reach: Mask
    slack: float
    tries: list[Pending[tuple[float, State] | None]]


class Lns:
    def __init__(self, incumbent: Incumbent, budget: Budget) -> None:
        self.incumbent, self.site, self.budget = incumbent, incumbent.site, budget
        self.workers = incumbent.context.workers
        self.random = np.random.default_rng([incumbent.context.options.seed, incumbent.draft.rounds])
        self._sent: deque[_Sent] = deque()

    @property
    def time_left(self) -> float:
        left = self.budget.left
        return left * (left > SHORTEST_JOB)

    def begin(self, alternatives: list[Alternative], operator: Operator, due: Mask | None = None) -> None:
        """One pass over each. Its last windows are still under way when this returns."""
        site = self.site
        due = np.ones_like(site.kept) if due is None else due
        bodies = operator.size * (
            site.bodies[~site.features].mean() if operator.rigid else self.random.uniform(0.7, 1.4)
        )
        waves: list[list[tuple[Alternative, Window]]] = []
        for alternative in alternatives:
            alternative.widest *= WIDER
            covering = cover(site, alternative.solution.state, due, bodies, self.random, operator.rigid)
            for k, windows in enumerate(covering):
                waves += [[]] * (k == len(waves))
                waves[k] += [(alternative, window) for window in windows]
        waiting = sum(map(len, waves))
        # Where windows are too few to go round, spare workers try the same ones by other chances.
        tries = math.ceil(max(2, self.workers.slots) * len(waves) / max(1, waiting))
        for wave, alternative, window in ((each, *entry) for each in waves for entry in each):
            while self._must_wait(alternative, window, wave):
                self._merge(self._sent.popleft())
            if not self.time_left:
                return
            turns = math.ceil(waiting * tries / self.workers.slots)
            self._send(alternative, window, wave, operator, tries, max(self.time_left / turns, LEAST_SECONDS))
            waiting -= 1

    def finish(self) -> None:
        while self._sent:
            self._merge(self._sent.popleft())

    def _must_wait(self, alternative: Alternative, window: Window, wave: object) -> bool:
        """Not for its own wave, even if that has come into reach since: one wait would hold up all the rest."""
        under_way = sum(len(sent.tries) for sent in self._sent)
        return under_way >= UNDER_WAY * self.workers.slots or any(
            sent.alternative is alternative and sent.wave is not wave and sent.reach[window.movers].any()
            for sent in self._sent
        )

    def _send(
        self, alternative: Alternative, window: Window, wave: object, operator: Operator, tries: int, seconds: float
    ) -> None:
        site, solution = self.site, alternative.solution
        subproblem = Subproblem(site, solution.state, window)
        if not solution.legal:
            subproblem.limit(int(site.sides(solution.state).argmin()), alternative.widest)
        bodies = int(site.bodies[window.movers].sum())
        distinct = int(site.free_bodies[[*{min(site.problem.repeats(m)) for m in window.movers}]].sum())
        moves = operator.params.moves * (len(window.movers) if operator.rigid else distinct)
        own_cost, jobs = solution.cost * bodies / site.bodies.sum(), []
        for seed in self.random.integers(2**31, size=tries).tolist():
            params = replace(operator.params, moves=moves, seed=seed, start=subproblem.state)
            job = partial(solve_window, subproblem.problem, operator._replace(params=params), own_cost)
            jobs.append(self.incumbent.context.submit(job, lambda: min(seconds, self.time_left)))
        reach = window.in_reach(site, solution.state)
        self._sent.append(_Sent(alternative, wave, subproblem, reach, operator.slack * own_cost, jobs))

    def _merge(self, sent: _Sent) -> None:
        alternative, found = sent.alternative, [result for job in sent.tries if (result := job.result())]
        if found:
            _, state = min(found, key=lambda result: result[0])
            solution = self.site.priced(sent.subproblem.paste(alternative.solution.state, state))
            if solution._replace(cost=solution.cost - sent.slack).rank < alternative.solution.rank:
                alternative.solution = solution
                self.incumbent.offer(solution)
