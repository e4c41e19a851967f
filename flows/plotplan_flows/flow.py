"""The Prefect flows: read → partition → solve modules → place the site → prove modules → price → write.

`Conductor.run` reads and writes, and `plotplan.stages.solve_all` has the stages between. Each stage there becomes a
task here. Tasks run in the driver and send plain jobs to Dask, so workers need no route to Prefect.
"""

import os
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from prefect import flow, task
from prefect.artifacts import create_table_artifact
from prefect.cache_policies import NO_CACHE
from prefect.task_runners import ThreadPoolTaskRunner

from plotplan import stages
from plotplan.execution.options import validated
from plotplan.execution.workers import in_thread
from plotplan.version import __version__
from plotplan_flows.console.exits import end_with_parent
from plotplan_flows.console.summaries import Rows
from plotplan_flows.request import DEFAULT, Request
from plotplan_flows.runs import Conductor
from plotplan_flows.services.claims import FLOW_NAME

T = TypeVar("T")

SERVED_FROM = "_PLOTPLAN_SERVED_FROM"  # the variable in which `serve` hands its runs the user's folder

# Modules share the workers by rank, so each needs its thread at once, whatever limit the user's settings give.
_THREADS = ThreadPoolTaskRunner[Any](max_workers=100_000)
_flow = partial(flow, version=__version__, task_runner=_THREADS, persist_result=False, log_prints=False)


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
) -> str:
    """Lays out a plant, and writes the tables and the report. The parameters are those of `plotplan run`."""
    parameters = dict(locals())  # flat, so that a trigger can change one and keep the rest
    if folder := os.environ.get(SERVED_FROM):
        in_thread(end_with_parent)  # a served run has a process to itself, with no command around it to stop it
        os.chdir(folder)
    return Conductor(validated(Request, parameters), on_dask=True, runner=_Tasks(), record=_as_artifact).run()


@_flow(name="plotplan sweep")
def sweep(request: Request, settings: list[str]) -> str:
    """Lays out every variant of a plant on one cluster."""
    return Conductor(request, on_dask=True, runner=_Tasks(), record=_as_artifact).sweep(settings)


class _Tasks(stages.Runner):
    """Each stage becomes a task that follows the ones before it, so that Prefect's graph shows the pipeline."""

    def __init__(self) -> None:
        self._last: list[Any] = []
        self._started: list[Any] = []

    def run(self, name: str, stage: Callable[..., T], *arguments: object) -> T:
        before = [future.state for future in self._started if future.state.is_completed()] or self._last
        state = _as_task(name, partial(stage, *arguments))(wait_for=before, return_state=True)
        result = state.result().value
        self._last, self._started = [state], []
        return result

    def start(self, name: str, stage: Callable[..., T], *arguments: object) -> Callable[[], T]:
        self._started.append(future := _as_task(name, partial(stage, *arguments)).submit(wait_for=self._last))
        return lambda: future.result().value


class _Sealed:
    def __init__(self, value: Any) -> None:
        self.value = value


def _as_task(name: str, work: Callable[[], Any]) -> Any:
    """The work is a closure and its result is sealed, since Prefect would walk every value of a plant that it saw."""
    decorate = task(name=name, task_run_name=lambda: name, cache_policy=NO_CACHE, persist_result=False, retries=0)
    return decorate(lambda: _Sealed(work()))


def _as_artifact(key: str, title: str, rows: Rows) -> None:
    header, *body = rows
    columns = ["Variant" if key == "sweep" else "Scope", *header[1:]]
    create_table_artifact([dict(zip(columns, row, strict=True)) for row in body], f"plotplan-{key}", title)
