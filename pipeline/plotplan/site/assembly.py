"""Places the modules on the site, each as it was solved."""

import time

from plotplan.execution.context import Context
from plotplan.execution.outcome import Draft, ModuleResult
from plotplan.execution.timetable import Timetable
from plotplan.layout.pricing import price
from plotplan.layout.repeats import with_repeats
from plotplan.plant.schema import Plant
from plotplan.site.insertion import inserted
from plotplan.site.ledger import Ledger
from plotplan.site.passes import Contender, Passes
from plotplan.site.race import race
from plotplan.site.strips import Strips
from plotplan.site.tactics import PLACE
from plotplan.solvers.compiled.state import layout_of, state_of

SHARE = 0.12  # of the site's time
PASS_SECONDS = 0.05  # for a module; nominal, so that the machine's speed has no say in the number of contenders


def assemble(plant: Plant, modules: dict[str, ModuleResult], draft: Draft, context: Context) -> Draft:
    layout = {name: draft.layout[name] for name in draft.kept}
    layout = with_repeats(plant, layout | {name: modules[name].layout for name in plant.members if name not in layout})
    if not plant.has_site_stage:
        return Draft(layout, assembled_cost=price(plant, layout).total, settled=True, kept=draft.kept)
    if draft.shaped:
        return draft
    ledger, timetable = Ledger(plant, draft, context), Timetable.of(plant, context)
    survey, seconds = ledger.survey, SHARE * timetable.site * context.options.time_limit
    passes, state = Passes(ledger, min(time.monotonic() + seconds, timetable.end)), state_of(survey.problem, layout)
    affordable = int(seconds * context.workers.slots / (2 * PASS_SECONDS * len(layout)))
    if draft.kept:
        plans = [inserted(survey, state, ~survey.kept)]
    else:
        pouring = seconds / (2 if plant.anchored else 4)  # where to build is one more thing to try
        plans = Strips(survey, state).best(affordable, squeezed=False, workers=context.workers, seconds=pouring)
    best = race(passes, [Contender(plan) for plan in plans], [PLACE]).plan
    ledger.offer(best)
    ledger.note(assembled_cost=price(plant, layout_of(survey.problem, best.state)).total if best.legal else None)
    return ledger.enter()
