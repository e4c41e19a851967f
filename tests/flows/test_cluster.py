"""Real `dask scheduler` and `dask worker` processes, started in another folder."""

import json
import os
import signal
import socket
from functools import partial
from importlib.metadata import version

import pytest
from distributed import Client, LocalCluster, Security
from distributed.comm.core import FatalCommClosedError

from plotplan.errors import PlotplanError
from plotplan.execution.workers import Workers
from plotplan_flows.services.cluster import open_cluster

pytestmark = pytest.mark.usefixtures("compiled")
LOOPBACK = "--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"

# Fails every job that holds a module of this name. Jobs reach a worker as `pickle.loads` of some bytes.
SABOTAGE = """
import _pickle, pickle
def loads(payload, **options):
    if b"doomed" in bytes(payload):
        raise MemoryError("sabotage")
    return pickle.loads(payload, **options)
_pickle.loads = loads
"""


class HandMadeCluster:
    def __init__(self, start, port):
        self._start, self.address = start, f"tcp://127.0.0.1:{port}"
        self.scheduler = start("dask", "scheduler", "--port", port, *LOOPBACK)
        self.scheduler.wait_until(lambda: "Scheduler at" in self.scheduler.output)

    def add_worker(self, *flags, **env):
        worker = self._start("dask", "worker", self.address, "--no-nanny", *LOOPBACK, *flags, **env)
        worker.wait_until(lambda: "Registered to" in worker.output)
        return worker


@pytest.fixture
def cluster(start, free_port, tmp_path_factory, workers_kernels):
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    apart = {"NUMBA_CACHE_DIR": str(workers_kernels)}
    return HandMadeCluster(lambda *arguments, **env: start(*arguments, folder=elsewhere, **apart | env), free_port())


def test_a_worker_killed_mid_solve_is_survived(cluster, start, write_plant, table, users_server):
    victim = cluster.add_worker("--nthreads", 1, "--name", "victim")
    cluster.add_worker("--nthreads", 2)
    plant = write_plant({"a": 9, "b": 9, "c": 9})
    arguments = "run", plant, "--scheduler", cluster.address, "--time-limit", 8
    run = start("plotplan", *arguments, PREFECT_API_URL=str(users_server.base_url))

    with Client(cluster.address, set_as_default=False) as client:
        [address] = (address for address, threads in client.nthreads().items() if threads == 1)
        run.wait_until(lambda: client.processing()[address])
        victim.process.kill()
        assert run.finish() == 0, run.output
        assert client.submit(sum, [1, 2]).result() == 3  # it is left running
    assert "on 3 workers" in run.output
    assert len(table("equipment")) == 27


def test_a_module_that_keeps_failing_is_named_and_the_others_are_kept(cluster, plotplan, write_plant, users_server):
    cluster.add_worker("--nthreads", 2, "--preload", SABOTAGE)
    arguments = "run", write_plant({"doomed": 3, "sound": 2}), "--time-limit", 3
    said = plotplan(*arguments, "--scheduler", cluster.address, status=3, PREFECT_API_URL=str(users_server.base_url))
    assert "doomed" in said.stderr
    assert "sabotage" in said.stderr
    assert "(--fresh solves again): sound." in plotplan(*arguments, "--direct").stdout


@pytest.fixture
def older_version(tmp_path):
    older = tmp_path / "older" / "plotplan-0.9.dist-info"
    older.mkdir(parents=True)
    (older / "METADATA").write_text("Name: plotplan\nVersion: 0.9\n")
    return str(older.parent)


def test_a_worker_with_another_version_is_named(cluster, plotplan, write_plant, older_version):
    cluster.add_worker(PYTHONPATH=older_version)
    said = plotplan("run", write_plant(), "--direct", "--scheduler", cluster.address, status=3).stderr
    assert f"needs plotplan {version('plotplan')}" in said
    assert "has plotplan 0.9" in said


def test_losing_every_worker_or_the_scheduler_is_an_error(cluster, monkeypatch, wait_until):
    monkeypatch.setattr("plotplan_flows.services.cluster._WORKER_SECONDS", 1)
    worker = cluster.add_worker()
    with open_cluster(cluster.address) as dask, Workers(1, dask.call) as workers:
        dask.wait_for_workers()

        def call(job):
            return workers.submit(job, lambda: 2).result()

        assert call(partial(divmod, 7)) == (3, 1)
        with pytest.raises(TimeoutError, match="the job's own"):
            call(lambda seconds: exec('raise TimeoutError("the job\'s own")'))
        worker.process.kill()
        with pytest.raises(PlotplanError, match="no worker"):
            call(partial(divmod, 7))
        cluster.scheduler.process.kill()
        wait_until(lambda: dask._client.status != "running")
        with pytest.raises(PlotplanError, match="is gone"):
            call(partial(divmod, 7))


