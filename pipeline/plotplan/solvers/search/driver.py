"""Steers the anneals of one module: fresh starts and reheats, ever longer, until more would not help."""

import math
from collections import deque
from dataclasses import replace
from functools import partial

import numpy as np

from plotplan.solvers.attempt import Attempt, Jobs
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.compiled.state import state_of
from plotplan.solvers.search.anneal import AnnealParams, anneal
from plotplan.solvers.search.grids import best_grid
from plotplan.solvers.search.move_weights import Style

AT_ONCE = 4  # fixed, so that the number of workers changes no decision
PROVABLE_BODIES = 12  # beyond this the bound rises slowly, and time is better spent searching
SAME_COST = 1e-4
HOPELESS = 1.03  # times the best cost; the LP does not make up that much
MOST_GROWTH = 18  # of an anneal's length
REHEAT_SHARE = 0.5  # of the anneals after the opening, which start from the best layout
MOVES_PER_PAIR = 400  # of bodies, in one short anneal
OPENING_WORK = 1600  # short anneals × pairs of bodies, so that a large module soon gets to long ones
CLOSE = 1.03  # times the leading style's cost; the other style is then still worth its turns
TURNS_IF_CLOSE, TURNS_IF_NOT = 0.35, 0.05


def search(attempt: Attempt) -> None:
    _Search(attempt).run()


class _Search:
    def __init__(self, attempt: Attempt) -> None:
        self.attempt, self.bodies = attempt, len(attempt.problem.bodies)
        self.opening = max(AT_ONCE, min(4 * self.bodies + 4, OPENING_WORK // self.bodies**2))
        self.random = np.random.default_rng(attempt.options.seed)
        self.jobs: Jobs[Candidate | None] = Jobs(attempt)
        self.running: deque[AnnealParams] = deque()
        self.work = 0.0
        self.started = self.finished = self.last_gain = 0
        self.best_of: dict[Style, float] = {"slide": math.inf, "pack": math.inf}  # from fresh starts
        self.confirmations = 0  # fresh starts that ended at the best cost

    def run(self) -> None:
        self.jobs.add(partial(best_grid, self.attempt.problem), rank=-1)
        for _ in range(AT_ONCE):
            self.start()
        candidates = iter(self.jobs)
        self.attempt.offer(next(candidates))
        for candidate in candidates:
            self.digest(self.running.popleft(), candidate)
            if self.is_done():
                return
            if self.attempt.fair_seconds():
                self.start()

    def is_done(self) -> bool:
        least = self.opening + min(8, 2 * self.bodies)
        idle = self.finished - max(self.last_gain, self.opening)
        # Where a proof is within reach, it will find what the search has missed.
        proof_follows = self.attempt.options.solver == "oa" and self.bodies <= PROVABLE_BODIES
        patience = self.bodies if proof_follows else self.bodies**2 / 4 + self.last_gain / 4
        settled = self.confirmations >= 3 + self.opening // 4 or idle > patience
        return self.attempt.cost == 0 or (self.finished >= least and settled)

    def digest(self, params: AnnealParams, candidate: Candidate | None) -> None:
        self.finished += 1
        before = self.attempt.cost
        self.attempt.offer(candidate)
        if self.attempt.cost < before * (1 - SAME_COST):
            self.last_gain, self.confirmations = self.finished, 0
        if candidate and params.start is None:
            self.best_of[params.style] = min(self.best_of[params.style], candidate.cost)
            self.confirmations += candidate.cost <= self.attempt.cost * (1 + SAME_COST)

    def start(self) -> None:
        params = self.next_params()
        self.running.append(params)
        self.jobs.add(partial(anneal, self.attempt.problem, params), rank=self.work)
        self.work += params.moves / 1e6  # so that a small module does not wait for a large one's long anneals
        self.started += 1

    def next_params(self) -> AnnealParams:
        """Small modules open with many short quenches, which find narrow optima that a slow anneal passes by."""
        k, best = self.started - self.opening, self.attempt.best
        growth = 1 if k < 0 else min(MOST_GROWTH, 2 * (1 + self.bodies / 80) ** min(k, 200))
        moves = int(MOVES_PER_PAIR * self.bodies * (2 + self.bodies) * growth)
        # Many bodies must slip through each other to get anywhere, so their overlaps are penalised less.
        stiffness = self.vary(min(5, max(0.8, 250 / self.bodies**2)), 2.5)
        params = AnnealParams(
            "slide",
            moves,
            seed=int(self.random.integers(2**31)),
            heat=(self.vary(0.1 + 0.08 * stiffness, 1.5), 0.008),
            penalty=(stiffness, 4 + 4 * stiffness),
            hopeless=HOPELESS * self.attempt.cost,
        )
        if best and k >= 0 and self.random.random() < REHEAT_SHARE:
            start = state_of(self.attempt.problem, best.layout)
            return replace(params, moves=moves // 2, heat=(self.vary(0.04, 1.6), 0.004), start=start)
        if self.next_style() == "pack":  # a move of the packing costs time for every pair of bodies
            heat = (self.vary(0.1, 3), self.vary(0.003, 3))
            return replace(params, style="pack", moves=int(moves / (1 + self.bodies / 6)), heat=heat)
        return params

    def next_style(self) -> Style:
        """Packing wins where space is tight, sliding where hazards want room. The one behind gets a turn if close."""
        if self.attempt.problem.row_members:  # a packing knows nothing of rows
            return "slide"
        if self.started < AT_ONCE + 1:
            return "pack" if self.started == 2 else "slide"
        leader, other = sorted(self.best_of, key=self.best_of.__getitem__)
        close = self.best_of[other] <= CLOSE * self.best_of[leader]
        return other if self.random.random() < (TURNS_IF_CLOSE if close else TURNS_IF_NOT) else leader

    def vary(self, value: float, factor: float) -> float:
        return value * factor ** self.random.uniform(-1, 1)
