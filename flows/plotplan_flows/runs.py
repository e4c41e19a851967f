"""The course of a run or a sweep, the same with Prefect and without."""

import gc
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from typing import TYPE_CHECKING

from plotplan import compiling, stages
from plotplan.api import Result, add_report
from plotplan.errors import NoLayoutError, PlotplanError
from plotplan.execution.options import default_worker_count
from plotplan.execution.outcome import Outcome
from plotplan.execution.store import Store
from plotplan.execution.workers import Workers, in_thread
from plotplan.faults import retried
from plotplan.plant.schema import Plant
from plotplan.publishing.target import target_of
from plotplan.results.folder import Folder
from plotplan.results.tables import Tables, new_run_id, tabulate
from plotplan.results.text import counted
from plotplan_flows.console import summaries
from plotplan_flows.console.progress import progress, show_compiling, wait_for
from plotplan_flows.console.terminal import notify, say, show, table
from plotplan_flows.preparation import Prepared, prepare
from plotplan_flows.request import Request
from plotplan_flows.variants import Variant

if TYPE_CHECKING:
    from plotplan_flows.services.cluster import Cluster

_ITEMS_PER_THREAD, _MOST_THREADS_ASKED = 40, 128  # of an adaptive cluster; about one window in two can run at a time


def _warm_up_here(variants: Sequence[Variant]) -> None:
    for variant in variants:
        compiling.start(compiling.groups_for(variant.options, routes=variant.plant.is_routed))
    loaded = in_thread(lambda: [warm_up() for warm_up in _warm_ups(variants)])  # each group as soon as it is compiled
    show_compiling(compiling.under_way)
    wait_for(loaded.result, "Loading the solvers.")


@contextmanager
def warm_cluster(request: Request, variants: Sequence[Variant]) -> Iterator["Cluster"]:
    """The cluster, with the solvers loaded here and on every worker."""
    from plotplan_flows.services.cluster import open_cluster

    with open_cluster(request.scheduler, request.workers, _warm_ups(variants)) as cluster:
        if any(variant.options.milp_solver != "builtin" for variant in variants):
            cluster.registry.heartbeat_timeout = math.inf  # such a solver may hold the GIL, and so stop the heartbeat
        cluster.request_threads(request.workers or _useful_threads(variants[0].plant))
        _warm_up_here(variants)  # first, so that local workers find the compiled code on disk
        wait_for(cluster.wait_for_workers, "The workers are loading the solvers.")
        yield cluster


