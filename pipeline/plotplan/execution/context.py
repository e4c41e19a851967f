"""What the stages of one run share: options, workers, store and the clock."""

import time
import warnings
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from plotplan.execution.budget import Budget, Job, Pending, WorkClock
from plotplan.execution.options import Options
from plotplan.execution.outcome import Start, Step
from plotplan.execution.store import Store
from plotplan.execution.workers import Workers

T = TypeVar("T")


@dataclass
class Context:
    """Creating it starts the clock."""

    options: Options
    workers: Workers
    store: Store | None = None
    report: Callable[[Step], None] = lambda step: None
    notify: Callable[[str], None] = warnings.warn
    start: Start | None = None
    started: float = field(default_factory=time.monotonic)
    made: set[str] = field(default_factory=set)  # modules, and the site, if the partition chose what is in them
    searched: set[str] = field(default_factory=set)  # modules that need no more time for a first layout
    for_streets: float = 0  # the share of the limit that is kept back for the search with racks and roads

    def __post_init__(self) -> None:
        self.budget = Budget.of(self.options.time_limit, self.options.work_limit)
        self._results: dict[Callable[..., Any], tuple[tuple[object, ...], Any]] = {}

    def once(self, function: Callable[..., T], *arguments: object) -> T:
        """Its last result again, if these are the very same arguments. Each stage of the site needs the same tables."""
        earlier, result = self._results.get(function, ((), None))
        if [*map(id, earlier)] != [*map(id, arguments)]:
            _, result = self._results[function] = arguments, function(*arguments)
        return result

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def stop(self) -> None:
        """From any thread. The searches end with the best that they have, which is then audited and routed."""
        self.budget.clock.stop.is_set = True

    @property
    def is_stopped(self) -> bool:
        return self.budget.clock.stop.is_set

    def submit(self, job: Job[T], seconds: Callable[[], float]) -> Pending[T]:
        return self.budget.clock.submit(self.workers, job, seconds)

    def fork(self, rivals: int) -> "Context":
        """For one of so many threads. Where work is counted, none may depend on how far the others have come."""
        if not isinstance(self.budget.clock, WorkClock):
            return self
        own = replace(self, searched=set(self.searched))
        own.budget = replace(self.budget, clock=self.budget.clock.fork(rivals))
        return own

    def quiet(self) -> "Context":
        """For a search whose layouts are not the run's own, and so are neither shown nor stored."""
        own = copy(self)
        own.store, own.report = None, lambda step: None
        return own

    def recorder(self, scope: str, steps: list[Step]) -> Callable[[str, float | None, float | None], None]:
        def record(method: str, cost: float | None, bound: float | None) -> None:
            steps.append(Step(scope, method, self.elapsed(), cost, bound))
            self.report(steps[-1])

        return record
