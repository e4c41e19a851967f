"""The ways to anneal a window, and the job that a worker gets."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from plotplan.execution.budget import Budget
from plotplan.site.improvement.perturbations import overturned, reversed_block
from plotplan.solvers.compiled.pricing import LEGAL, reprice
from plotplan.solvers.compiled.state import State
from plotplan.solvers.problem import Problem
from plotplan.solvers.search.anneal import Annealer, AnnealParams


class Operator(NamedTuple):
    """The numbers below were found by trial, as the most saved for a second of work."""

    size: float  # of a window: in bodies, or in modules if they move rigidly
    params: AnnealParams  # its moves are for each of these
    perturbed: float = 0  # the share of anneals that get one first
    anneals: int = 1  # in one job
    slack: float = 0  # the share of its cost that a window may lose, so as to get out of a rut

    @property
    def rigid(self) -> bool:
        return self.params.style == "place"


PLACE = Operator(20, AnnealParams("place", 1500, heat=(0.3, 0.005), penalty=(0.3, 1)))
NUDGE = Operator(20, AnnealParams("place", 600, heat=(0.05, 0.003), penalty=(1, 3)))
ADAPT = Operator(22, AnnealParams("slide", 3000, heat=(0.12, 0.002), site_heat=(0.5, 0.005), penalty=(2, 10)))
# For a stubborn violation.
REHEAT = Operator(12, AnnealParams("slide", 4000, heat=(1, 0.01), site_heat=(1, 0.01), penalty=(3, 30)))
ROUND = (
    Operator(
        22, AnnealParams("slide", 3000, heat=(0.2, 0.005), site_heat=(0.5, 0.005), penalty=(0.6, 3)), perturbed=0.3
    ),
    Operator(
        11, AnnealParams("slide", 2500, heat=(0.25, 0.005), site_heat=(0.5, 0.005), penalty=(1, 5)), perturbed=0.5
    ),
    Operator(30, AnnealParams("slide", 2000, heat=(0.1, 0.005), site_heat=(1, 0.005), penalty=(0.5, 3)), perturbed=0.8),
    NUDGE,
    Operator(
        18, AnnealParams("slide", 2000, heat=(0.06, 0.001), site_heat=(0.1, 0.005), penalty=(2, 10)), perturbed=0.5
    ),
)
# Rows and access spaces interlock, so a module that has melted seldom sets as well again. It gets cooler windows.
SETTLE = Operator(11, AnnealParams("slide", 2500, heat=(0.03, 0.002), site_heat=(0.05, 0.002), penalty=(2, 10)))
COOL_ROUND = SETTLE, ROUND[1], SETTLE._replace(perturbed=0.5), Operator(20, replace(PLACE.params, moves=6000))

LP_GAIN = 0.005  # of a window's cost; the LP seldom makes up more


def solve_window(problem: Problem, operator: Operator, own_cost: float, budget: Budget) -> tuple[float, State] | None:
    """A legal state of the window and its cost, unless the start was as good. `own_cost` is the movers' share."""
    params, found = operator.params, None
    random = np.random.default_rng(params.seed)
    for left in range(operator.anneals, 0, -1):
        annealer = Annealer(problem, replace(params, seed=int(random.integers(2**31))))
        state = annealer.chain.now
        cost, violation = reprice(annealer.data, state, annealer.chain.change)
        to_beat = cost + operator.slack * own_cost * (found is None) if violation < LEGAL else math.inf
        if violation < LEGAL and random.random() < operator.perturbed:
            state.become((overturned, reversed_block)[random.integers(2)](problem, state, random))
        annealer.params = replace(params, hopeless=to_beat + LP_GAIN * own_cost)
        if (result := annealer.solve(budget.share(1 / left))) and result[0] < to_beat:
            found, params = result, replace(params, start=result[1])
        if not budget.left:
            break
    return found
