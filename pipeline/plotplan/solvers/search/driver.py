"""Steers the search of one module: a population of layouts, which gains fresh ones while its best are reheated."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from plotplan.execution.budget import Budget
from plotplan.solvers.attempt import SHORTEST_JOB, Attempt, Jobs
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.compiled.state import State, state_of
from plotplan.solvers.search import assignment, skyline
from plotplan.solvers.search.anneal import AnnealParams
from plotplan.solvers.search.grids import best_grid
from plotplan.solvers.search.jobs import Found, by_annealing, by_skyline, by_tabu_search, by_the_lp_alone

Method = Literal["slide", "pack", "tabu", "skyline"]
AT_ONCE = 4  # fixed, so that the number of workers changes no decision
PROVABLE_BODIES = 16  # beyond this the bound rises slowly, and time is better spent searching
QUICKLY_PROVEN_BODIES = 11
SAME_COST = 1e-4
LP_GAIN = 0.03  # the most that the LP makes up in a small module; in a large one, far less
# Each job after the opening is longer than the last, by a share of the first: this over the pairs, but within limits.
GROWTH_BY_PAIRS, SLOWEST_GROWTH, FASTEST_GROWTH = 20, 0.02, 0.15
MOST_GROWTH = 18  # of a job's length
REHEAT_SHARE = 0.55  # of the anneals after the opening
MOVES_PER_PAIR, MOVES_PER_BODY = 330, 4500  # in one short anneal, whichever gives fewer
MOVE_WORK = 1.5e-6  # seconds, so that the other methods' jobs are about as long
OPENING_WORK = 1600  # short anneals × pairs of bodies
CLOSE = 1.03  # times the leading method's cost; another is then still worth its turns
TURNS_IF_CLOSE, TURNS_IF_NOT = 0.5, 0.05  # for each of the leader's


@dataclass
class Member:
    cost: float
    state: State


def search(attempt: Attempt) -> None:
    _Search(attempt).run()


class _Search:
    def __init__(self, attempt: Attempt) -> None:
        self.attempt, self.problem, self.bodies = attempt, attempt.problem, len(attempt.problem.bodies)
        self.opening = max(AT_ONCE, min(4 * self.bodies + 4, OPENING_WORK // self.bodies**2))
        self.random = np.random.default_rng(attempt.options.seed)
        self.jobs: Jobs[Found | None] = Jobs(attempt)
        self.running: deque[tuple[Method, Member | None]] = deque()  # with the member that is being reheated
        self.population: list[Member] = []
        self.work = 0.0
        self.started = self.finished = self.last_gain = 0
        usable: dict[Method, bool] = {
            "slide": True,
            "pack": not self.problem.row_members,  # a packing knows nothing of rows
            "tabu": assignment.applies(self.problem),
            "skyline": skyline.applies(self.problem),
        }
        self.best_of = {method: math.inf for method, is_usable in usable.items() if is_usable}  # but for reheats
        self.confirmations = 0  # fresh starts that ended at the best cost

    def run(self) -> None:
        single: Jobs[Candidate | None] = Jobs(self.attempt)
        single.add(partial(best_grid, self.problem), rank=-1)
        for _ in range(AT_ONCE):
            self.start()
        self.attempt.offer(*single)
        for found in self.jobs:
            self.digest(*self.running.popleft(), found)
            if self.is_done():
                break
            if self.longest_job() > (SHORTEST_JOB if self.running else 0):
                self.start()
        if not self.attempt.best:
            single.add(partial(by_the_lp_alone, self.problem, self.attempt.options.seed, 2 * self.opening), rank=-1)
            self.attempt.offer(*single)

    def longest_job(self) -> float:
        """So that those under way fit in what is left, with one to spare, and do not eat into the site's share."""
        return self.attempt.fair_seconds() * min(1, self.attempt.workers.slots / (AT_ONCE + 1))

    def is_done(self) -> bool:
        least = self.opening + min(8, 2 * self.bodies)
        idle = self.finished - max(self.last_gain, self.opening)
        # A quick proof will find what the search has missed. A long one takes longer still for each such miss.
        proof_follows = self.attempt.options.solver == "oa" and self.bodies <= QUICKLY_PROVEN_BODIES
        pairs = self.bodies**2 * max(1, self.bodies / 12)
        patience = max(self.bodies, pairs / 12) if proof_follows else pairs / 4 + self.last_gain / 4
        settled = self.confirmations >= max(3 + self.opening // 4, self.bodies // 2) or idle > patience
        return self.attempt.cost == 0 or (self.finished >= least and settled)

    def digest(self, method: Method, parent: Member | None, found: Found | None) -> None:
        self.finished += 1
        if not found:
            return
        before = self.attempt.cost
        self.attempt.offer(found.candidate)
        if self.attempt.cost < before * (1 - SAME_COST):
            self.last_gain, self.confirmations = self.finished, 0
        if not parent:
            self.population.append(Member(found.cost, found.state))
            self.best_of[method] = min(self.best_of[method], found.cost)
            self.confirmations += found.cost <= self.attempt.cost * (1 + SAME_COST)
        elif found.cost < parent.cost:
            parent.cost, parent.state = found.cost, found.state

    def start(self) -> None:
        """Small modules open with many short quenches, which find narrow optima that a slow anneal passes by."""
        k = max(0, self.started - self.opening + 1)
        rate = min(FASTEST_GROWTH, max(SLOWEST_GROWTH, GROWTH_BY_PAIRS / self.bodies**2))
        growth = min(MOST_GROWTH, 1 + k * rate)
        moves = int(self.bodies * min(MOVES_PER_PAIR * (2 + self.bodies), MOVES_PER_BODY) * growth)
        method = self.next_method()
        reheats = method in ("slide", "pack") and k and self.population and self.random.random() < REHEAT_SHARE
        parent = self.next_parent() if reheats else None
        self.running.append((method, parent))
        self.jobs.add(self.job(method, parent, moves), self.work, max(self.longest_job(), SHORTEST_JOB))
        self.work += moves / 1e6  # so that a small module does not wait for a large one's long anneals
        self.started += 1

    def next_method(self) -> Method:
        """Each gets a turn early on. Then the one that has found the cheapest layout gets most."""
        methods = [method for method in self.best_of if method != "tabu" or self.attempt.best]
        if self.started < AT_ONCE + len(methods):
            early = methods[:2] if self.started < AT_ONCE else methods[2:]
            return early[self.started % len(early)] if early and self.started != 1 else "slide"
        leader = min(methods, key=self.best_of.__getitem__)
        close = [self.best_of[method] <= CLOSE * self.best_of[leader] for method in methods]
        turns = np.where(close, TURNS_IF_CLOSE / max(1, self.bodies / 12), TURNS_IF_NOT)
        turns[methods.index(leader)] = 1
        return methods[self.random.choice(len(methods), p=turns / turns.sum())]

    def next_parent(self) -> Member:
        """The best two get as many turns as the next four, and those as the next eight."""
        self.population.sort(key=lambda member: member.cost)
        return self.population[int(2 * (1 + 0.3 * len(self.population)) ** self.random.random() - 2)]

    def job(self, method: Method, parent: Member | None, moves: int) -> Callable[[Budget], Found | None]:
        seed, best = int(self.random.integers(2**31)), self.attempt.best
        if method == "skyline":
            own = next((each.state for each in self.population if each.cost == self.best_of[method]), None)
            return partial(by_skyline, self.problem, own, seed, MOVE_WORK * moves)
        if method == "tabu" and best:
            return partial(by_tabu_search, self.problem, state_of(self.problem, best.layout), seed, MOVE_WORK * moves)
        # Many bodies must slip through each other to get anywhere, so their overlaps are penalised less.
        stiffness = self.vary(min(5, max(0.25, 250 / self.bodies**2)), 2.5)
        params = AnnealParams(
            "slide",
            moves,
            seed,
            heat=(self.vary(0.15 + 0.07 * stiffness, 1.5), 0.003),
            penalty=(stiffness, 12 + 3 * stiffness),
            quench=0.08,
            hopeless=self.attempt.cost * (1 + LP_GAIN * min(1, 64 / self.bodies**2)),
        )
        if parent:
            heat = self.vary(max(0.012, 0.3 / self.bodies), 2.2), 0.002
            params = replace(params, moves=moves // 2, heat=heat, penalty=(3, params.penalty[1]), start=parent.state)
        elif method == "pack":  # a move of the packing costs time for every pair of bodies
            heat = self.vary(0.1, 3), self.vary(0.003, 3)
            params = replace(params, style="pack", moves=int(2 * moves / (2 + self.bodies / 6)), heat=heat)
        return partial(by_annealing, self.problem, params)

    def vary(self, value: float, factor: float) -> float:
        return value * factor ** self.random.uniform(-1, 1)
