"""How the time limit is shared between the modules alone, the site and its streets."""

from dataclasses import replace
from typing import NamedTuple

from plotplan.execution.budget import Budget
from plotplan.execution.context import Context
from plotplan.plant.schema import Plant

SITE_SECONDS_PER_ITEM = 2.5  # of one worker. Until the site has had them, it saves more than any proof could show.
SMALL_PLANT = 30  # items, whose site is quick to settle
LEAST_SHARE = 0.12  # for the modules, which the site then only has to adapt
ROOT_SECONDS_PER_ITEM = 0.015  # of one worker, to build a master and solve its LP, which beats the trivial bound
MOST_FOR_ROOTS = 0.11
MOST_ON_A_REAL_SITE = 0.6
WHOLE = 0.99
AUDIT_SECONDS_PER_ITEM = 0.0005  # kept back from the time limit


class Timetable(NamedTuple):
    """In shares of the time limit. What one stage leaves, the next may use."""

    modules: float  # for their search and their proofs together
    roots: float  # of that, for a first bound of each, if the site leaves no time for proofs
    site: float
    solving: Budget  # for these two
    with_streets: Budget  # all but what the audit needs

    @classmethod
    def of(cls, plant: Plant, context: Context) -> "Timetable":
        count, items = len(plant.members), len(plant.equipment)
        seconds = context.workers.slots * context.options.limit
        due = SITE_SECONDS_PER_ITEM * max(0, items - SMALL_PLANT) / seconds
        roots = ROOT_SECONDS_PER_ITEM * items / seconds
        if not (context.options.branches and plant.has_site_stage and 1 - due - LEAST_SHARE < roots <= MOST_FOR_ROOTS):
            roots = 0
        share = min(max(1 - due, LEAST_SHARE + roots), max(0.97 - 0.03 * count, 2 * LEAST_SHARE))
        if plant.has_site_rules or (context.start and context.start.pins_items):
            share = min(share, MOST_ON_A_REAL_SITE)
        elif not plant.has_site_stage:
            share = WHOLE
        rest = 1 - context.for_streets
        whole = replace(context.budget, end=context.budget.first(WHOLE).end - AUDIT_SECONDS_PER_ITEM * items)
        return cls(rest * share, rest * roots, rest * (1 - share), whole.first(rest), whole)

    def search(self, provable: bool) -> float:
        """Where a proof is out of reach, time is better spent searching."""
        return max(LEAST_SHARE, (self.modules - self.roots) * (0.5 if provable else 0.8))
