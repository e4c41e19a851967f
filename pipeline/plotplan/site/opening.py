"""A first layout of the whole plant, within seconds: the stored one, the user's, or rough modules in a strip."""

from dataclasses import replace

from plotplan.execution.context import Context
from plotplan.execution.outcome import Draft
from plotplan.plant.schema import Plant
from plotplan.site.ledger import Ledger
from plotplan.site.revision import revised
from plotplan.site.sketch import sketches
from plotplan.site.strips import Strips
from plotplan.solvers.compiled.state import state_of


def first_layout(plant: Plant, context: Context) -> Draft:
    """It is empty if a module is too tight for a rough layout, or is the only one."""
    if stored := context.store and context.store.site(plant, context.options, context.start).load():
        ledger = Ledger(plant, replace(stored, layout={}, cost=None), context)
        ledger.offer(ledger.plan_of(stored.layout))  # it is audited like any other
        if ledger.draft.cost is not None:
            context.notify("Carrying on from the stored layout of the whole plant.")
            return ledger.draft
    if context.start:
        return revised(plant, context.start, context)
    if len(plant.members) == 1:
        return Draft({})
    ledger = Ledger(plant, Draft({}), context)
    if len(layout := sketches(ledger.plant, [*plant.members], context)) == len(plant.members):
        ledger.offer(Strips(ledger.survey, state_of(ledger.survey.problem, layout)).first(context.workers))
    return ledger.draft
