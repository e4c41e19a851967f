"""Keeps track of a Dask cluster's workers as they come and go. One gets jobs only once it is checked and warm."""

import importlib.metadata
import math
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

from distributed import Client

from plotplan.execution.workers import in_thread
from plotplan.version import __version__

REFRESH_SECONDS = 0.5
_HEARTBEAT_SECONDS = 5.0  # without a heartbeat, after which a worker counts as frozen until its next one


class WorkerRegistry:
    """`warm(address)` loads the solvers there. `on_change` is told how many threads are ready for jobs."""

    def __init__(self, client: Client, warm: Callable[[str], None], notify: Callable[[str], None]) -> None:
        self.on_change: Callable[[int], None] = lambda threads: None
        self.connected: dict[str, int] = {}  # threads, by address
        self.ready: dict[str, int] = {}
        self.last_ready, self.heartbeat_timeout = -math.inf, _HEARTBEAT_SECONDS
        self._client, self._warm, self._notify = client, warm, notify
        self._checks: dict[str, Future[str | None]] = {}  # each gives what is wrong with the worker
        self._answering: dict[str, int] = {}
        self._reported: set[str] = set()
        self._heartbeats: dict[
            str, tuple[float, float]
        ] = {}  # its last heartbeat on the scheduler's clock, and on ours
        self._busy: Counter[str] = Counter()
        self._stuck: Counter[str] = Counter()  # threads whose jobs were given up, and have not ended
        self._changed = threading.Condition()

    @property
    def warming(self) -> bool:
        return any(not check.done() for address, check in self._checks.copy().items() if address in self.connected)

    @property
    def faults(self) -> dict[str, str]:
        done = {address: check.result() for address, check in self._checks.copy().items() if check.done()}
        return {address: fault for address, fault in done.items() if fault and address in self.connected}

    def refresh(self) -> None:
        workers, now = self._client.sync(self._client.scheduler.identity, n_workers=-1)["workers"], time.monotonic()
        # Dask lets heartbeats come less often as a cluster grows.
        timeout = self.heartbeat_timeout + len(workers) / 25
        for address, worker in workers.items():
            if self._heartbeats.get(address, (None,))[0] != worker["last_seen"]:
                self._heartbeats[address] = worker["last_seen"], now
            if address not in self._checks:
                self._checks[address] = in_thread(partial(self._check, address))
        self._checks = {address: self._checks[address] for address in workers}  # a restart may reuse an address
        with self._changed:
            self.connected = {address: worker["nthreads"] for address, worker in workers.items()}
            self._answering = {
                address: threads
                for address, threads in self.connected.items()
                if self._checks[address].done() and not self._checks[address].result()
                if now - self._heartbeats[address][1] < timeout and workers[address]["status"] == "running"
            }
            self._recount()
        self.on_change(sum(self.ready.values()))

    def report_faults(self) -> None:
        for address in (faults := self.faults).keys() - self._reported:
            self._reported.add(address)
            self._notify(f"A Dask worker is left out: {address} {faults[address]}.")

    def acquire(self, seconds: float) -> str | None:
        """The address of a worker with a free thread, if one turns up in time."""

        def least_busy() -> str | None:
            loads = {address: self._busy[address] / threads for address, threads in self.ready.items()}
            return min((address for address in loads if loads[address] < 1), key=loads.__getitem__, default=None)

        with self._changed:
            if address := self._changed.wait_for(least_busy, seconds):
                self._busy[address] += 1
            return address

    def release(self, address: str) -> None:
        with self._changed:
            self._busy[address] -= 1
            self._changed.notify()

    def count_stuck(self, address: str, change: int) -> None:
        with self._changed:
            self._stuck[address] += change
            self._recount()

    def _recount(self) -> None:
        free = {address: threads - self._stuck[address] for address, threads in self._answering.items()}
        self.ready = {address: threads for address, threads in free.items() if threads > 0}
        self.last_ready = time.monotonic() if self.ready else self.last_ready
        self._changed.notify_all()

    def _check(self, address: str) -> str | None:
        try:
            answer = self._client.run(importlib.metadata.version, "plotplan", workers=[address], on_error="return")
            if (version := answer[address]) != __version__:
                return f"has plotplan {version}" if isinstance(version, str) else "has no plotplan"
            self._warm(address)
        except Exception as error:
            return f"cannot load the solvers: {error!r}"
        return None
