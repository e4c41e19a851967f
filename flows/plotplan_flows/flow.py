"""The Prefect flows: read → partition → solve modules → place the site → prove modules → price → route → write.

`Driver.run` reads, writes and publishes, and `plotplan.stages.solve_all` has the stages between. Each stage
becomes a task here. Tasks run in the driver and send plain jobs to Dask, so workers need no route to Prefect.
"""

import os
import re
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager
from contextvars import copy_context
from functools import partial
from typing import Annotated, Any, Generic, TypeVar, cast

from prefect import Task, flow, get_run_logger, task
from prefect.artifacts import create_table_artifact
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State, TaskRun
from prefect.context import FlowRunContext
from prefect.futures import PrefectFuture
from prefect.states import Completed
from prefect.task_runners import ThreadPoolTaskRunner
from pydantic import Field

from plotplan import stages
from plotplan.errors import InputError
from plotplan.execution.options import validated
from plotplan.execution.workers import in_thread
from plotplan.faults import PAUSES, pause_after
from plotplan.publishing.target import HOLDS_A_PASSWORD
from plotplan.version import __version__
from plotplan_flows.console import terminal
from plotplan_flows.console.exits import exit_with_ancestor, running_as_command
from plotplan_flows.console.summaries import Rows
from plotplan_flows.preparation import refuse_temporary_outputs
from plotplan_flows.request import DEFAULT, Request
from plotplan_flows.runs import Driver
from plotplan_flows.services.deployment_lock import FLOW_NAME
from plotplan_flows.services.watchdog import server_watchdog

T = TypeVar("T")

# The variables in which `serve` hands its runs the user's folder, and its own process id.
SERVED_FROM, SERVED_BY = "_PLOTPLAN_SERVED_FROM", "_PLOTPLAN_SERVED_BY"

# Modules share the workers by rank, so each needs its thread at once, whatever limit the user's settings give.
_THREADS = ThreadPoolTaskRunner[Any](max_workers=100_000)
_flow = partial(flow, version=__version__, task_runner=_THREADS, persist_result=False, log_prints=False)

# A server checks parameters against this before it stores them.
_NoPassword = Annotated[str | None, Field(json_schema_extra={"not": {"type": "string", "pattern": HOLDS_A_PASSWORD}})]


@_flow(name=FLOW_NAME)
def lay_out(
    plant: str,
    out: str = DEFAULT.out,
    time_limit: float = DEFAULT.time_limit,
    seed: int = DEFAULT.seed,
    solver: str = DEFAULT.solver,
    gap: float = DEFAULT.gap,
    modules: int | None = None,
    module_size: int = DEFAULT.module_size,
    risk_weight: float = DEFAULT.risk_weight,
    milp_solver: str = DEFAULT.milp_solver,
    warm_start: bool = DEFAULT.warm_start,
    fresh: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    start_from: str | None = None,
    keep_unchanged: bool = False,
    publish: _NoPassword = None,
    skip_unchanged: bool = False,
    work_limit: float | None = None,
    keep: str | None = None,
) -> Any:
    """Lays out a plant, and writes the tables and the report. The parameters are those of `plotplan run`."""
    parameters = dict(locals())  # flat, so that a trigger can change one and keep the rest
    if folder := os.environ.get(SERVED_FROM):
        os.chdir(folder)
    if serve := os.environ.get(SERVED_BY):  # a served run has a process to itself, with no command around it to stop it
        in_thread(partial(exit_with_ancestor, int(serve)))
    request = validated(Request, parameters)
    if re.search(HOLDS_A_PASSWORD, request.publish or ""):
        raise InputError("publish: Prefect stores its parameters, so give the password in PGPASSWORD or .pgpass")
    if _is_deployed():
        refuse_temporary_outputs(request)
    with _driver(request) as driver:
        run_id = driver.run()
    return Completed(name="Skipped", message=driver.skipped, data=run_id) if driver.skipped else run_id


@_flow(name="plotplan sweep")
def sweep(request: Request, settings: list[str]) -> str:
    """Lays out every variant of a plant on one cluster."""
    with _driver(request) as driver:
        return driver.sweep(settings)


def _is_deployed() -> bool:
    """Whether a Prefect runner or worker has started a process for this run alone."""
    context = FlowRunContext.get()
    return bool(context and context.flow_run and context.flow_run.deployment_id)


@contextmanager
def _driver(request: Request) -> Iterator[Driver]:
    """Sends tables to Prefect as artifacts and messages as logs, in the background, so a lost server stops no work."""
    artifacts: list[Future[None]] = []

    def record(key: str, title: str, rows: Rows) -> None:
        artifacts.append(in_thread(partial(copy_context().run, _as_artifact, key, title, rows)))

    with ExitStack() as stack:
        terminal.listeners.append(log := get_run_logger().info)
        stack.callback(terminal.listeners.remove, log)
        stack.callback(lambda: [artifact.exception() for artifact in artifacts])
        if running_as_command.is_set() or _is_deployed():
            stack.enter_context(server_watchdog())
        yield Driver(request, on_dask=True, runner=_TaskRunner(), record=record)
    if failure := next(filter(None, (artifact.exception() for artifact in artifacts)), None):
        terminal.notify(f"Prefect has not kept the table of costs ({type(failure).__name__}).")


class _Opaque(Generic[T]):
    def __init__(self, value: T) -> None:
        self.value = value


class _TaskRunner(stages.Runner):
    """Each stage becomes a task that follows the ones before it, so that Prefect's graph shows the pipeline."""

    def __init__(self) -> None:
        self._last: list[State] = []
        self._started: list[PrefectFuture] = []

    def run(self, name: str, stage: Callable[..., T], *arguments: object) -> T:
        return self._finish(_as_task(name, partial(stage, *arguments)))

    def retried(self, name: str, stage: Callable[[], T], notify: Callable[[str], None]) -> T:
        def may_pass(_task: object, run: TaskRun, state: State) -> bool:
            return pause_after(cast(Exception, state.data), run.run_count, notify) is not None

        retries = {"retries": len(PAUSES), "retry_delay_seconds": list(PAUSES), "retry_condition_fn": may_pass}
        return self._finish(_as_task(name, stage, **retries))

    def _finish(self, next_task: Task[..., _Opaque[T]]) -> T:
        before = [future.state for future in self._started if future.state.is_completed()] or self._last
        state = next_task(wait_for=before, return_state=True)
        result = state.result().value
        self._last, self._started = [state], []
        return result

    def start(self, name: str, stage: Callable[..., T], *arguments: object) -> Callable[[], T]:
        self._started.append(future := _as_task(name, partial(stage, *arguments)).submit(wait_for=self._last))
        return lambda: future.result().value


def _as_task(name: str, work: Callable[[], T], **retries: Any) -> Task[..., _Opaque[T]]:
    """The work is a closure and its result is wrapped, since Prefect would walk every value of a plant it saw."""
    settings: dict[str, Any] = {"cache_policy": NO_CACHE, "persist_result": False, "retries": 0} | retries
    decorate = task(name=name, task_run_name=lambda: name, **settings)
    return decorate(lambda: _Opaque(work()))


def _as_artifact(key: str, title: str, rows: Rows) -> None:
    header, *body = rows
    columns = ["Variant" if key == "sweep" else "Scope", *header[1:]]
    create_table_artifact([dict(zip(columns, row, strict=True)) for row in body], f"plotplan-{key}", title)
