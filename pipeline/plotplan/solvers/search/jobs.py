"""What a worker does for the search of a module alone."""

from typing import NamedTuple

import numpy as np

from plotplan.execution.budget import Budget
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.compiled.pricing import LEGAL, reprice
from plotplan.solvers.compiled.state import State, data_of, no_change
from plotplan.solvers.polish import polish
from plotplan.solvers.problem import Problem
from plotplan.solvers.search import assignment, skyline
from plotplan.solvers.search.anneal import LP_SHARE, Annealer, AnnealParams


class Found(NamedTuple):
    """A legal state. It is a candidate too if it was cheap enough to be worth the LP."""

    cost: float
    state: State
    candidate: Candidate | None = None


def by_annealing(problem: Problem, params: AnnealParams, budget: Budget) -> Found | None:
    annealer = Annealer(problem, params)
    found = _found(problem, annealer.solve(budget))
    if annealer.best_cost < (found.cost if found else annealer.start_cost) * (1 - 1e-6):
        return Found(annealer.best_cost, annealer.chain.best, found and found.candidate)
    return found


def by_tabu_search(problem: Problem, start: State, seed: int, work: float, budget: Budget) -> Found | None:
    state = assignment.reassigned(problem, start, seed, budget.share(1 - LP_SHARE), work)
    cost, violation = reprice(data_of(problem), state, no_change(problem))
    if violation < LEGAL and cost >= reprice(data_of(problem), start.copy(), no_change(problem))[0] * (1 - 1e-9):
        return None
    return _found(problem, polish(problem, state, budget))


def by_skyline(problem: Problem, to_beat: State | None, seed: int, work: float, budget: Budget) -> Found | None:
    state = skyline.packed(problem, to_beat, seed, budget.share(1 - LP_SHARE), work)
    return _found(problem, state and polish(problem, state, budget))


def by_the_lp_alone(problem: Problem, seed: int, tries: int, budget: Budget) -> Candidate | None:
    """From starts by chance. Anneals may all be drawn to one near miss, far from the few layouts that are legal."""
    random = np.random.default_rng(seed)
    for _ in range(tries):
        if not budget.left:
            break
        start = Annealer(problem, AnnealParams("slide", 1, int(random.integers(2**31)))).chain.now
        if priced := polish(problem, start, budget):
            return Candidate.of(problem, priced, "search")
    return None


def _found(problem: Problem, priced: tuple[float, State] | None) -> Found | None:
    return priced and Found(*priced, Candidate.of(problem, priced, "search"))
