"""Runs the solvers' jobs on a Dask cluster: the user's, or a local one."""

import asyncio
import hashlib
import logging
import math
import operator
import os
import pickle
import threading
import time
import uuid
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, wait
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import TypeVar

import cloudpickle
from distributed import Client, Future, KilledWorker, Security
from distributed.versions import VersionMismatchWarning

from plotplan.errors import InputError, PlotplanError
from plotplan.execution.options import default_worker_count
from plotplan.execution.workers import LostJobError, in_thread
from plotplan.version import __version__
from plotplan_flows.console.exits import debugging
from plotplan_flows.console.terminal import notify
from plotplan_flows.services.cluster_daemon import CERTIFICATE, KEY
from plotplan_flows.services.daemon import Daemon
from plotplan_flows.services.dask_clock import coarsen_dasks_clock
from plotplan_flows.services.worker_registry import REFRESH_SECONDS, WorkerRegistry

T = TypeVar("T")
_CONNECT_SECONDS = 5
_WORKER_SECONDS = 60  # how long a cluster may be without any worker: enough for one to be started
_WARMING_SECONDS = 600  # or with only workers that are still loading the solvers
_STRAGGLER_SECONDS = 5  # that a run waits for them, once one is ready
_GRACE_SECONDS = 15  # beyond twice its time, before a job is given to another worker
_MOST_LOSSES = 3  # of one job
_PLACEHOLDERS_PER_THREAD = 10  # Dask reckons an unknown task at half a second, and adds a thread for each five

_local_keys: dict[str, Security] = {}  # by address


class _CallOnUnpickle:
    """Unpickling this makes the call.

    So a job reaches Dask as `pickle.loads` of some bytes. The scheduler then needs no plotplan,
    and a worker imports the solvers in the job's thread rather than on its event loop.
    """

    def __init__(self, function: Callable[..., object], *arguments: object) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple[object, ...]:
        return self._call


def _pickled(job: object) -> bytes:
    try:
        return pickle.dumps(job)  # several times as fast on a problem's many rows
    except (pickle.PicklingError, AttributeError):
        return cloudpickle.dumps(job)


