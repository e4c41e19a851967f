"""Keeps the best layout of the whole plant that the independent audit has passed, shows it and stores it."""

import math
import time
from dataclasses import replace
from typing import Any

from plotplan.execution.context import Context
from plotplan.execution.outcome import Draft
from plotplan.layout.audit import RUN_TOLERANCE, audit
from plotplan.layout.layout import Layout
from plotplan.layout.pricing import price
from plotplan.plant.derive import weighted
from plotplan.plant.records.site import SITE
from plotplan.plant.schema import Plant
from plotplan.site.problem import SiteProblem, Solution
from plotplan.solvers.compiled.state import layout_of, state_of

CPU_SHARE, WALL_SHARE = 0.005, 0.1  # of the driver's time, that this may take
SECONDS_PER_ITEM = 5e-5  # for an entry, until one has been timed


class Incumbent:
    def __init__(self, plant: Plant, draft: Draft, context: Context) -> None:
        self.plant, self.draft, self.context = weighted(plant, context.options.risk_weight), draft, context
        self.site = context.once(SiteProblem.of, self.plant, draft.pins)
        # It may not be audited yet.
        self.best = self.solution_of(draft.layout) if len(draft.layout) == len(plant.members) else None
        self._entry = context.store and context.once(context.store.site, plant, context.options, context.start)
        self._steps = list(draft.steps)
        self._record, self._entered = context.recorder(SITE, self._steps), self.best
        self._due = time.monotonic() + SECONDS_PER_ITEM * len(plant.equipment) / CPU_SHARE

    def solution_of(self, layout: Layout) -> Solution:
        return self.site.priced(state_of(self.site.problem, layout))

    def offer(self, solution: Solution) -> None:
        if self.best is None or solution.rank < self.best.rank:
            self.best = solution
        if self.best is not self._entered and (time.monotonic() >= self._due or self.draft.cost is None):
            self.enter()

    def note(self, **progress: Any) -> None:
        self.draft = replace(self.draft, **progress)

    def enter(self) -> Draft:
        """Brings the draft up to date. Until a layout is legal, it holds the nearest miss."""
        began, cpu, best = time.monotonic(), time.thread_time(), self.best
        if best is not None and best is not self._entered:
            self._entered, layout = best, layout_of(self.site.problem, best.state)
            legal = best.violation < RUN_TOLERANCE and self.draft.pins.hold_in(layout) and not audit(self.plant, layout)
            cost = price(self.plant, layout).total if legal else math.inf
            if self.draft.cost is None:
                self.note(layout=layout)
            if cost < (math.inf if self.draft.cost is None else self.draft.cost):
                self._record("search", cost, None)
                self.note(layout=layout, cost=cost, steps=tuple(self._steps))
        if self._entry and self.draft.cost is not None:
            self._entry.save(self.draft)
        self._due = began + max((time.thread_time() - cpu) / CPU_SHARE, (time.monotonic() - began) / WALL_SHARE)
        return self.draft
