"""The continuous subproblem: with floors, turns and who lies on which side of whom fixed, put all exactly in place.

What is not linear (area, and a damage curve's plateau) is replaced by a convex function that lies above it and touches
it at the current layout. So each LP can only lower the true cost, and a few in a row settle it.
"""

import math

from plotplan.execution.budget import Budget
from plotplan.layout.layout import Layout
from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.compiled.pricing import LEGAL, reprice
from plotplan.solvers.compiled.state import State, data_of, no_change, state_of
from plotplan.solvers.costs import COSTS
from plotplan.solvers.problem import Problem
from plotplan.solvers.rules import add_linear_rules

EXACT, SLIGHT = 1e-8, 1e-3  # metres of violation: from rounding alone, and what an audit may let pass
MOST_LPS = 12
LP_WORK, ROW_WORK = 1e-3, 2e-5  # seconds


def polish(problem: Problem, state: State, budget: Budget, rigid: bool = False) -> tuple[float, State] | None:
    """The cheapest legal state reached, and its cost. `state` may break rules slightly. `rigid` moves modules only.

    A state that is legal only within the tolerance may cost less than any true bound, so the LP always replaces it.
    """
    data, change = data_of(problem), no_change(problem)
    cost, violation = reprice(data, state, change)
    best = (cost, state) if violation < EXACT else None
    for _ in range(MOST_LPS):
        turn = budget.at_least(1) if not best and violation < SLIGHT else budget.share(1)
        if not turn.left or (moved := _solve_lp(problem, state, cost, rigid, turn)) is None:
            break
        state, (cost, violation) = moved, reprice(data, moved, change)
        if violation >= LEGAL or (best and cost > best[0] * (1 + 1e-9)):
            break
        gain, best = best[0] - cost if best else math.inf, (cost, state)
        if gain <= 1e-6 * cost or turn.share_spent > 0.5:
            break
    return best


def made_exact(problem: Problem, layout: Layout) -> Candidate | None:
    """A layout that comes from elsewhere, as it is if it needs no tolerance."""
    return Candidate.of(problem, polish(problem, state_of(problem, layout), Budget.of(0)), "search")


def _solve_lp(problem: Problem, state: State, cost: float, rigid: bool, budget: Budget) -> State | None:
    lp = Arrangement(problem, state, rigid, integral=not problem.settings.on_site)
    add_linear_rules(lp)
    for term in COSTS:
        term.linear(lp)
    unit = (cost or 1) / (1e3 * len(problem.items))  # of money, so that no currency strains the tolerances
    # Slight prices keep sides tight where land is free, and a module that nothing holds where it is.
    lp.objective += [1e-5 * unit * side for sides in (*lp.side, lp.site_side) for side in sides]
    for m in lp.movers if lp.on_site else ():
        for origin, now in zip(lp.origin[m], lp.frames[m].origin, strict=True):
            lp.add_largest([origin - now, now - origin], 1e-6 * unit)
    budget.spend(LP_WORK + ROW_WORK * len(lp.least))
    values = lp.minimise(unit, max(budget.wall_seconds, 0.01))
    return None if values is None else lp.state_at(values)
