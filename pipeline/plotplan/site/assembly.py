"""Places the modules on the site, each as it was solved."""

from plotplan.execution.context import Context
from plotplan.execution.outcome import Draft, ModuleResult
from plotplan.execution.timetable import Timetable
from plotplan.layout.pricing import price
from plotplan.layout.repeats import with_repeats
from plotplan.plant.schema import Plant
from plotplan.site.construction.insertion import inserted
from plotplan.site.construction.strip_packing import StripPacking
from plotplan.site.improvement.lns import Alternative, Lns
from plotplan.site.improvement.operators import PLACE
from plotplan.site.improvement.successive_halving import successive_halving
from plotplan.site.incumbent import Incumbent
from plotplan.solvers.compiled.state import layout_of, state_of

SHARE = 0.12  # of the site's time
PASS_SECONDS = 0.05  # for a module; nominal, so that the machine's speed has no say in the number of alternatives


def assemble(plant: Plant, modules: dict[str, ModuleResult], draft: Draft, context: Context) -> Draft:
    if draft.pins.items:  # no module that was solved alone would keep them
        return draft
    layout = draft.pins.modules
    layout = with_repeats(plant, layout | {name: modules[name].layout for name in plant.members if name not in layout})
    if not plant.has_site_stage:
        return Draft(layout, assembled_cost=price(plant, layout).total, settled=True, pins=draft.pins)
    if draft.shaped:
        return draft
    incumbent, timetable = Incumbent(plant, draft, context), Timetable.of(plant, context)
    site, seconds = incumbent.site, SHARE * timetable.site * context.options.limit
    lns, state = Lns(incumbent, timetable.solving.at_most(seconds)), state_of(site.problem, layout)
    affordable = int(seconds * context.workers.slots / (2 * PASS_SECONDS * len(layout)))
    if draft.pins:
        solutions = [inserted(site, state, ~site.kept)]
    else:
        solutions = StripPacking(site, state).best(affordable, squeezed=False, context=context, seconds=seconds / 2)
    best = successive_halving(lns, [Alternative(solution) for solution in solutions], [PLACE]).solution
    incumbent.offer(best)
    incumbent.note(assembled_cost=price(plant, layout_of(site.problem, best.state)).total if best.legal else None)
    return incumbent.enter()
