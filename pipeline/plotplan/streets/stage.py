"""Searches the places of the modules together with their racks and roads, for the least all-in cost."""

import math
from dataclasses import replace
from functools import partial
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from plotplan.execution.budget import Budget
from plotplan.execution.context import Context
from plotplan.execution.outcome import Draft
from plotplan.execution.timetable import Timetable
from plotplan.layout.audit import audit
from plotplan.layout.layout import Layout, site_box
from plotplan.layout.pricing import price
from plotplan.plant.derive import weighted
from plotplan.plant.records.site import SITE
from plotplan.plant.schema import Plant
from plotplan.site.problem import SiteProblem
from plotplan.solvers.compiled.state import layout_of, state_of
from plotplan.streets.adaptation import adapted
from plotplan.streets.anneal import Plan, Schedule, anneal, step_seconds
from plotplan.streets.building import StreetProblem, build_streets
from plotplan.streets.planner import Planner
from plotplan.streets.problem import RACK

SHARES = 0.2, 0.7  # of the time limit, at least and at most
AT_STAKE = 2.5  # times their share of the cost
MOST_ITEMS = 50  # beyond which the share falls
ADAPT = None
LEAST_SECONDS = 0.05  # for an anneal, which lays its first network however long that takes


class Phase(NamedTuple):
    share: float  # of the time that is left
    heat: tuple[float, float] | None  # or `ADAPT`
    steps: int = 0  # of one anneal, for each module


PHASES = (
    Phase(0.44, (0.45, 0.04), 700),
    Phase(0.13, ADAPT),
    Phase(0.38, (0.22, 0.02), 600),
    Phase(0.45, (0.15, 0.015), 500),
    Phase(0.35, ADAPT),
    Phase(0.7, (0.08, 0.005), 400),
    Phase(1, (0.01, 0.002), 150),
)


def share_of_time(plant: Plant, first: Draft) -> float:
    """By what racks and roads would cost beside the first layout. A large plant needs its time for the items."""
    least, most = SHARES[0], min(max(MOST_ITEMS / len(plant.equipment), SHARES[0]), SHARES[1])
    if not first.cost:
        return most
    x, y, length, width = site_box(first.layout)
    streets = build_streets(plant, first.layout, (x, y)).data
    prices = streets.sizes["price"][np.where(streets.demands["kind"] == RACK, 0, -1)][~streets.demands["closes"]]
    stakes = prices.sum() * (length + width) / 2 / first.cost
    return min(max(AT_STAKE * stakes, least), most)


def missing_ways(plant: Plant, layout: Layout) -> tuple[int, int]:
    """How many roads, and how many ways for racks, find no room."""
    x, y, *_ = site_box(layout)
    streets = build_streets(plant, layout, (x, y))
    (planner := Planner(streets.data, streets.frames)).complete()
    if planner.missing.any():
        planner.plan()
    return int(planner.missing[~planner.is_rack].sum()), int(planner.missing[planner.is_rack].sum())


def plan_with_streets(plant: Plant, draft: Draft, context: Context, start: Draft | None = None) -> Draft:
    """It starts from the draft, from the user's start as it was refitted and from what is stored, if they are legal."""
    if not plant.has_streets or len(draft.pins.modules) == len(plant.members) or audit(plant, draft.layout):
        return draft
    entry = context.store and context.store.streets(plant, context.options, context.start)
    stored = entry.load() if entry else None
    others = [each.layout for each in (stored, start) if each and not audit(plant, each.layout)]
    others = [layout for layout in others if draft.pins.hold_in(layout)]
    if stored and stored.settled and stored.layout in others and draft.settled:
        return replace(draft, layout=stored.layout, cost=stored.cost)
    search = _Search(plant, draft, context, [*others, draft.layout])
    budget, steps = Timetable.of(plant, context).with_streets, [*draft.steps]
    for phase in takewhile(lambda _: not context.is_stopped, PHASES):
        search.run(phase, budget.share(phase.share))
        if not audit(plant, layout := search.layout_of(search.best)):
            cost = price(search.plant, layout).total
            draft = replace(draft, layout=layout, cost=cost)
            if entry:
                entry.save(replace(draft, settled=phase is PHASES[-1] and search.had_time))
    context.recorder(SITE, steps)("streets", draft.cost, None)
    return replace(draft, steps=tuple(steps))


class _Search:
    def __init__(self, plant: Plant, draft: Draft, context: Context, starts: list[Layout]) -> None:
        self.unweighted, self.plant, self.context = plant, weighted(plant, context.options.risk_weight), context
        self.site, self.pins = SiteProblem.of(self.plant, draft.pins), draft.pins
        self.random, self.had_time = np.random.default_rng(context.options.seed), True
        self.starts = [Plan(math.inf, state_of(self.site.problem, layout), None) for layout in starts]
        self.best, self.bundles = self.starts[0], build_streets(plant, starts[0], self.site.problem.datum).lines

    def layout_of(self, plan: Plan) -> Layout:
        return layout_of(self.site.problem, plan.state)

    def run(self, phase: Phase, budget: Budget) -> None:
        if phase.heat:
            self.best = min([self.best, *self._anneals(phase.heat, phase.steps, budget)], key=lambda plan: plan.cost)
            self.starts = [self.best]
        elif budget.left and self.best.ways is not None:
            layout = self.layout_of(self.best)
            layout = adapted(
                self.unweighted, layout, self._streets(self.best), self.best.ways, self.pins, self.context, budget
            )
            self.starts = [Plan(math.inf, state_of(self.site.problem, layout), self.best.ways)]

    def _streets(self, plan: Plan) -> StreetProblem:
        return build_streets(self.plant, self.layout_of(plan), self.site.problem.datum, self.bundles)

    def _anneals(self, heat: tuple[float, float], steps_a_module: int, budget: Budget) -> list[Plan]:
        """As many as there is time for. One that has too little must stay cool, or it would not set again."""
        streets, slots = [self._streets(start).data for start in self.starts], self.context.workers.slots
        modules = int((~self.site.pinned).sum())
        steps = steps_a_module * max(1, modules)
        affordable = budget.left / (steps * step_seconds(streets[0]))
        waves = max(min(round(affordable), math.ceil(modules / 2)), math.ceil(len(self.starts) / slots))
        self.had_time &= affordable >= waves
        cooler = min(1, affordable + heat[1] / heat[0])
        seconds, jobs = max(budget.left / waves, LEAST_SECONDS), []
        for k in range(waves * slots):
            schedule = Schedule((cooler * heat[0], heat[1]), steps, int(self.random.integers(2**31)))
            start, data = self.starts[k % len(self.starts)], streets[k % len(self.starts)]
            job = partial(anneal, self.site.problem, data, self.site.pinned, start, schedule)
            jobs.append(self.context.submit(job, lambda: max(min(seconds, budget.left), LEAST_SECONDS)))
        return [plan for job in jobs if (plan := job.result())]
