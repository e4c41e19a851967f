"""The Prefect flows. Tasks run in the driver and send plain jobs to Dask, so workers need no route to Prefect."""

import os
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from prefect import Task, flow, task
from prefect.artifacts import create_table_artifact
from prefect.cache_policies import NO_CACHE
from prefect.task_runners import ThreadPoolTaskRunner

from plotplan import __version__, stages
from plotplan.flows.background import in_thread
from plotplan.flows.exits import end_with_parent
from plotplan.flows.request import DEFAULT, Request
from plotplan.flows.runs import Conductor
from plotplan.flows.summaries import Rows
from plotplan.outcome import ModuleResult, Outcome
from plotplan.plant.schema import Plant
from plotplan.settings import validated

T = TypeVar("T")

SERVED_FROM = "_PLOTPLAN_SERVED_FROM"  # the variable in which `serve` hands its runs the user's folder

# Modules share the workers by rank, so each needs its thread at once, whatever limit the user's settings give.
_THREADS = ThreadPoolTaskRunner[Any](max_workers=100_000)
_flow = partial(flow, version=__version__, task_runner=_THREADS, persist_result=False, log_prints=False)


@_flow(name="plotplan")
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
) -> str:
    """Lays out a plant, and writes the tables and the report. The parameters are those of `plotplan run`."""
    parameters = dict(locals())  # flat, so that a trigger can change one and keep the rest
    if folder := os.environ.get(SERVED_FROM):
        in_thread(end_with_parent)  # a served run has a process to itself, with no command around it to stop it
        os.chdir(folder)
    return _TaskConductor(validated(Request, parameters), on_dask=True).run()


@_flow(name="plotplan sweep")
def sweep(request: Request, settings: list[str]) -> str:
    """Lays out every variant of a plant on one cluster."""
    return _TaskConductor(request, on_dask=True).sweep(settings)


class _TaskConductor(Conductor):
    """Runs each stage, and each module, as a named task."""

    def stage(self, name: str, work: Callable[[], T]) -> T:
        return _as_task(name, work)()

    def solve(self, plant: Plant, context: stages.Context) -> Outcome:
        plant = self.stage("partition", partial(stages.partition, plant, context))
        modules = self._solve_modules(plant, context)
        draft = self.stage("assemble site", partial(stages.assemble, plant, modules, context))
        draft = self.stage("improve plant", partial(stages.improve, plant, draft, context))
        return self.stage("audit and price", partial(stages.certify, plant, modules, draft, context))

    def _solve_modules(self, plant: Plant, context: stages.Context) -> dict[str, ModuleResult]:
        futures = {
            name: _as_task(f"solve {name}", partial(stages.solve_module, plant, name, context)).submit()
            for name in plant.members
        }
        for future in futures.values():  # all of them, so that each is stored before a failure ends the run
            future.wait()
        return {name: future.result() for name, future in futures.items()}

    def record(self, key: str, title: str, rows: Rows) -> None:
        header, *body = rows
        columns = ["Variant" if key == "sweep" else "Scope", *header[1:]]
        create_table_artifact([dict(zip(columns, row, strict=True)) for row in body], f"plotplan-{key}", title)


def _as_task(name: str, work: Callable[[], T]) -> Task[[], T]:
    """The work is a closure, since Prefect would walk every value of a plant that it got as a parameter."""

    @task(name=name, task_run_name=lambda: name, cache_policy=NO_CACHE, persist_result=False, retries=0)
    def stage() -> T:
        return work()

    return stage
