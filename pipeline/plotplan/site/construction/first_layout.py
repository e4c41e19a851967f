"""A first layout of the whole plant, within seconds: the stored one, the user's, or rough modules in a strip."""

from dataclasses import replace

from plotplan.execution.context import Context
from plotplan.execution.outcome import Draft
from plotplan.plant.derive import rules_only
from plotplan.plant.schema import Plant, Prices
from plotplan.site.construction.rough_layouts import rough_layouts
from plotplan.site.construction.strip_packing import StripPacking
from plotplan.site.incumbent import Incumbent
from plotplan.site.revision.releasing import MissingWays, name_released
from plotplan.site.revision.stage import revised
from plotplan.solvers.compiled.state import state_of

PACKING_SHARE = 0.1  # of the time limit


def first_layout(plant: Plant, context: Context, missing_ways: MissingWays = lambda *_: (0, 0)) -> Draft:
    """It is empty if a module is too tight for a rough layout, or is all there is."""
    if stored := context.store and context.store.site(plant, context.options, context.start).load():
        incumbent = Incumbent(plant, replace(stored, layout={}, cost=None), context)
        incumbent.offer(incumbent.solution_of(stored.layout))  # it is audited like any other
        if incumbent.draft.cost is not None:
            context.notify("Carrying on from the stored layout of the whole plant.")
            if context.start and context.start.keep == "items":
                name_released(plant, context, incumbent.draft.pins, "that is how the stored layout was found")
            return incumbent.draft
    if context.start:
        return revised(plant, context.start, context, missing_ways)
    if not plant.has_site_stage:
        return Draft({})
    incumbent = Incumbent(plant, Draft({}), context)
    if len(layout := rough_layouts(incumbent.plant, [*plant.members], context)) == len(plant.members):
        incumbent.offer(StripPacking(incumbent.site, state_of(incumbent.site.problem, layout)).first(context))
        if incumbent.draft.cost is None and plant.site.boundary:
            _pack_tight(incumbent)
    return incumbent.draft


def _pack_tight(incumbent: Incumbent) -> None:
    """Modules as small as they can be made, whatever they cost. Windows let them out again where there is room."""
    plant, context = rules_only(incumbent.plant).replace(prices=Prices(land=1)), incumbent.context
    if len(layout := rough_layouts(plant, [*plant.members], context)) == len(plant.members):
        strips = StripPacking(incumbent.site, state_of(incumbent.site.problem, layout))
        seconds = PACKING_SHARE * context.options.limit
        incumbent.offer(strips.best(1, squeezed=False, context=context, seconds=seconds)[0])
