"""Shares the workers among the solvers. Solvers steer from the driver, and send out short, pure jobs."""

import itertools
import math
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from queue import PriorityQueue
from typing import Any, Self, TypeVar

T = TypeVar("T")
Call = Callable[[Callable[[float], Any], float], Any]


class LostJobError(Exception):
    """Its worker has died or fallen silent."""


def call_here(job: Callable[[float], T], seconds: float) -> T:
    return job(seconds)


def in_thread(work: Callable[[], T]) -> Future[T]:
    """Unlike an executor's thread, this one can be abandoned."""
    future: Future[T] = Future()

    def attempt() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=attempt, daemon=True).start()
    return future


class Workers:
    """Runs `slots` jobs at a time, lowest `rank` first.

    `call(job, seconds)` runs one job and blocks: in this process by default, or on a Dask worker.
    If it raises `LostJobError`, the job is queued again.
    """

    def __init__(self, slots: int, call: Call = call_here) -> None:
        self.slots = 0
        self.lost_jobs = 0
        self._call = call
        self._queue: PriorityQueue[tuple[float, int, Any]] = PriorityQueue()
        self._tickets = itertools.count()
        self._lock = threading.Lock()
        self._pending: set[Future[Any]] = set()
        self._closed = False
        self.resize(slots)

    def resize(self, slots: int) -> None:
        with self._lock:
            if self._closed:
                return
            for _ in range(self.slots, slots):
                # An interpreter that exits under a running solver aborts, so it waits for jobs in this process.
                threading.Thread(target=self._serve, daemon=self._call is not call_here).start()
            self._dismiss(self.slots - slots)
            self.slots = slots

    def submit(self, job: Callable[[float], T], seconds: Callable[[], float], rank: float = 0) -> Future[T | None]:
        """Queue `job(seconds())`. Its time is worked out as it starts; with none left the result is `None`."""
        future: Future[T | None] = Future()
        with self._lock:
            if self._closed:
                raise CancelledError
            self._pending.add(future)
            self._queue.put((rank, next(self._tickets), (future, job, seconds)))
        return future

    def close(self) -> None:
        """Everyone who waits for a job, or submits one, gets `CancelledError`. Running jobs are not waited for."""
        with self._lock:
            self._closed = True
            for future in self._pending:
                future.cancel()
            self._dismiss(self.slots)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _dismiss(self, threads: int) -> None:
        for _ in range(threads):
            self._queue.put((-math.inf, next(self._tickets), None))

    def _serve(self) -> None:
        while (entry := self._queue.get())[2]:
            future, job, seconds = entry[2]
            result, error = None, None
            try:
                if not future.cancelled() and (allowed := seconds()) > 0:
                    result = self._call(job, allowed)
            except LostJobError:
                self.lost_jobs += 1
                self._queue.put(entry)
                continue
            except BaseException as raised:
                error = raised
            with self._lock:
                self._pending.discard(future)
                # A future stays pending while its job runs, so that it can be cancelled until now.
                if future.set_running_or_notify_cancel():
                    future.set_exception(error) if error else future.set_result(result)
