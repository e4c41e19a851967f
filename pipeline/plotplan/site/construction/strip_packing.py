"""First solutions of the site: its modules, packed into strips."""

import math
from functools import partial

import numpy as np

from plotplan.execution.budget import Budget
from plotplan.execution.context import Context
from plotplan.site.construction.insertion import Inserter, Strip
from plotplan.site.construction.piping_order import piping_order
from plotplan.site.construction.strip_shapes import StripShape, least_depths, shapes
from plotplan.site.problem import SiteProblem, Solution
from plotplan.solvers.compiled.state import State
from plotplan.solvers.problem import FREE, Problem

TRIES = 6  # to bring a strip within the site's length
DEEPER = 1.02  # at least, on each
INSERTION_WORK, FENCE_WORK = 0.003, 0.012  # seconds for a module


class StripPacking:
    """Ways to line up given modules along their piping."""

    def __init__(self, site: SiteProblem, modules: State) -> None:
        self.shapes = partial(shapes, site, modules)
        self.pack = partial(_packed, site.problem, modules, piping_order(site))

    def first(self, context: Context | None = None) -> Solution:
        """In the fewest lanes, with or without air; or on an anchored site, at the hub or packed into a corner."""
        jobs = [partial(self.pack, shape) for shape in self.shapes(squeezed=False)[:2]]
        waits = [
            context.submit(job, lambda: 1).result if context else partial(job, Budget.of(math.inf, work=1))
            for job in jobs
        ]
        return min((packed[0] for wait in waits if (packed := wait())), key=lambda solution: solution.rank)

    def best(self, count: int, squeezed: bool, context: Context, seconds: float) -> list[Solution]:
        """At least one. A squeezed solution breaks rules in any case, so only its cost counts, if all found a place."""
        budget, (first, *others) = context.budget.next(seconds), self.shapes(squeezed)
        jobs = [context.submit(partial(self.pack, first), lambda: max(seconds, 1))]
        found = []
        for shape in others:
            if len(jobs) > 2 * context.workers.slots:  # so that work is counted before more is asked for
                found.append(jobs.pop(0).result())
            jobs.append(context.submit(partial(self.pack, shape), lambda: budget.left))
        found += [job.result() for job in jobs]
        solutions = {packed[0][1:]: packed for packed in found if packed}.values()
        ranked = sorted(solutions, key=lambda packed: (packed[1], packed[0].cost) if squeezed else packed[0].rank)
        return [solution for solution, _ in ranked[: max(1, count)]]


def _packed(
    problem: Problem, modules: State, order: list[int], shape: StripShape, budget: Budget
) -> tuple[Solution, int]:
    """The modules in a strip, and how many found no legal place. Those go first in the next try.

    A squeezed module's items may overlap, which its first window must resolve.
    """
    site, settings = SiteProblem(problem), problem.settings
    axis = int(settings.max_site[1] > settings.max_site[0]) if shape.axis is None else shape.axis
    if shape.seed is not None:
        order = np.random.default_rng(shape.seed).permutation(order).tolist()
    gaps, lane_depth = (shape.lanes - 1) * (settings.module_gap + shape.air), shape.lane_depth
    tries = []
    for _ in range(TRIES):
        depth = min(shape.lanes * lane_depth + gaps, settings.max_site[1 - axis])
        state = _squeezed(site, modules, (depth - gaps) / shape.lanes) if shape.squeezed else modules.copy()
        strip = Strip(0 if shape.tight else depth, axis, shape.air, shape.start, shape.tight)
        inserter = Inserter(site, state, site.features, strip)
        homeless = [m for m in site.pinned_first(order) if not inserter.insert(m)]
        tries.append((site.priced(state), len(homeless)))
        budget.spend((INSERTION_WORK + FENCE_WORK * bool(problem.fence)) * len(order))
        too_long = site.sides(state)[axis] / settings.max_site[axis]
        deepen = too_long > 1 and depth < settings.max_site[1 - axis]
        if not (deepen or homeless) or not budget.left:
            break
        lane_depth *= max(too_long, DEEPER) if deepen else 1
        order = [*dict.fromkeys([*homeless, *order])]
    return min(tries, key=lambda each: (each[1], each[0].violation)) if homeless else tries[-1]


def _squeezed(site: SiteProblem, modules: State, depth: float) -> State:
    """Each module that can take it gets one side of this length, at the same area."""
    state, problem = modules.copy(), site.problem
    for m, (module, least) in enumerate(zip(problem.modules, least_depths(site), strict=False)):
        pinned = any(body.pin != (FREE, FREE) for body in problem.bodies[slice(*module.bodies)])
        if pinned or problem.rows(m) or module.side_step or module.zones[1] > module.zones[0] or depth < least[0]:
            continue
        now = state.frames["side"][m]
        sides = np.sort([depth, max(now.prod() / depth, least[int(depth < least[1])])])[now.argsort().argsort()]
        if (sides <= module.max_side).all() and (now.max() > depth or sides.prod() < 1.2 * now.prod()):
            state.positions["at"][site.items(m)] *= sides / now
            state.frames["side"][m] = sides
    return site.priced(state).state if problem.settings.has_pose_rules else state  # which makes repeats alike
