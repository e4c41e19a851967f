"""First plans of the site. Windows seldom change its proportions, so it starts as strips of several depths."""

import math
import time
from functools import partial
from itertools import cycle, product
from typing import NamedTuple

import numpy as np

from plotplan.execution.workers import Workers
from plotplan.site.insertion import Inserter, Strip
from plotplan.site.order import piping_order
from plotplan.site.survey import Plan, Survey
from plotplan.solvers.compiled.state import State
from plotplan.solvers.problem import AXES, FREE, Pair, Problem

TRIES = 6  # to bring a strip within the site's length
DEEPER = 1.02  # at least, on each
DEEPEST = 1.5  # times a typical module's side, for a lane
AIR = 0.3  # of the reach of a typical module's hazards
FEW = 12  # modules, which are also tried in orders by chance
STARTS = 600  # modules poured, in all, to try an anchored site from different places
FEWEST_STARTS, MOST_STARTS = 8, 48


class Shape(NamedTuple):
    lanes: int
    lane_depth: float
    squeezed: bool = False  # modules of one depth waste no land in a lane, which seldom comes about by itself
    air: float = 0  # hazards want room, which a window can make in a row but hardly in a block
    seed: int | None = None  # for an order by chance, rather than along the piping
    start: Pair = (0, 0)
    axis: int | None = None  # the site's longer one if none
    tight: bool = False  # row upon row from `start`, for a site with little room


