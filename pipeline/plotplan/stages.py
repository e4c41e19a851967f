"""The stages from a plant to its priced layout. Their order is written here only, for the flow and the API alike."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeVar

from plotplan import compiling
from plotplan.errors import ImpossibleError, InputError
from plotplan.execution.context import Context
from plotplan.execution.options import Options
from plotplan.execution.outcome import Draft, ModuleResult, Outcome, Start
from plotplan.execution.timetable import Timetable
from plotplan.execution.workers import in_thread
from plotplan.faults import retried
from plotplan.formats.draft import listed
from plotplan.layout.audit import audit
from plotplan.layout.layout import Layout
from plotplan.layout.pipe_room import without_room_for_pipes
from plotplan.partition.choice import partition
from plotplan.partition.groups import groups_of, ties_of, unlabelled_if_asked
from plotplan.plant.conflicts import plain_conflicts
from plotplan.plant.derive import relabelled
from plotplan.plant.pipe_room import with_pipe_room, without_pipe_room
from plotplan.plant.racks import rack_too_wide
from plotplan.plant.schema import Plant
from plotplan.site.assembly import assemble
from plotplan.site.construction.first_layout import first_layout
from plotplan.site.final_audit import audit_and_price, trimmed
from plotplan.site.improvement.lns import Lns
from plotplan.site.improvement.stage import finish, improve, refine
from plotplan.site.incumbent import Incumbent
from plotplan.site.revision.stage import legal_around_pins
from plotplan.solvers.methods import warm_solver
from plotplan.solvers.repeats import DistinctModules
from plotplan.solvers.standalone import prove_module, solve_module, to_prove

T = TypeVar("T")
MOST_TASKS = 24  # for one stage; each costs Prefect a tenth of a second


class Runner:
    """Runs a stage as a plain call. The flow's runner makes it a Prefect task of that name."""

    def run(self, name: str, stage: Callable[..., T], *arguments: object) -> T:
        return stage(*arguments)

    def retried(self, name: str, stage: Callable[[], T], notify: Callable[[str], None]) -> T:
        """For a stage that touches the outside, and may be repeated."""
        return retried(stage, notify)

    def start(self, name: str, stage: Callable[..., T], *arguments: object) -> Callable[[], T]:
        """Beside others. Gives the function that waits for its result."""
        return in_thread(lambda: stage(*arguments)).result


def solve_all(plant: Plant, context: Context, runner: Runner) -> Outcome:
    plant = runner.run("partition", partition, plant, context)
    if fault := rack_too_wide(plant):  # only now is it known for items that had no module
        raise InputError(f"{plant.name}: piping.rack.width: {fault}")
    labelled, plant = plant, _with_pipe_room(plant, context.start)
    first = draft = runner.run("first layout", first_layout, plant, context, _missing_ways)
    if plant.has_streets:
        from plotplan.streets import stage as streets

        context.for_streets = streets.share_of_time(plant, draft)
    distinct_modules = DistinctModules(plant, context)
    solve = partial(solve_module, plant, known=draft.layout)
    solved = distinct_modules.of_all(_by_module(runner, "solve", distinct_modules.distinct, solve, context))
    context.searched.update(solved)
    plant = _as_roomy_as(
        plant, draft.layout if draft.pins.items else {name: each.layout for name, each in solved.items()}
    )
    draft = runner.run("assemble site", assemble, plant, solved, draft, context)
    draft = runner.run("improve plant", improve, plant, solved, draft, context)
    unproven = to_prove(plant, {name: solved[name] for name in distinct_modules.distinct}, context)
    prove = partial(prove_module, plant, solved=solved)
    modules = distinct_modules.of_all(solved | _by_module(runner, "prove", unproven, prove, context))
    draft = runner.run("finish plant", finish, plant, solved, modules, draft, context)
    return _concluded(plant, labelled, modules, first, draft, context, runner)


