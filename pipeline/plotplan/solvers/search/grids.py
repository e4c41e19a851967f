"""Plain grids. Like items pack best all turned one way, which an anneal, turning one at a time, seldom finds."""

import math

from plotplan.execution.budget import Budget
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.polish import polish
from plotplan.solvers.problem import Problem
from plotplan.solvers.search import starts
from plotplan.solvers.search.anneal import Annealer, AnnealParams

GRID_WORK = 5e-5  # seconds for each item


def best_grid(problem: Problem, budget: Budget, first: bool = False) -> Candidate | None:
    """The cheapest that is legal, finished by the LP; or the `first`, as it is."""
    cost, best = math.inf, None
    for start in starts.grids(problem):
        packed = Annealer(problem, AnnealParams("pack", moves=1), start)
        packed.run(0)
        budget.spend(GRID_WORK * len(problem.items))
        if packed.best_cost < cost:
            cost, best = packed.best_cost, packed.chain.best
            if first:
                return Candidate.of(problem, (cost, best), "search")
        if budget.share_spent > 0.5:
            break
    return Candidate.of(problem, best and polish(problem, best, budget), "search")