class Strips:
    """Ways to line up given modules along their piping."""

    def __init__(self, survey: Survey, modules: State) -> None:
        self.survey, self.modules = survey, modules
        self.pour = partial(_poured, survey.problem, modules, piping_order(survey))

    def first(self, workers: Workers | None = None) -> Plan:
        """In the fewest lanes, with or without air; or on an anchored site, at the hub or packed into a corner."""
        jobs = [partial(self.pour, shape) for shape in self._shapes(squeezed=False)[:2]]
        waits = [workers.submit(job, lambda: 1).result if workers else partial(job, 1) for job in jobs]
        return min((poured[0] for wait in waits if (poured := wait())), key=lambda plan: plan.rank)

    def best(self, count: int, squeezed: bool, workers: Workers, seconds: float) -> list[Plan]:
        """At least one. A squeezed plan breaks rules in any case, so only its cost counts, if all found a place."""
        deadline, (first, *others) = time.monotonic() + seconds, self._shapes(squeezed)
        jobs = [workers.submit(partial(self.pour, first), lambda: max(seconds, 1))]
        jobs += [workers.submit(partial(self.pour, shape), lambda: deadline - time.monotonic()) for shape in others]
        plans = {poured[0][1:]: poured for job in jobs if (poured := job.result())}.values()
        ranked = sorted(plans, key=lambda poured: (poured[1], poured[0].cost) if squeezed else poured[0].rank)
        return [plan for plan, _ in ranked[: max(1, count)]]

    def _shapes(self, squeezed: bool) -> list[Shape]:
        terms, bands = self.survey.problem.terms, self._bands(squeezed)
        if not terms.anchored:
            return bands
        low, high, random = np.array(terms.arena_low), np.array(terms.arena_high), np.random.default_rng(0)
        count = min(max(STARTS // terms.movers, FEWEST_STARTS), MOST_STARTS)
        places = [self.survey.hub] * 2 + [*random.uniform(np.minimum(low, high), np.maximum(low, high), (count, 2))]
        anywhere = [
            band._replace(start=tuple(place - band.lanes * band.lane_depth / 2), axis=(k + k // len(bands)) % 2)
            for k, (place, band) in enumerate(zip(places, cycle(bands)))
        ]
        corners = product(AXES, product(*zip(terms.arena_low, terms.arena_high, strict=True)))
        tight = [bands[-1]._replace(air=0, seed=None, start=(x, y), axis=axis, tight=True) for axis, (x, y) in corners]
        tight *= bool(self.survey.problem.fence)
        # They take turns, since time may not suffice for all.
        return [shape for k, each in enumerate(anywhere) for shape in (each, *tight[k : k + 1])]

    def _bands(self, squeezed: bool) -> list[Shape]:
        """From the fewest lanes that the site's limits allow to a square site."""
        terms, sides = self.survey.problem.terms, self.modules.frames["side"][~self.survey.features]
        room = np.subtract(terms.arena_high, terms.arena_low) if self.survey.problem.fence else math.inf
        longest = max(np.minimum(terms.max_site, room).max(), sides.max())
        areas, least = (sides + terms.module_gap).prod(axis=1), float(least_depths(self.survey)[:, 0].max())
        typical = float(np.average(np.sqrt(sides.prod(axis=1)), weights=areas))
        fewest = max(1, math.ceil(areas.sum() / longest / (DEEPEST * typical + terms.module_gap)))
        square = math.sqrt(areas.sum()) / (typical + terms.module_gap)
        counts = sorted({fewest, fewest + 1, *(max(fewest, round(share * square)) for share in (0.5, 0.75, 1))})
        if not squeezed:
            by_chance = [Shape(lanes, typical, seed=lanes) for lanes in counts if len(sides) <= FEW]
            airs = dict.fromkeys([0, AIR * float(np.median(self.survey.reach[~self.survey.features]))])
            return [Shape(lanes, typical, air=air) for lanes in counts for air in airs] + by_chance
        one_lane = [Shape(1, least * deeper, True) for deeper in (1, 1.15, 1.35) if fewest == 1]
        return one_lane + [Shape(n, typical * deeper, True) for n in counts if n > 1 for deeper in (0.85, 1.1)]


def _poured(problem: Problem, modules: State, order: list[int], shape: Shape, seconds: float) -> tuple[Plan, int]:
    """The modules in a strip, and how many found no legal place. Those go first in the next try.

    A squeezed module's items may overlap, which its first window must resolve.
    """
    survey, terms, deadline = Survey(problem), problem.terms, time.monotonic() + seconds
    axis = int(terms.max_site[1] > terms.max_site[0]) if shape.axis is None else shape.axis
    if shape.seed is not None:
        order = np.random.default_rng(shape.seed).permutation(order).tolist()
    gaps, lane_depth = (shape.lanes - 1) * (terms.module_gap + shape.air), shape.lane_depth
    tries = []
    for _ in range(TRIES):
        depth = min(shape.lanes * lane_depth + gaps, terms.max_site[1 - axis])
        state = _squeezed(survey, modules, (depth - gaps) / shape.lanes) if shape.squeezed else modules.copy()
        strip = Strip(0 if shape.tight else depth, axis, shape.air, shape.start, shape.tight)
        inserter = Inserter(survey, state, survey.features, strip)
        homeless = [m for m in survey.pinned_first(order) if not inserter.insert(m)]
        tries.append((survey.priced(state), len(homeless)))
        too_long = survey.sides(state)[axis] / terms.max_site[axis]
        deepen = too_long > 1 and depth < terms.max_site[1 - axis]
        if not (deepen or homeless) or time.monotonic() > deadline:
            break
        lane_depth *= max(too_long, DEEPER) if deepen else 1
        order = [*dict.fromkeys([*homeless, *order])]
    return min(tries, key=lambda each: (each[1], each[0].breach)) if homeless else tries[-1]


def least_depths(survey: Survey) -> np.ndarray:
    """By module and by axis: the widest of its items, and the longest."""
    parts = survey.tables.parts
    sizes = np.sort(2 * parts["half"], axis=1) + (parts["low_margin"] + parts["high_margin"][:, 1])[:, None]
    return np.maximum.reduceat(sizes, survey.tables.modules["parts"][:, 0])[~survey.features]


def _squeezed(survey: Survey, modules: State, depth: float) -> State:
    """Each module that can take it gets one side of this length, at the same area."""
    state, problem = modules.copy(), survey.problem
    for m, (module, least) in enumerate(zip(problem.modules, least_depths(survey), strict=False)):
        pinned = any(body.pin != (FREE, FREE) for body in problem.bodies[slice(*module.bodies)])
        if pinned or module.side_step or module.zones[1] > module.zones[0] or depth < least[0]:
            continue
        now = state.frames["side"][m]
        sides = np.sort([depth, max(now.prod() / depth, least[int(depth < least[1])])])[now.argsort().argsort()]
        if (sides <= module.max_side).all() and (now.max() > depth or sides.prod() < 1.2 * now.prod()):
            state.spots["at"][survey.parts(m)] *= sides / now
            state.frames["side"][m] = sides
    return survey.priced(state).state if problem.terms.posed else state  # which makes twins alike
