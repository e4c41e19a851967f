"""What the stages of one run share: options, workers, store and the clock."""

import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field

from plotplan.execution.options import Options
from plotplan.execution.outcome import Start, Step
from plotplan.execution.store import Store
from plotplan.execution.workers import Workers


@dataclass(frozen=True)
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

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def deadline(self, share: float = 1.0) -> float:
        """The moment at which this share of the time limit is spent."""
        return self.started + share * self.options.time_limit

    def recorder(self, scope: str, steps: list[Step]) -> Callable[[str, float | None, float | None], None]:
        def record(method: str, cost: float | None, bound: float | None) -> None:
            steps.append(Step(scope, method, self.elapsed(), cost, bound))
            self.report(steps[-1])

        return record
