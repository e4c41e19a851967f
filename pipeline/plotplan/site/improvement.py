"""Moves items and modules together, so that each module is laid out knowing its neighbours' hazards and pipes."""

import time
from collections import deque
from dataclasses import replace

from plotplan.execution.context import Context
from plotplan.execution.outcome import Draft, ModuleResult
from plotplan.execution.timetable import Timetable
from plotplan.layout.repeats import with_repeats
from plotplan.plant.schema import Plant
from plotplan.site.assembly import assemble
from plotplan.site.ledger import Ledger
from plotplan.site.passes import Contender, Passes
from plotplan.site.race import race, repair
from plotplan.site.strips import Strips
from plotplan.site.tactics import ADAPT, PLACE, REMELT, ROUND
from plotplan.solvers.compiled.state import state_of

POUR_SHARE, RACE_SHARE = 0.02, 0.3  # of the site's time
PASS_SECONDS = 0.013  # for a body; nominal, so that the machine's speed has no say in the number of contenders
WORTHWHILE = 2e-4  # the share of the cost that counts as progress
STALLED = 3e-4  # a round that saves less than this share is followed by rounds with slack
SLACKS = (0.004, 0.0025, 0.0015, 0.0009, 0.0005, 0, 0)
BODIES_PER_ANNEAL = 700  # of the plant, for each further anneal in a job; longer jobs spare the driver
PATIENCE = 0.1  # rounds without progress, for each pair of bodies
LEAST_REPAIRS = 8  # rounds without progress, before a plan that breaks rules is given up


def improve(plant: Plant, modules: dict[str, ModuleResult], draft: Draft, context: Context) -> Draft:
    """For the site's share of the time, which comes before the proofs'; and for theirs too, until it has a layout."""
    if draft.settled:
        return draft
    ledger, timetable = Ledger(plant, draft, context), Timetable.of(plant, context)
    seconds = timetable.site * context.options.time_limit
    passes = Passes(ledger, min(time.monotonic() + seconds, timetable.end))
    if not draft.shaped:
        _choose_shape(passes, modules, seconds)
    while (draft := _refine(passes)).cost is None and not draft.settled and passes.deadline < timetable.end:
        passes.deadline = min(time.monotonic() + seconds, timetable.end)
    return draft


def finish(
    plant: Plant, solved: dict[str, ModuleResult], proven: dict[str, ModuleResult], draft: Draft, context: Context
) -> Draft:
    """For the time that the proofs have left. If they found better layouts of modules, those are assembled too."""
    better = any(proven[name].objective < module.objective * (1 - WORTHWHILE) for name, module in solved.items())
    if not plant.has_site_stage or (better and draft.assembled_cost is not None):
        again = assemble(plant, proven, replace(draft, shaped=False), context)
        draft = replace(again, shaped=draft.shaped, settled=again.settled and again.cost == draft.cost)
    end = Timetable.of(plant, context).end
    if draft.settled or time.monotonic() > end:
        return draft
    return _refine(Passes(Ledger(plant, draft, context), end))


def _choose_shape(passes: Passes, modules: dict[str, ModuleResult], seconds: float) -> None:
    """The assembled site races against strips of modules that are squeezed to one depth."""
    ledger, survey = passes.ledger, passes.survey
    assert ledger.best is not None
    contenders = [Contender(ledger.best)]
    if not ledger.draft.kept:
        affordable = int(RACE_SHARE * seconds * passes.workers.slots / (2 * PASS_SECONDS * survey.bodies.sum()))
        layout = with_repeats(ledger.plant, {name: module.layout for name, module in modules.items()})
        strips = Strips(survey, state_of(survey.problem, layout))
        # A squeezed strip mostly wins, though it looks dear at first, so the assembled site runs only if it can.
        pouring = POUR_SHARE * seconds * (3 if ledger.plant.anchored else 1)
        squeezed = strips.best(affordable - 1, squeezed=True, workers=passes.workers, seconds=pouring)
        contenders = [*(Contender.narrow(survey, plan) for plan in squeezed), *contenders][: max(1, affordable)]
    race(passes, contenders, [ADAPT])
    ledger.note(shaped=bool(passes.time_left) and ledger.best.legal)


def _refine(passes: Passes) -> Draft:
    try:
        _play_rounds(passes)
    finally:  # also on Ctrl-C
        draft = passes.ledger.enter()
    return draft


def _play_rounds(passes: Passes) -> None:
    ledger = passes.ledger
    assert ledger.best is not None
    leader, idle, slacks = Contender(ledger.best), 0, deque[float]()
    mark, patience = ledger.best.rank, max(1, PATIENCE * passes.survey.bodies[~passes.survey.kept].sum() ** 2)
    anneals = 1 + int(passes.survey.bodies.sum()) // BODIES_PER_ANNEAL

    def patient() -> bool:
        return idle < (patience if leader.plan.legal else max(patience, LEAST_REPAIRS))

    while patient() and passes.time_left:
        before, left, slack = leader.plan.cost, passes.time_left, slacks.popleft() if slacks else 0
        if not leader.plan.legal:
            for tactic in (PLACE, REMELT if ledger.draft.rounds % 2 else ADAPT):
                repair(passes, [leader], tactic)
        for tactic in ROUND if leader.plan.legal else ():
            passes.begin([leader], tactic._replace(slack=slack, anneals=1 if tactic.rigid else anneals))
        ledger.note(rounds=ledger.draft.rounds + 1)
        idle += 1
        if ledger.best.rank < (mark[0], mark[1] * (1 - WORTHWHILE)):
            idle, mark = 0, ledger.best.rank
        time_for_slack = passes.time_left > len(SLACKS) * (left - passes.time_left)
        if not slacks and leader.plan.cost > before * (1 - STALLED) and time_for_slack:
            passes.finish()
            leader.plan = ledger.best
            slacks += SLACKS
    passes.finish()
    ledger.note(settled=not patient() and bool(passes.time_left))