def solve_again(plant: Plant, context: Context) -> Outcome:
    """All of `context.start` that is not pinned, in its modules as they are, with no module solved alone or proven.

    It is never dearer than a legal start. Routing comes after the limit, and after `context.stop()`.
    """
    start = context.start
    assert start is not None
    homes = {tag: name for name, module in start.layout.items() for tag in module.placements}
    if homeless := [tag for tag, item in plant.items.items() if not (item.module or homes.get(tag))]:
        raise InputError(f"{plant.name}: no module is given for {listed(homeless, most=20)}")
    if not all(item.module for item in plant.equipment):
        plant = relabelled(plant, {tag: item.module or homes[tag] for tag, item in plant.items.items()})
    labelled, plant = plant, with_pipe_room(plant)
    cramped = without_room_for_pipes(plant, start.layout)
    if audit(plant, start.layout):  # then what is free may well lack it by mistake
        cramped = {tag for tag in cramped if tag in start.pinned_items or homes[tag] in start.pinned_modules}
    plant = without_pipe_room(plant, cramped)
    first = draft = legal_around_pins(plant, start, context)
    plant = _as_roomy_as(plant, draft.layout)
    if plant.has_streets:
        from plotplan.streets import stage as streets

        context.for_streets = streets.share_of_time(plant, draft)
    draft = refine(Lns(Incumbent(plant, draft, context), Timetable.of(plant, context).solving))
    return _concluded(plant, labelled, {}, first, draft, context, Runner())


def _concluded(
    plant: Plant,
    labelled: Plant,
    modules: dict[str, ModuleResult],
    first: Draft,
    draft: Draft,
    context: Context,
    runner: Runner,
) -> Outcome:
    if plant.has_streets:
        from plotplan.streets import stage as streets

        draft = runner.run(
            "plan streets", streets.plan_with_streets, plant, trimmed(plant, draft), context, context.start and first
        )
    outcome = replace(runner.run("audit and price", audit_and_price, plant, modules, draft, context), plant=labelled)
    if not plant.is_routed:
        return outcome
    from plotplan.routing.stage import routed

    return runner.run("route pipes", routed, outcome, context)


def _missing_ways(plant: Plant, layout: Layout) -> tuple[int, int]:
    if not plant.has_streets:
        return 0, 0
    from plotplan.streets.stage import missing_ways

    return missing_ways(plant, layout)


def _with_pipe_room(plant: Plant, start: Start | None) -> Plant:
    """Where a start does without it, so may the run, which then never ends dearer. New piping gets its room."""
    plant = with_pipe_room(plant)
    if not start:
        return plant
    is_held = start.keep or start.pinned_items or start.pinned_modules
    return plant if start.plant and not start.plant.piping and not is_held else _as_roomy_as(plant, start.layout)


def _as_roomy_as(plant: Plant, layout: Layout) -> Plant:
    return without_pipe_room(plant, without_room_for_pipes(plant, layout))


def _by_module(
    runner: Runner, verb: str, names: list[str], stage: Callable[[str, Context], T], context: Context
) -> dict[str, T]:
    """All at once, as they share the workers and the time. Each is a task, unless there are so many that they share."""
    own = {name: partial(stage, name, context.fork(len(names))) for name in names}

    def side_by_side(batch: list[str]) -> dict[str, T]:
        return dict(zip(batch, _all_of([in_thread(own[name]).result for name in batch]), strict=True))

    size = math.ceil(len(names) / MOST_TASKS) or 1
    batches = (names[k : k + size] for k in range(0, len(names), size))
    waits = [
        runner.start(f"{verb} {' … '.join(dict.fromkeys([each[0], each[-1]]))}", side_by_side, each) for each in batches
    ]
    return {name: result for results in _all_of(waits) for name, result in results.items()}


def _all_of(waits: list[Callable[[], T]]) -> list[T]:
    """Waits for all, so that each is stored before a failure ends the run."""
    for wait in waits:
        with suppress(Exception):
            wait()
    return [wait() for wait in waits]


def screen(plant: Plant, options: Options) -> None:
    """Refuses what can be refused without solving."""
    if options.modules and options.modules > (groups := len(groups_of(plant, ties_of(plant, options)))):
        raise InputError(
            f"--modules {options.modules}: {plant.name} has only {groups} items or groups that can be parted"
        )
    if options.solver == "oa" and options.milp_solver != "builtin":
        from plotplan.solvers.outer_approximation.milp import require_solver  # it needs Pyomo

        require_solver(options.milp_solver)
    if conflicts := plain_conflicts(unlabelled_if_asked(plant, options)):
        raise ImpossibleError.of(conflicts)


def warm_up(options: Options, routes: bool = False) -> None:
    """Loads the solvers, so that no stage has to import or compile within the time limit."""
    compiling.load(compiling.groups_for(options, routes))
    warm_solver(options)