def _useful_threads(plant: Plant) -> int:
    return min(max(2, len(plant.equipment) // _ITEMS_PER_THREAD), _MOST_THREADS_ASKED)


def _warm_ups(variants: Sequence[Variant]) -> list[Callable[[], None]]:
    """One for each way of solving that the variants use."""
    options, routes = (variant.options for variant in variants), any(variant.plant.is_routed for variant in variants)
    ways = {(each.solver, each.milp_solver, each.warm_start): each for each in options}
    return [partial(stages.warm_up, each, routes) for each in ways.values()]


@dataclass
class Driver:
    """Takes a request from its plant file to its results. `record` stores a printed table in Prefect."""

    request: Request
    on_dask: bool
    runner: stages.Runner = field(default_factory=stages.Runner)
    record: Callable[[str, str, summaries.Rows], None] = lambda key, title, rows: None
    skipped: str = ""
    """Why the run was skipped, if it was."""

    def run(self) -> str:
        """Gives the run's id, or, if it is skipped, that of the earlier run."""
        [variant], unchanged_since = self._prepare(())
        if unchanged_since:
            return self.skip(unchanged_since)
        with self._workers([variant]) as workers:
            outcome, tables = self._lay_out(variant, workers)
        try:
            report = self._write(tables)  # first, so that a failure to print loses nothing
        finally:
            summaries.show_outcome(outcome)  # and a full disk does not take the answer with it
        run_id = Result(tables).run_id
        say(f"Tables: {self.request.out}, run {run_id}")
        if report:
            say(f"Report: {report}")
        self._record_costs(outcome, tables)
        self._publish()
        return run_id

    def sweep(self, settings: Sequence[str]) -> str:
        """Gives the sweep's id. A variant that has no layout does not stop the others."""
        variants, unchanged_since = self._prepare(settings)
        if unchanged_since:
            return self.skip(unchanged_since)
        sweep_id, done, failures = new_run_id(), {}, []
        with self._workers(variants) as workers:
            for variant in variants:
                try:
                    outcome, done[variant.label] = self._lay_out(variant, workers, sweep_id)
                except NoLayoutError as error:
                    failures.append(f"--set {variant.label}: {error}")
                    continue
                self._write(done[variant.label])
                summaries.mention_reuse(outcome)
                self._record_costs(outcome, done[variant.label])
        if done:
            self._show_sweep(sweep_id, done)
            try:
                self._publish()
            except PlotplanError as error:
                raise type(error)("\n".join([*failures, str(error)])) from error
        if failures:
            raise NoLayoutError("\n".join(failures))
        return sweep_id

    def skip(self, unchanged_since: str) -> str:
        """The database may have been down last time, so what it lacks is still published."""
        self.skipped = f"Skipped: the plant and options are unchanged since {unchanged_since} in {self.request.out}."
        say(self.skipped)
        self._publish()
        return unchanged_since

    def _prepare(self, settings: Sequence[str]) -> Prepared:
        return self.runner.retried("read plant", partial(prepare, self.request, settings, notify), notify)

    @contextmanager
    def _workers(self, variants: Sequence[Variant]) -> Iterator[Workers]:
        with ExitStack() as stack:
            yield self.runner.run("start workers", self._start_workers, stack, variants)

    def _start_workers(self, stack: ExitStack, variants: Sequence[Variant]) -> Workers:
        request = self.request
        if not self.on_dask:
            _warm_up_here(variants)
            return stack.enter_context(Workers(request.workers or default_worker_count()))
        cluster = stack.enter_context(warm_cluster(request, variants))

        def slots(threads: int) -> int:
            return max(1, min(request.workers or threads, threads))

        workers = stack.enter_context(Workers(slots(sum(cluster.registry.ready.values())), cluster.call))
        cluster.registry.on_change = lambda threads: workers.resize(slots(threads))
        return workers

    def _lay_out(self, variant: Variant, workers: Workers, sweep_id: str | None = None) -> tuple[Outcome, Tables]:
        plant, options = variant.plant, variant.options
        notify(
            f"Laying out {plant.name}{f' with {variant.label}' if sweep_id else ''}: "
            f"{counted(len(plant.equipment), 'item')}, {options.solver} on {counted(workers.slots, 'worker')}, "
            f"at most {options.time_limit:g} s{f', or {options.work_limit:g} s of work' if options.work_limit else ''}."
        )
        gc.freeze()  # or each full collection walks all that Prefect and Dask have imported
        run_id, started_at = new_run_id(), datetime.now(UTC)
        store = Store(self.request.out, fresh=self.request.fresh, notify=notify)
        with progress(options) as report:
            context = stages.Context(options, workers, store, report, notify, variant.start)
            outcome = stages.solve_all(plant, context, self.runner)
        return outcome, tabulate(
            outcome,
            run_id=run_id,
            started_at=started_at,
            sweep_id=sweep_id,
            parameters=variant.parameters,
            request_hash=variant.request_hash,
            start_run_id=variant.start.run_id if variant.start else None,
        )

    def _write(self, tables: Tables) -> str | None:
        def write() -> str | None:
            (folder := Folder(self.request.out)).write(tables, replace=True)
            return add_report(folder, tables, notify)

        return self.runner.retried("write results", write, notify)

    def _publish(self) -> None:
        if not self.request.publish:
            return
        from plotplan_flows.publication import publish_runs

        work = partial(publish_runs, self.request.out, target_of(self.request.publish))
        if refused := self.runner.retried("publish", work, notify):  # an old, damaged run is no fault of this one
            notify("\n  ".join(refused))

    def _record_costs(self, outcome: Outcome, tables: Tables) -> None:
        self.record("costs", f"Costs of run {Result(tables).run_id}", summaries.cost_rows(outcome))

    def _show_sweep(self, sweep_id: str, done: dict[str, Tables]) -> None:
        plot = self._write_plot(sweep_id, done)
        runs = [(label, tables["runs"].to_pylist()[0]) for label, tables in done.items()]
        header, *rows = summaries.sweep_rows(runs)
        show(table(header, rows, text_columns=(0, len(header) - 1)))
        self.record("sweep", f"Sweep {sweep_id}", [header, *rows])
        say()
        say(f"Tables: {self.request.out}, sweep {sweep_id}")
        if plot:
            say(f"Plot: {plot}")

    def _write_plot(self, sweep_id: str, done: dict[str, Tables]) -> str | None:
        try:
            from plotplan.report.front import render_front

            write = partial(Folder(self.request.out).write_files, f"sweeps/{sweep_id}", render_front([*done.values()]))
            return retried(write, notify)
        except Exception as error:  # whatever went wrong, the runs themselves are done
            notify(f"The tables are written, but not the plot: {error}")
            return None
