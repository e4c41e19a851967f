"""The slow work, which runs in the background: routing, solving again and saving."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, wait
from dataclasses import dataclass
from typing import Any, NamedTuple

from plotplan.editor.background import Control
from plotplan.editor.state import Evaluated, Selection, State
from plotplan.execution.options import Options, default_worker_count
from plotplan.execution.outcome import Start, Step
from plotplan.execution.workers import Workers, in_thread
from plotplan.layout.layout import Layout
from plotplan.layout.streets import Streets
from plotplan.plant.records.site import SITE
from plotplan.plant.schema import Plant
from plotplan.results.folder import Folder
from plotplan.results.rows import Tables
from plotplan.results.tables import tabulate_evaluation

PAUSE = 0.25  # seconds before routing, in which the next nudge may come
_loading, _loaded = threading.Lock(), set[str]()


def _load(groups: list[str]) -> None:
    from plotplan import compiling

    with _loading:
        compiling.load([name for name in groups if name not in _loaded])
        _loaded.update(groups)


@dataclass(frozen=True)
class Route:
    plant: Plant
    layout: Layout

    def __call__(self, control: Control) -> Streets | None:
        """None if it is stopped."""
        from plotplan import compiling
        from plotplan.routing.stage import route

        _load(compiling.FOR_A_GIVEN_LAYOUT)
        if control.is_stopped_within(PAUSE):
            return None
        under_way: list[Future[Any]] = []

        def call(job: Callable[[float], Any], seconds: float) -> Any:
            under_way.append(running := in_thread(lambda: job(seconds)))
            return running.result()

        with Workers(max(1, default_worker_count() - 1), call) as workers:  # one core is left for the next drag
            control.on_stop(workers.close)
            try:
                return route(self.plant, self.layout, workers)
            except CancelledError:
                wait(under_way)  # compiled code cannot be interrupted, and that of many quick edits would pile up
                return None


class Progress(NamedTuple):
    cost: float | None  # of the best layout so far, once there is one


class Solved(NamedTuple):
    layout: Layout
    streets: Streets
    notices: list[str]


@dataclass(frozen=True)
class Solve:
    plant: Plant
    layout: Layout
    streets: Streets | None  # if they are known
    pins: Selection
    options: Options

    def __call__(self, control: Control) -> Solved:
        """It first reports as its clock starts."""
        from plotplan import compiling, stages

        _load(compiling.groups_for(self.options, routes=self.plant.is_routed))

        def report(step: Step) -> None:
            if step.cost is not None and (step.module == SITE or not self.plant.has_site_stage):
                control.report(Progress(step.cost))

        items, modules = self.pins.items, self.pins.modules
        start = Start(self.layout, self.plant, pinned_items=items, pinned_modules=modules, streets=self.streets)
        notices: list[str] = []
        with Workers(default_worker_count()) as workers:
            context = stages.Context(self.options, workers, report=report, notify=notices.append, start=start)
            control.report(Progress(None))
            control.on_stop(context.stop)
            outcome = stages.solve_again(self.plant, context)
        return Solved(outcome.layout, outcome.streets, notices)


class Saved(NamedTuple):
    run_id: str
    report: str | None  # its folder
    violations: int
    notices: list[str]


@dataclass(frozen=True)
class Save:
    plant: Plant
    layout: Layout
    streets: Streets
    out: str
    note: str | None
    start_run_id: str | None

    def __call__(self, control: Control) -> Saved:
        from plotplan.api import add_report

        now, folder, notices = Evaluated(self.plant, State(self.layout)), Folder(self.out), list[str]()
        tables = tables_of(now, self.streets, note=self.note, start_run_id=self.start_run_id)
        folder.write(tables)
        report = add_report(folder, tables, notices.append)
        return Saved(tables["runs"]["run_id"][0].as_py(), report, tables["violations"].num_rows, notices)


def tables_of(now: Evaluated, streets: Streets, **about: str | None) -> Tables:
    violations = [*now.violations, *streets.violations]
    return tabulate_evaluation(now.plant, now.layout, now.pricing, violations, streets, **about)
