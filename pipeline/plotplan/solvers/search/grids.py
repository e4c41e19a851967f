"""Plain grids. Like items pack best all turned one way, which an anneal, turning one at a time, seldom finds."""

import math
import time

from plotplan.solvers.candidate import Candidate
from plotplan.solvers.polish import polish
from plotplan.solvers.problem import Problem
from plotplan.solvers.search import starts
from plotplan.solvers.search.anneal import Annealer, AnnealParams


def best_grid(problem: Problem, seconds: float, first: bool = False) -> Candidate | None:
    """The cheapest that is legal, finished by the LP; or the `first`, as it is."""
    began, cost, best = time.monotonic(), math.inf, None
    for start in starts.grids(problem):
        packed = Annealer(problem, AnnealParams("pack", moves=1), start)
        packed.run(0)
        if packed.best_cost < cost:
            cost, best = packed.best_cost, packed.chain.best
            if first:
                return Candidate.of(problem, (cost, best), "search")
        if time.monotonic() > began + seconds / 2:
            break
    return Candidate.of(problem, best and polish(problem, best, began + seconds - time.monotonic()), "search")
