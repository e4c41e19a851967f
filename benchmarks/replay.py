"""Records the jobs of a run, and simulates them on more workers than there are."""

import heapq
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any
from unittest.mock import patch

from plotplan.execution.workers import Call, Workers
from plotplan.site.passes import UNDER_WAY, Passes
from plotplan.stages import Runner

REMEMBERED = 512  # windows, which is more than 128 workers have under way


@dataclass
class Job:
    driver_before: float  # CPU seconds of the driver since the job before
    after: int  # the last earlier job that must be back before it can be sent, on any number of workers
    seconds: float = 0  # from the driver to the worker and back


class Recorder(Workers, Runner):
    def __init__(self, slots: int, call: Call) -> None:
        super().__init__(slots, lambda timed, seconds: timed(seconds))
        self.jobs: list[Job] = []
        self.remote, self.clock, self.barrier, self.after = call, time.process_time(), -1, -1
        self.windows: deque[tuple[int, Any, Any]] = deque(maxlen=REMEMBERED)

    def submit(self, job: Callable[[float], Any], seconds: Callable[[], float], rank: float = 0) -> Any:
        self.jobs.append(record := Job(self.driver_seconds(), max(self.barrier, self.after)))

        def timed(allowed: float) -> Any:
            began, result = time.monotonic(), self.remote(job, allowed)
            record.seconds = time.monotonic() - began
            return result

        return super().submit(timed, seconds, rank)

    def driver_seconds(self) -> float:
        before, self.clock = self.clock, time.process_time()
        return self.clock - before

    def wait_for_all(self) -> None:
        self.barrier = len(self.jobs) - 1

    def run(self, name: str, stage: Callable[..., Any], *arguments: object) -> Any:
        self.wait_for_all()
        result = stage(*arguments)
        self.wait_for_all()
        return result

    @contextmanager
    def watching_windows(self) -> Iterator[None]:
        send, finish = Passes._send, Passes.finish

        def sending(passes: Passes, contender: Any, window: Any, *rest: Any) -> None:
            if not self.windows or self.windows[-1][0] < len(self.jobs) - 1:  # other jobs came between
                self.wait_for_all()
            in_reach = (k for k, whose, reach in self.windows if whose is contender and reach[window.movers].any())
            self.after = max(in_reach, default=-1)
            send(passes, contender, window, *rest)
            self.windows.append((len(self.jobs) - 1, contender, passes._flights[-1].reach))

        def finishing(passes: Passes) -> None:
            finish(passes)
            self.wait_for_all()

        with patch.object(Passes, "_send", sending), patch.object(Passes, "finish", finishing):
            yield
        self.jobs.append(Job(self.driver_seconds(), len(self.jobs) - 1))


def simulated_seconds(jobs: list[Job], workers: int) -> float:
    """One driver, which takes results in order, and workers as fast as the recorded ones."""
    now, free, back = 0.0, [0.0] * workers, [0.0]  # `back[k + 1]`: when all up to job k are back
    for k, job in enumerate(jobs):
        now = max(now, back[max(job.after, k - UNDER_WAY * workers) + 1]) + job.driver_before
        heapq.heappush(free, done := max(now, heapq.heappop(free)) + job.seconds)
        back.append(max(back[-1], done))
    return back[-1]