def test_a_worker_that_joins_gets_jobs_only_once_it_is_warm(cluster, tmp_path, wait_until):
    gate = tmp_path / "gate"

    def warm_up():
        import time

        while os.environ.get("COLD") and not gate.exists():
            time.sleep(0.05)

    first = cluster.add_worker("--nthreads", 1)
    with open_cluster(cluster.address, warm_ups=[warm_up]) as dask, Workers(1, dask.call) as workers:
        dask.wait_for_workers()
        dask.registry.on_change = workers.resize
        late = cluster.add_worker("--nthreads", 1, COLD="1")
        wait_until(lambda: dask.registry.warming)

        def who_works():
            jobs = [workers.submit(lambda seconds: os.getpid(), lambda: 1) for _ in range(20)]
            return {job.result() for job in jobs}

        assert (who_works(), workers.slots) == ({first.process.pid}, 1)
        gate.touch()
        wait_until(lambda: workers.slots == 2)
        assert who_works() == {first.process.pid, late.process.pid}


def test_a_worker_that_has_to_compile_does_not_starve_a_run(cluster, start, write_plant, tmp_path):
    cluster.add_worker("--nthreads", 1)
    arguments = "run", write_plant({"a": 9, "b": 9, "c": 9}), "--direct", "--scheduler", cluster.address
    run = start("plotplan", *arguments, "--time-limit", 8)
    run.wait_until(lambda: "Laying out" in run.output)
    cluster.add_worker("--nthreads", 1, NUMBA_CACHE_DIR=str(tmp_path / "empty"))
    assert run.finish() == 0, run.output
    assert (tmp_path / "empty").exists()  # it was being warmed
    stored = [json.loads(entry.read_text())["result"] for entry in tmp_path.glob("outputs/cache/[!s]*")]
    assert [module["starved"] for module in stored] == [False] * 3


def test_a_worker_that_joins_with_another_version_is_left_out(cluster, older_version, wait_until, capsys):
    cluster.add_worker()
    with open_cluster(cluster.address) as dask:
        dask.wait_for_workers()
        cluster.add_worker(PYTHONPATH=older_version)
        wait_until(lambda: "has plotplan 0.9" in capsys.readouterr().err)
        assert (len(dask.registry.connected), len(dask.registry.ready)) == (2, 1)


def test_a_frozen_workers_job_goes_to_another(cluster, start, write_plant, table):
    victim = cluster.add_worker("--nthreads", 1)
    cluster.add_worker("--nthreads", 2)
    arguments = "run", write_plant({"a": 9, "b": 9, "c": 9}), "--direct", "--scheduler", cluster.address
    run = start("plotplan", *arguments, "--time-limit", 6)
    run.wait_until(lambda: "A first layout" in run.output)
    victim.process.send_signal(signal.SIGSTOP)
    assert run.finish() == 0, run.output
    assert len(table("equipment")) == 27


def test_looking_up_from_one_job_does_not_cancel_another(cluster, monkeypatch):
    """Dask fetches results in batches, and a timeout on one of them cancels the batch."""
    monkeypatch.setattr("plotplan_flows.services.cluster.REFRESH_SECONDS", 0.004)
    cluster.add_worker("--nthreads", 4)
    with open_cluster(cluster.address) as dask, Workers(4, dask.call) as workers:
        dask.wait_for_workers()
        jobs = [workers.submit(partial(max, k), lambda: 1) for k in range(1, 301)]
        assert [job.result() for job in jobs] == list(range(1, 301))


def test_an_overdue_job_goes_to_another_thread(cluster, monkeypatch, tmp_path):
    monkeypatch.setattr("plotplan_flows.services.cluster._GRACE_SECONDS", 1)
    cluster.add_worker("--nthreads", 1)
    cluster.add_worker("--nthreads", 1)

    def hangs_once(seconds):
        import time

        if not (tmp_path / "tried").exists():
            (tmp_path / "tried").touch()
            time.sleep(600)
        return "done"

    with open_cluster(cluster.address) as dask, Workers(1, dask.call) as workers:
        dask.wait_for_workers()
        assert workers.submit(hangs_once, lambda: 0.1).result() == "done"
        assert workers.lost_jobs == 1


def test_an_adaptive_cluster_with_no_workers_scales_up(plotplan, write_plant, table, workers_kernels):
    where = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    env = {"NUMBA_CACHE_DIR": str(workers_kernels)}
    with LocalCluster(n_workers=0, threads_per_worker=1, env=env, **where) as adaptive:
        adaptive.adapt(minimum=0, maximum=2, interval="200ms")
        done = plotplan("run", write_plant(), "--direct", "--scheduler", adaptive.scheduler_address, "--time-limit", 2)
    assert "on 2 workers" in done.stderr
    assert len(table("equipment")) == 5


def test_a_scheduler_that_does_not_answer_is_named_before_any_server(plotplan, write_plant, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        done = plotplan("run", write_plant(), "--scheduler", address, status=3, PLOTPLAN_HOME=str(tmp_path / "home"))
    assert done.stderr.startswith(f"No Dask scheduler answers at {address}")
    assert not (tmp_path / "home").exists()


def test_the_local_cluster_takes_jobs_from_its_driver_only(tmp_path, monkeypatch):
    (deep := tmp_path / ("too-long-for-a-socket" * 5)).mkdir()
    monkeypatch.setenv("TMPDIR", str(deep))  # so its workers are not forked
    with open_cluster(None, workers=1) as cluster:
        cluster.wait_for_workers()
        assert cluster.call(abs, -2) == 2
        for protocol, security in (("tcp", None), ("tls", Security.temporary())):
            address = cluster.address.replace("tls", protocol)
            with pytest.raises((OSError, FatalCommClosedError)):
                Client(address, timeout=1, security=security, set_as_default=False)
