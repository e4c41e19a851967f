"""One anneal of modules, racks and roads together. It is one job for one worker."""

import math
from typing import NamedTuple

import numpy as np

from plotplan.execution.budget import Budget
from plotplan.site.problem import Mask
from plotplan.solvers.compiled.pricing import reprice
from plotplan.solvers.compiled.state import Records, State, data_of, no_change
from plotplan.solvers.problem import Problem
from plotplan.streets.metropolis import Chain, Stage, run_stage
from plotplan.streets.planner import QUENCH, Planner
from plotplan.streets.problem import StreetData, copy_of

SHIFTS = 20  # for each move that lays ways again
RELOCATIONS = 0.7  # of those moves
STEP_WORK = 3e-5  # seconds, for each way
WORTH = 1.5  # usual pieces that a move may save at most; one that costs the layout more is not tried


class Plan(NamedTuple):
    """A legal layout with its network, at the solvers' own price."""

    cost: float
    state: State
    ways: Records | None  # none if they have yet to be laid


class Schedule(NamedTuple):
    heat: tuple[float, float]  # of a usual piece's cost; it falls geometrically
    steps: int  # unless the time is up before
    seed: int = 0


def step_seconds(streets: StreetData) -> float:
    """On a typical core."""
    return STEP_WORK * (5 + len(streets.demands))


def anneal(problem: Problem, streets: StreetData, kept: Mask, start: Plan, schedule: Schedule, budget: Budget) -> Plan:
    """The best that it comes to."""
    data, now, change = data_of(problem), start.state.copy(), no_change(problem)
    streets = streets.copy()
    layout = reprice(data, now, change)[0] + streets.rules["climbs"][0]
    trial, modules = now.copy(), problem.settings.movers
    planner = Planner(streets, trial.frames, schedule.seed, start.ways)
    planner.complete()
    network, draw = planner.network, planner.random
    chain = Chain(now, trial, change, kept, np.zeros(modules, bool), planner.load)
    best = Plan(layout + planner.cost, now.copy(), copy_of(network.ways))
    usual, (first, last), step = planner.usual_piece, schedule.heat, 0
    while (progress := max(step / schedule.steps, budget.share_spent)) < 1:
        temperature = usual * first * (last / first) ** (progress / (1 - QUENCH)) * (progress < 1 - QUENCH)
        allowance = planner.allowance(temperature)
        relocates = draw.random() < RELOCATIONS
        worthwhile = allowance + (math.inf if planner.missing.any() else WORTH * draw.random() * usual)
        stage = Stage(draw.getrandbits(31), SHIFTS, temperature, relocates, worthwhile)
        gained, planner.cost, rise = run_stage(data, chain, streets, network, stage)
        layout += gained
        if rise == math.inf:
            planner.revise(temperature)
        elif planner.follow(chain.moved, allowance - rise):
            layout += rise
            now.become(trial)
        else:
            trial.become(now)
        if layout + planner.cost < best.cost:
            best = Plan(layout + planner.cost, now.copy(), copy_of(network.ways))
        step += 1
        budget.spend(step_seconds(streets))
    return best
