"""Records the jobs of a run, and simulates them on more workers than there are."""

import heapq
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np

from plotplan.execution.workers import Call, Workers
from plotplan.site.improvement.lns import UNDER_WAY, Lns


@dataclass
class Job:
    driver_before: float  # CPU seconds of the driver since the job before
    after: int  # the last earlier job that must be back before it can be sent, on any number of workers
    seconds: float = 0  # from the driver to the worker and back


class Recorder(Workers):
    def __init__(self, slots: int, call: Call) -> None:
        super().__init__(slots, lambda timed, seconds: timed(seconds))
        self.jobs: list[Job] = []
        self.remote, self.clock, self.barrier, self.after = call, time.process_time(), -1, -1
        self.last_window = -1
        self.reached: dict[
            int, Any
        ] = {}  # by alternative: the last job in reach of each module, before this wave and in it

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

    @contextmanager
    def watching(self, runner: Any) -> Iterator[None]:
        send, finish, run = Lns._send, Lns.finish, runner.run
        self.clock = time.process_time()

        def running(*arguments: Any) -> Any:
            self.wait_for_all()
            result = run(*arguments)
            self.wait_for_all()
            return result

        def sending(lns: Lns, alternative: Any, window: Any, wave: Any, *rest: Any) -> None:
            if self.last_window < len(self.jobs) - 1:  # other jobs came between
                self.wait_for_all()
            none = np.full((2, len(lns.site.kept)), -1)
            own_wave, (before, now) = self.reached.get(id(alternative), (wave, none))
            before = before if own_wave is wave else now.copy()
            self.after = int(before[window.movers].max())
            send(lns, alternative, window, wave, *rest)
            now[lns._sent[-1].reach] = self.last_window = len(self.jobs) - 1
            self.reached[id(alternative)] = wave, (before, now)

        def finishing(lns: Lns) -> None:
            finish(lns)
            self.wait_for_all()

        with patch.multiple(Lns, _send=sending, finish=finishing), patch.object(runner, "run", running):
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


def slept_seconds(jobs: list[Job], workers: Workers) -> float:
    """The same on real workers, whose jobs only sleep. It checks the simulation, and what Dask adds to it."""
    began, sent, back = time.monotonic(), list[Future[None]](), 0
    for k, job in enumerate(jobs):
        while back <= max(job.after, k - UNDER_WAY * workers.slots):
            sent[back].result()
            back += 1
        time.sleep(job.driver_before)
        sent.append(workers.submit(time.sleep, partial(float, job.seconds)))
    wait(sent)
    return time.monotonic() - began
