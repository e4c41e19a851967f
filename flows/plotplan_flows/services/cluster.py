"""Runs the solvers' jobs on a Dask cluster: the user's, or a local one."""

import asyncio
import importlib.metadata
import logging
import pickle
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import cloudpickle
from distributed import Client, KilledWorker
from distributed.versions import VersionMismatchWarning

from plotplan.errors import InputError, PlotplanError
from plotplan.execution.options import default_worker_count
from plotplan.execution.workers import in_thread
from plotplan.version import __version__
from plotplan_flows.console.exits import debugging
from plotplan_flows.console.terminal import notify
from plotplan_flows.services.daemon import Daemon

_CONNECT_SECONDS = 5
_WORKER_SECONDS = 20  # how long a cluster may be without any worker: enough for one to restart


class _Call:
    """Unpickling this makes the call.

    So a job reaches Dask as `pickle.loads` of some bytes. The scheduler then needs no plotplan,
    and a worker imports the solvers in the job's thread rather than on its event loop.
    """

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self._recipe = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe


class Cluster:
    def __init__(self, client: Client, address: str) -> None:
        self.address = address
        self._client = client
        self._title = f"The Dask cluster at {address}"
        self._staffed_at = time.monotonic()
        self._closed = threading.Event()

    @property
    def threads(self) -> int:
        return sum(self._client.nthreads().values())

    def check_versions(self) -> None:
        if not self.threads:
            notify(f"{self._title} has no worker yet; waiting up to {_WORKER_SECONDS} s.")
        while not self._has_workers():
            time.sleep(0.2)
        found = self._client.run(importlib.metadata.version, "plotplan", on_error="return")
        others = [
            f"{worker} has {f'plotplan {version}' if isinstance(version, str) else 'no plotplan'}"
            for worker, version in found.items()
            if version != __version__
        ]
        if others:
            raise PlotplanError("\n  ".join([f"{self._title} needs plotplan {__version__} on every worker:", *others]))

    def call_everywhere(self, function: Callable[..., Any], *arguments: Any) -> None:
        """Once on each worker, in a thread so that it keeps up its heartbeat."""
        payload = cloudpickle.dumps(_Call(function, *arguments))
        for worker, answer in self._client.run(asyncio.to_thread, pickle.loads, payload, on_error="return").items():
            # A worker that died meanwhile is no reason to give up.
            if isinstance(answer, Exception) and worker in self._client.nthreads():
                raise PlotplanError(f"The Dask worker {worker} cannot load the solvers: {answer!r}") from answer

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Runs one job and waits for it. If its worker dies, Dask gives it to another, a few times at most."""
        payload = cloudpickle.dumps(_Call(function, *arguments))
        self._check_connection()
        future = self._client.submit(pickle.loads, payload, key=f"plotplan-{uuid.uuid4().hex}")
        try:
            while not self._closed.is_set():
                if future.done():  # so a `TimeoutError` from here is the job's own
                    return future.result()
                with suppress(TimeoutError):
                    return future.result(timeout=2)
                self._has_workers()
            raise CancelledError
        except KilledWorker as error:
            raise PlotplanError("A job killed each worker that ran it. Do they have enough memory?") from error
        except (CancelledError, OSError):
            if future.status != "error":  # else the job itself raised it
                self._check_connection()
            raise
        finally:
            future.release()

    def close(self) -> None:
        self._closed.set()
        with suppress(Exception):  # the scheduler may be gone
            self._client.close(timeout=2)

    def _check_connection(self) -> None:
        if self._client.status != "running" or self._client.scheduler_comm.closed():
            raise PlotplanError(f"{self._title} is gone: the connection to its scheduler was lost.")

    def _has_workers(self) -> bool:
        """Raises once there has been none for too long."""
        self._check_connection()
        if self.threads:
            self._staffed_at = time.monotonic()
            return True
        if time.monotonic() - self._staffed_at > _WORKER_SECONDS:
            raise PlotplanError(f"{self._title} has had no worker for {_WORKER_SECONDS} s.")
        return False


@contextmanager
def open_cluster(scheduler: str | None, workers: int | None = None) -> Iterator[Cluster]:
    """The user's cluster is checked, and left running. A local one is started and stopped."""
    if not debugging():
        logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)
        warnings.simplefilter("ignore", VersionMismatchWarning)
    with ExitStack() as stack:
        address = scheduler or stack.enter_context(_start_local(workers or default_worker_count())).address()
        cluster = Cluster(_connect(address, _CONNECT_SECONDS if scheduler else 60), address)
        stack.callback(cluster.close)
        cluster.check_versions()
        yield cluster


def _start_local(workers: int) -> Daemon:
    return Daemon("The local Dask cluster", "plotplan_flows.services.cluster_daemon", str(workers))


def _connect(address: str, seconds: float) -> Client:
    try:
        # Dask's own timeout does not cover a port that accepts and then stays silent, such as the dashboard's.
        return in_thread(lambda: Client(address, timeout=seconds, set_as_default=False, name="plotplan")).result(
            seconds
        )
    except (ValueError, TypeError) as error:
        raise InputError(f"--scheduler: {address} is not an address such as tcp://host:8786 ({error})") from error
    except OSError as error:
        raise PlotplanError(f"No Dask scheduler answers at {address} (tried for {seconds} s).") from error
