"""The ways to rework a window, and the job that a worker gets."""

import math
import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from plotplan.site.kicks import overturned, reversed_block
from plotplan.solvers.compiled.costs import LEGAL, reprice
from plotplan.solvers.compiled.state import State
from plotplan.solvers.problem import Problem
from plotplan.solvers.search.anneal import Annealer, Recipe


class Tactic(NamedTuple):
    """The numbers below were found by trial, as the most saved for a second of work."""

    size: float  # of a window: in bodies, or in modules if they move rigidly
    recipe: Recipe  # its moves are for each of these
    kicks: float = 0  # the share of anneals that get one first
    anneals: int = 1  # in one job
    slack: float = 0  # the share of its cost that a window may lose, so as to get out of a rut

    @property
    def rigid(self) -> bool:
        return self.recipe.style == "place"


PLACE = Tactic(20, Recipe("place", 1500, heat=(0.3, 0.005), penalty=(0.3, 1)))
NUDGE = Tactic(20, Recipe("place", 600, heat=(0.05, 0.003), penalty=(1, 3)))
ADAPT = Tactic(22, Recipe("slide", 3000, heat=(0.12, 0.002), site_heat=(0.5, 0.005), penalty=(2, 10)))
REMELT = Tactic(
    12, Recipe("slide", 4000, heat=(1, 0.01), site_heat=(1, 0.01), penalty=(3, 30))
)  # for a stubborn breach
ROUND = (
    Tactic(22, Recipe("slide", 3000, heat=(0.2, 0.005), site_heat=(0.5, 0.005), penalty=(0.6, 3)), kicks=0.3),
    Tactic(11, Recipe("slide", 2500, heat=(0.25, 0.005), site_heat=(0.5, 0.005), penalty=(1, 5)), kicks=0.5),
    Tactic(30, Recipe("slide", 2000, heat=(0.1, 0.005), site_heat=(1, 0.005), penalty=(0.5, 3)), kicks=0.8),
    NUDGE,
    Tactic(18, Recipe("slide", 2000, heat=(0.06, 0.001), site_heat=(0.1, 0.005), penalty=(2, 10)), kicks=0.5),
)

LP_GAIN = 0.005  # of a window's cost; the LP seldom makes up more


def rework(problem: Problem, tactic: Tactic, own_cost: float, seconds: float) -> tuple[float, State] | None:
    """A legal state of the window and its cost, unless the start was as good. `own_cost` is the movers' share."""
    recipe, deadline, found = tactic.recipe, time.monotonic() + seconds, None
    random = np.random.default_rng(recipe.seed)
    for left in range(tactic.anneals, 0, -1):
        annealer = Annealer(problem, replace(recipe, seed=int(random.integers(2**31))))
        state = annealer.chain.now
        cost, breach = reprice(annealer.tables, state, annealer.chain.change)
        to_beat = cost + tactic.slack * own_cost * (found is None) if breach < LEGAL else math.inf
        if breach < LEGAL and random.random() < tactic.kicks:
            state.become((overturned, reversed_block)[random.integers(2)](problem, state, random))
        annealer.recipe = replace(recipe, hopeless=to_beat + LP_GAIN * own_cost)
        if (result := annealer.solve((deadline - time.monotonic()) / left)) and result[0] < to_beat:
            found, recipe = result, replace(recipe, start=result[1])
        if time.monotonic() > deadline:
            break
    return found
