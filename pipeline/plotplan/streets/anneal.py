"""One anneal of modules, racks and roads together. It is one job for one worker."""

import math
import random
from typing import NamedTuple

import numpy as np

from plotplan.execution.budget import Budget
from plotplan.site.problem import Mask
from plotplan.solvers.compiled.pricing import LEGAL, reprice
from plotplan.solvers.compiled.state import Records, State, data_of, no_change
from plotplan.solvers.problem import Problem
from plotplan.streets.metropolis import Chain, Stage, run_stage
from plotplan.streets.planner import QUENCH, Planner
from plotplan.streets.problem import Pair, StreetData, copy_of

SHIFTS = 20  # for each move that lays ways again
RELOCATIONS = 0.7  # of those moves
TRANSLATIONS, FURTHEST = 0.3, 100  # for each of those moves; and metres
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
    climbs = streets.rules["climbs"][0]
    layout = reprice(data, now, change)[0] + climbs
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
        if draw.random() < TRANSLATIONS and not kept[:modules].any():
            moved, axis, span, distance = _translation(trial.frames[:modules], draw)
            cost, violation = reprice(data, trial, change)
            rise = cost + climbs - layout
            if (
                violation <= LEGAL
                and rise < worthwhile
                and planner.translate(moved, axis, span, distance, allowance - rise)
            ):
                layout += rise
                now.become(trial)
            else:
                trial.become(now)
        if layout + planner.cost < best.cost:
            best = Plan(layout + planner.cost, now.copy(), copy_of(network.ways))
        step += 1
        budget.spend(step_seconds(streets))
    return best


def _translation(frames: Records, draw: random.Random) -> tuple[Mask, int, Pair, float]:
    """Moves the whole plant, or all of it to one side of a line. Gives what moved, the axis, that span and how far.

    Shifts cannot take a plant far, since its ways to features must keep their shape.
    """
    axis, distance = draw.randrange(2), FURTHEST * draw.choice((-1, 1)) * draw.random() ** 2
    centres, span = frames["site"][:, axis], (-math.inf, math.inf)
    if draw.random() < 0.5:
        line = draw.uniform(centres.min(), centres.max())
        span = draw.choice(((-math.inf, line), (line, math.inf)))
    moved = (span[0] < centres) & (centres < span[1])
    frames["origin"][moved, axis] += distance
    return moved, axis, span, distance
