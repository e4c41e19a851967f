"""First plans of the site: its modules, poured into strips."""

import time
from functools import partial

import numpy as np

from plotplan.execution.workers import Workers
from plotplan.site.insertion import Inserter, Strip
from plotplan.site.order import piping_order
from plotplan.site.shapes import Shape, least_depths, shapes
from plotplan.site.survey import Plan, Survey
from plotplan.solvers.compiled.state import State
from plotplan.solvers.problem import FREE, Problem

TRIES = 6  # to bring a strip within the site's length
DEEPER = 1.02  # at least, on each


class Strips:
    """Ways to line up given modules along their piping."""

    def __init__(self, survey: Survey, modules: State) -> None:
        self.shapes = partial(shapes, survey, modules)
        self.pour = partial(_poured, survey.problem, modules, piping_order(survey))

    def first(self, workers: Workers | None = None) -> Plan:
        """In the fewest lanes, with or without air; or on an anchored site, at the hub or packed into a corner."""
        jobs = [partial(self.pour, shape) for shape in self.shapes(squeezed=False)[:2]]
        waits = [workers.submit(job, lambda: 1).result if workers else partial(job, 1) for job in jobs]
        return min((poured[0] for wait in waits if (poured := wait())), key=lambda plan: plan.rank)

    def best(self, count: int, squeezed: bool, workers: Workers, seconds: float) -> list[Plan]:
        """At least one. A squeezed plan breaks rules in any case, so only its cost counts, if all found a place."""
        deadline, (first, *others) = time.monotonic() + seconds, self.shapes(squeezed)
        jobs = [workers.submit(partial(self.pour, first), lambda: max(seconds, 1))]
        jobs += [workers.submit(partial(self.pour, shape), lambda: deadline - time.monotonic()) for shape in others]
        plans = {poured[0][1:]: poured for job in jobs if (poured := job.result())}.values()
        ranked = sorted(plans, key=lambda poured: (poured[1], poured[0].cost) if squeezed else poured[0].rank)
        return [plan for plan, _ in ranked[: max(1, count)]]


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
