"""A first layout of the whole plant, within seconds: the stored one, the user's, or rough modules in a strip."""

from dataclasses import replace

from plotplan.execution.context import Context
from plotplan.execution.outcome import Draft
from plotplan.plant.derive import rules_only
from plotplan.plant.schema import Plant, Prices
from plotplan.site.ledger import Ledger
from plotplan.site.revision import revised
from plotplan.site.sketch import sketches
from plotplan.site.strips import Strips
from plotplan.solvers.compiled.state import state_of

PACKING_SHARE = 0.1  # of the time limit


def first_layout(plant: Plant, context: Context) -> Draft:
    """It is empty if a module is too tight for a rough layout, or is all there is."""
    if stored := context.store and context.store.site(plant, context.options, context.start).load():
        ledger = Ledger(plant, replace(stored, layout={}, cost=None), context)
        ledger.offer(ledger.plan_of(stored.layout))  # it is audited like any other
        if ledger.draft.cost is not None:
            context.notify("Carrying on from the stored layout of the whole plant.")
            return ledger.draft
    if context.start:
        return revised(plant, context.start, context)
    if not plant.has_site_stage:
        return Draft({})
    ledger = Ledger(plant, Draft({}), context)
    if len(layout := sketches(ledger.plant, [*plant.members], context)) == len(plant.members):
        ledger.offer(Strips(ledger.survey, state_of(ledger.survey.problem, layout)).first(context.workers))
        if ledger.draft.cost is None and plant.site.boundary:
            _pack_tight(ledger)
    return ledger.draft


def _pack_tight(ledger: Ledger) -> None:
    """Modules as small as they can be made, whatever they cost. Windows let them out again where there is room."""
    plant, context = rules_only(ledger.plant).replace(prices=Prices(land=1)), ledger.context
    if len(layout := sketches(plant, [*plant.members], context)) == len(plant.members):
        strips = Strips(ledger.survey, state_of(ledger.survey.problem, layout))
        seconds = PACKING_SHARE * context.options.time_limit
        ledger.offer(strips.best(1, squeezed=False, workers=context.workers, seconds=seconds)[0])