class Cluster:
    """`warm_ups` run on each worker before it gets a job."""

    def __init__(self, client: Client, address: str, warm_ups: Sequence[Callable[[], object]]) -> None:
        self.address = address
        self.registry = WorkerRegistry(client, self._warm, notify)
        self._client, self._warm_ups = client, warm_ups
        self._title = f"The Dask cluster at {address}"
        self._opened = time.monotonic()
        self._closed = threading.Event()
        self._placeholders: list[Future] = []
        self._abandoned: list[Future] = []
        self._deaths: Counter[bytes] = Counter()  # of workers, by the job that they had

    def request_threads(self, threads: int) -> None:
        """An adaptive cluster grows with its queue. Jobs wait in the driver, so placeholders stand in for them."""
        keys = [f"plotplan-wants-a-worker-{uuid.uuid4().hex}" for _ in range(_PLACEHOLDERS_PER_THREAD * threads)]
        self._placeholders = self._client.map(len, keys, key=keys, workers=["none of them"])

    def check_connected_workers(self) -> None:
        self.registry.refresh()
        if self.registry.connected:
            self.wait_for_workers()

    def wait_for_workers(self) -> None:
        """Until one is ready for jobs, and the others have had a moment to get ready too."""
        registry, ready_since = self.registry, math.inf
        registry.refresh()
        if not registry.connected:
            notify(f"{self._title} has no worker yet; waiting up to {_WORKER_SECONDS} s.")
        while not registry.ready or (registry.warming and time.monotonic() < ready_since + _STRAGGLER_SECONDS):
            self._require_workers()
            time.sleep(0.05)
            registry.refresh()
            ready_since = min(ready_since, time.monotonic()) if registry.ready else math.inf
        registry.refresh()
        if registry.faults:
            raise self._faulty()
        in_thread(self._watch)

    def call(self, job: Callable[[float], T], seconds: float) -> T:
        """Runs one job and waits for it. If its worker dies, freezes or overruns by far, the job is lost."""
        payload = _pickled(job)
        if not (address := self.registry.acquire(REFRESH_SECONDS)):
            self._require_workers()
            raise LostJobError  # it has waited, so its time must be worked out anew
        key, overdue = f"plotplan-{uuid.uuid4().hex}", time.monotonic() + 2 * seconds + _GRACE_SECONDS
        future = None
        try:
            self._check_connection()
            call = pickle.dumps(_CallOnUnpickle(operator.call, _CallOnUnpickle(pickle.loads, payload), seconds))
            future = self._client.submit(pickle.loads, call, key=key, workers=[address])
            # Not Dask's own timeout: that cancels a fetch under way, and with it those of other jobs.
            answer = in_thread(future.result)
            while address in self.registry.ready and time.monotonic() < overdue:
                if wait([answer], REFRESH_SECONDS).done:
                    return answer.result()
                self._check_connection()
        except (CancelledError, OSError):
            if future is None or future.status != "error":  # else the job itself raised it
                self._check_connection()
            raise
        except KilledWorker:
            pass
        finally:
            if future is not None and not future.done():
                self._abandoned.append(future)
                self.registry.count_stuck(address, +1)
                future.add_done_callback(lambda _: self.registry.count_stuck(address, -1))
            self.registry.release(address)
        self._deaths[digest := hashlib.sha256(payload).digest()] += 1
        if self._deaths[digest] > _MOST_LOSSES:
            raise PlotplanError("A job killed or froze each worker that ran it. Do they have enough memory?")
        raise LostJobError

    def close(self) -> None:
        self._closed.set()
        with suppress(Exception):  # the scheduler may be gone
            self._client.close(timeout=2)

    def _warm(self, address: str) -> None:
        for warm_up in self._warm_ups:  # in a thread, so that the worker keeps up its heartbeat
            self._client.run(
                asyncio.to_thread, pickle.loads, cloudpickle.dumps(_CallOnUnpickle(warm_up)), workers=[address]
            )

    def _watch(self) -> None:
        while not self._closed.wait(REFRESH_SECONDS):
            with suppress(Exception):  # each job notices for itself that the scheduler is gone
                self.registry.refresh()
                self.registry.report_faults()

    def _check_connection(self) -> None:
        if self._closed.is_set():
            raise CancelledError
        if self._client.status != "running" or self._client.scheduler_comm.closed():
            raise PlotplanError(f"{self._title} is gone: the connection to its scheduler was lost.")

    def _require_workers(self) -> None:
        """Raises if all are faulty, or once none has been ready or warming for too long."""
        self._check_connection()
        registry, now = self.registry, time.monotonic()
        if registry.connected and registry.faults.keys() == registry.connected.keys():
            raise self._faulty()
        waited = now - max(registry.last_ready, self._opened)
        if waited > (_WARMING_SECONDS if registry.warming else _WORKER_SECONDS):
            raise PlotplanError(f"{self._title} has had no worker that answers for {waited:.0f} s.")

    def _faulty(self) -> PlotplanError:
        faults = (f"{address} {fault}" for address, fault in self.registry.faults.items())
        return PlotplanError("\n  ".join([f"{self._title} needs plotplan {__version__} on every worker:", *faults]))


@contextmanager
def open_cluster(
    scheduler: str | None, workers: int | None = None, warm_ups: Sequence[Callable[[], object]] = ()
) -> Iterator[Cluster]:
    """The user's cluster is left running. A local one is started and stopped."""
    coarsen_dasks_clock()
    if not debugging():
        logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)
        warnings.simplefilter("ignore", VersionMismatchWarning)
    with ExitStack() as stack:
        address = scheduler or _start_local(stack, workers or default_worker_count())
        cluster = Cluster(_connect(address, _CONNECT_SECONDS if scheduler else 60), address, warm_ups)
        stack.callback(cluster.close)
        yield cluster


def _start_local(stack: ExitStack, workers: int) -> str:
    """Dask runs whatever is sent to it, so other users of the machine are kept out by a key that only we hold."""
    security = Security.temporary()
    env = os.environ | {KEY: security.tls_client_key, CERTIFICATE: security.tls_client_cert}
    daemon = Daemon("The local Dask cluster", "plotplan_flows.services.cluster_daemon", str(workers), env=env)
    address = stack.enter_context(daemon).address()
    _local_keys[address] = security
    stack.callback(_local_keys.pop, address)
    return address


def _connect(address: str, seconds: float) -> Client:
    client = partial(Client, address, timeout=seconds, set_as_default=False, security=_local_keys.get(address))
    try:
        # Dask's own timeout does not cover a port that accepts and then stays silent, such as the dashboard's.
        return in_thread(lambda: client(name="plotplan")).result(seconds)
    except (ValueError, TypeError) as error:
        raise InputError(f"--scheduler: {address} is not an address such as tcp://host:8786 ({error})") from error
    except OSError as error:
        raise PlotplanError(f"No Dask scheduler answers at {address} (tried for {seconds} s).") from error
