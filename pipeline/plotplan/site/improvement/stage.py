"""Moves items and modules together, so that each module is laid out knowing its neighbours' hazards and pipes."""

from collections import deque
from dataclasses import replace

from plotplan.execution.context import Context
from plotplan.execution.outcome import Draft, ModuleResult
from plotplan.execution.timetable import Timetable
from plotplan.layout.repeats import with_repeats
from plotplan.plant.schema import Plant
from plotplan.site.assembly import assemble
from plotplan.site.construction.strip_packing import StripPacking
from plotplan.site.improvement.lns import Alternative, Lns
from plotplan.site.improvement.operators import ADAPT, COOL_ROUND, PLACE, REHEAT, ROUND, SETTLE
from plotplan.site.improvement.successive_halving import repair, successive_halving
from plotplan.site.incumbent import Incumbent
from plotplan.solvers.attempt import SHORTEST_JOB
from plotplan.solvers.compiled.state import state_of

PACKING_SHARE, HALVING_SHARE = 0.06, 0.3  # of the site's time
PASS_SECONDS = 0.013  # for a body; nominal, so that the machine's speed has no say in the number of alternatives
WORTHWHILE = 2e-4  # the share of the cost that counts as progress
STALLED = 3e-4  # a round that saves less than this share is followed by rounds with slack
SLACKS = (0.004, 0.0025, 0.0015, 0.0009, 0.0005, 0, 0)
BODIES_PER_ANNEAL = 500  # of the plant, for each further anneal in a job; longer jobs spare the driver
PATIENCE = 0.1  # rounds without progress, for each pair of bodies
LEAST_REPAIRS = 8  # rounds without progress, before a solution that breaks rules is given up


def improve(plant: Plant, modules: dict[str, ModuleResult], draft: Draft, context: Context) -> Draft:
    """For the site's share of the time, which comes before the proofs'; and for theirs too, until it has a layout."""
    if draft.settled:
        return draft
    incumbent, timetable = Incumbent(plant, draft, context), Timetable.of(plant, context)
    seconds = timetable.site * context.options.limit
    lns = Lns(incumbent, timetable.solving.at_most(seconds))
    if not draft.shaped:
        _choose_shape(lns, modules, seconds)
    while (draft := refine(lns)).cost is None and not draft.settled and timetable.solving.left > SHORTEST_JOB:
        lns.budget = timetable.solving.at_most(seconds)
    return draft


def finish(
    plant: Plant, solved: dict[str, ModuleResult], proven: dict[str, ModuleResult], draft: Draft, context: Context
) -> Draft:
    """For the time that the proofs have left. If they found better layouts of modules, those are assembled too."""
    better = any(proven[name].objective < module.objective * (1 - WORTHWHILE) for name, module in solved.items())
    if not plant.has_site_stage or (better and draft.assembled_cost is not None):
        again = assemble(plant, proven, replace(draft, shaped=False), context)
        draft = replace(again, shaped=draft.shaped, settled=again.settled and again.cost == draft.cost)
    budget = Timetable.of(plant, context).solving
    if draft.settled or not budget.left:
        return draft
    return refine(Lns(Incumbent(plant, draft, context), budget))


def _choose_shape(lns: Lns, modules: dict[str, ModuleResult], seconds: float) -> None:
    """The assembled site competes with strips of modules that are squeezed to one depth, if they can be."""
    incumbent, site = lns.incumbent, lns.site
    assert incumbent.best is not None
    alternatives = [Alternative(incumbent.best)]
    if not incumbent.draft.pins:
        affordable = int(HALVING_SHARE * seconds * lns.workers.slots / (2 * PASS_SECONDS * site.bodies.sum()))
        layout = with_repeats(incumbent.plant, {name: module.layout for name, module in modules.items()})
        strips = StripPacking(site, state_of(site.problem, layout))
        # A squeezed strip mostly wins, though it looks dear at first, so the assembled site runs only if it can.
        squeeze, packing = not site.interlocked, PACKING_SHARE * seconds
        found = strips.best(affordable - 1, squeezed=squeeze, context=incumbent.context, seconds=packing)
        if squeeze:
            alternatives = [*(Alternative.narrow(site, each) for each in found), *alternatives][: max(1, affordable)]
        else:
            alternatives += map(Alternative, found)
    successive_halving(lns, alternatives, [COOL_ROUND[-1], SETTLE] if site.interlocked else [ADAPT])
    incumbent.note(shaped=bool(lns.time_left) and incumbent.best.legal)


def refine(lns: Lns) -> Draft:
    try:
        _play_rounds(lns)
    finally:  # also on Ctrl-C
        draft = lns.incumbent.enter()
    return draft


def _play_rounds(lns: Lns) -> None:
    incumbent = lns.incumbent
    assert incumbent.best is not None
    leader, idle, slacks = Alternative(incumbent.best), 0, deque[float]()
    mark, patience = incumbent.best.rank, max(1, PATIENCE * lns.site.free_bodies.sum() ** 2)
    anneals = 1 + int(lns.site.bodies.sum()) // BODIES_PER_ANNEAL
    operators = COOL_ROUND if lns.site.interlocked else ROUND

    def patient() -> bool:
        return idle < (patience if leader.solution.legal else max(patience, LEAST_REPAIRS))

    while patient() and lns.time_left:
        before, left, slack = leader.solution.cost, lns.time_left, slacks.popleft() if slacks else 0
        if not leader.solution.legal:
            for operator in (PLACE, REHEAT if incumbent.draft.rounds % 2 else ADAPT):
                repair(lns, [leader], operator)
        for operator in operators if leader.solution.legal else ():
            lns.begin([leader], operator._replace(slack=slack, anneals=1 if operator.rigid else anneals))
        incumbent.note(rounds=incumbent.draft.rounds + 1)
        idle += 1
        if incumbent.best.rank < (mark[0], mark[1] * (1 - WORTHWHILE)):
            idle, mark = 0, incumbent.best.rank
        time_for_slack = lns.time_left > len(SLACKS) * (left - lns.time_left)
        if not slacks and leader.solution.cost > before * (1 - STALLED) and time_for_slack:
            lns.finish()
            leader.solution = incumbent.best
            slacks += SLACKS
    lns.finish()
    incumbent.note(settled=not patient() and bool(lns.time_left))
