"""The local Dask cluster, as a process of its own: `python -m plotplan_flows.services.cluster_daemon WORKERS`."""

import os
import shutil
import sys
import tempfile
import threading

from plotplan_flows.services.daemon import announce_ready, exit_with_driver
from plotplan_flows.services.dask_clock import coarsen_dasks_clock

KEY, CERTIFICATE = "_PLOTPLAN_DASK_KEY", "_PLOTPLAN_DASK_CERTIFICATE"  # variables that the driver sets
_LOOPBACK = "127.0.0.1"
_LONGEST_FOLDER = 70  # bytes; the whole path of a socket may have 107


def main(workers: int) -> None:
    scratch = tempfile.mkdtemp(prefix="plotplan-dask-")
    exit_with_driver(lambda: shutil.rmtree(scratch, ignore_errors=True))

    import dask
    from distributed import LocalCluster, Security

    coarsen_dasks_clock()
    dask.config.set(
        {
            "temporary-directory": scratch,
            "distributed.worker.use-file-locking": False,  # nobody shares the folder, and Windows keeps an open file
            "distributed.worker.profile.enabled": False,  # it would interrupt the solvers 100 times a second
            "distributed.scheduler.worker-ttl": None,  # some MILP solvers hold the GIL, and so miss heartbeats
        }
    )
    _fork_workers_if_safe(scratch)
    key, certificate = os.environ[KEY], os.environ[CERTIFICATE]
    roles = ("client", "scheduler", "worker")
    keys = {f"tls_{role}_key": key for role in roles} | {f"tls_{role}_cert": certificate for role in roles}
    cluster = LocalCluster(
        protocol="tls://",
        security=Security(require_encryption=True, tls_ca_file=certificate, **keys),
        n_workers=workers,
        threads_per_worker=1,
        memory_limit=0,  # jobs keep no data that could be spilled, so a limit could only stall them
        host=_LOOPBACK,
        dashboard_address=f"{_LOOPBACK}:0",
        worker_dashboard_address=f"{_LOOPBACK}:0",
        scheduler_kwargs={"dashboard": False},
    )
    announce_ready(cluster.scheduler_address)
    threading.Event().wait()


def _fork_workers_if_safe(scratch: str) -> None:
    """Then they share one import of the solvers. Before Python 3.11.1 any user could reach the process that forks."""
    import dask
    from distributed.utils import get_mp_context

    if sys.platform == "linux" and sys.version_info >= (3, 11, 1) and len(os.fsencode(scratch)) <= _LONGEST_FOLDER:
        tempfile.tempdir = scratch  # for its socket
        dask.config.set({"distributed.worker.multiprocessing-method": "forkserver"})
        get_mp_context().set_forkserver_preload(["plotplan_flows.services.worker_imports"])


if __name__ == "__main__":
    main(int(sys.argv[1]))
elif __name__ == "__mp_main__":  # a worker, as it starts
    coarsen_dasks_clock()
