"""What a step of the solving may still spend: wall time, or work that is counted and so is the same on any machine."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar

from plotplan.execution.workers import Workers

T = TypeVar("T")
JOB_WORK = 0.002  # seconds, for sending any job and taking its result
_TICK = 1e-7  # seconds. Sums of whole ticks do not depend on the order in which threads add them.


@dataclass
class Stop:
    """Ends all the budgets of a run at once. A job in another process has a copy, and so runs its course."""

    is_set: bool = False


class Clock:
    """Tells wall time."""

    def __init__(self, stop: Stop | None = None) -> None:
        self.stop = stop or Stop()

    def now(self) -> float:
        return time.monotonic()

    def spend(self, work: float) -> None:
        """Counts work, in the seconds that it takes on a typical core."""

    def until(self, end: float) -> float:
        return 0.0 if self.stop.is_set else max(0.0, end - self.now())

    def wall_seconds(self, end: float) -> float:
        """For what cannot count its work."""
        return self.until(end)

    def submit(self, workers: Workers, job: "Job[T]", seconds: Callable[[], float], rank: float = 0) -> "Pending[T]":
        """Queues a job with a budget of `seconds()`. With none, it is skipped and gives `None`."""
        return Pending(workers.submit(partial(_run, job, None, self.stop), seconds, rank), self, workers.slots)


class WorkClock(Clock):
    """Tells the work that has been spent on it. After `wall_seconds`, none of its budgets has anything left."""

    def __init__(
        self, wall_seconds: float, parent: "WorkClock | None" = None, rivals: int = 1, stop: Stop | None = None
    ) -> None:
        super().__init__(parent.stop if parent else stop)
        self._cut_off, self._parent, self._rivals = time.monotonic() + wall_seconds, parent, rivals
        self._ticks: int = parent._ticks if parent else 0
        self._lock = threading.Lock()

    def now(self) -> float:
        return self._ticks * _TICK

    def spend(self, work: float) -> None:
        with self._lock:
            self._ticks += round(work * self._rivals / _TICK)
        if self._parent:
            self._parent.spend(work)

    def until(self, end: float) -> float:
        return super().until(end) if self.wall_seconds(end) else 0.0

    def wall_seconds(self, end: float = math.inf) -> float:
        return 0.0 if self.stop.is_set else max(0.0, self._cut_off - time.monotonic())

    def fork(self, rivals: int) -> Clock:
        """For one of so many threads that share the workers."""
        return WorkClock(self.wall_seconds(), self, rivals)

    def submit(self, workers: Workers, job: "Job[T]", seconds: Callable[[], float], rank: float = 0) -> "Pending[T]":
        work = seconds()  # now, since how far the clock has come when the job starts is up to the threads
        allowed = (lambda: max(work, self.wall_seconds())) if work > 0 else float
        return Pending(workers.submit(partial(_run, job, work, self.stop), allowed, rank), self, workers.slots)


@dataclass(frozen=True)
class Budget:
    """A stretch of one clock."""

    clock: Clock
    start: float
    end: float

    @classmethod
    def of(cls, seconds: float, work: float | None = None, stop: Stop | None = None) -> "Budget":
        """From now. If `work` is given, that is what gets shared out, and `seconds` only cut it short."""
        clock = Clock(stop) if work is None else WorkClock(seconds, stop=stop)
        return cls(clock, clock.now(), clock.now() + (seconds if work is None else work))

    @property
    def left(self) -> float:
        return self.clock.until(self.end)

    @property
    def spent(self) -> float:
        return self.clock.now() - self.start

    @property
    def share_spent(self) -> float:
        return self.spent / (self.end - self.start) if self.left else 1

    @property
    def wall_seconds(self) -> float:
        return self.clock.wall_seconds(self.end)

    def spend(self, work: float) -> None:
        self.clock.spend(work)

    def first(self, share: float) -> "Budget":
        """Until this share of it is spent."""
        return Budget(self.clock, self.start, self.start + share * (self.end - self.start))

    def next(self, seconds: float) -> "Budget":
        """From now, even if that outlasts this one."""
        return Budget(self.clock, self.clock.now(), self.clock.now() + seconds)

    def at_most(self, seconds: float) -> "Budget":
        return self.next(min(seconds, self.left))

    def at_least(self, seconds: float) -> "Budget":
        return self.next(max(seconds, self.left))

    def share(self, share: float) -> "Budget":
        """Of what is left."""
        return self.next(share * self.left)


Job = Callable[[Budget], T]


@dataclass(frozen=True)
class Pending(Generic[T]):
    """A job under way. Its work counts once its result is taken, so take that once."""

    future: Future[tuple[T, float] | None]
    clock: Clock
    slots: int

    def result(self) -> T | None:
        value, work = self.future.result() or (None, 0)
        self.clock.spend((JOB_WORK + work) / self.slots)
        return value


def _run(job: Job[T], work: float | None, stop: Stop, seconds: float) -> tuple[T, float]:
    budget = Budget.of(seconds, work, stop)
    return job(budget), budget.spent
