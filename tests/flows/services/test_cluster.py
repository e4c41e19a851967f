"""Real `dask scheduler` and `dask worker` processes, which come, go, freeze and fail."""

import json
import os
import signal
import time
from functools import partial
from importlib.metadata import version

import psutil
import pytest
from distributed import Client, LocalCluster, Security
from distributed.comm.core import FatalCommClosedError
from forked import wait_until

from plotplan.errors import PlotplanError
from plotplan.execution.workers import Workers
from plotplan_flows.services.cluster import open_cluster

QUICK = "--work-limit", 0.3, "--time-limit", 600  # so that no job is overdue within a test's patience
THREE_MODULES = {"a": 9, "b": 9, "c": 9}

# Fails every job that holds a module of this name. Jobs reach a worker as `pickle.loads` of some bytes.
SABOTAGE = """
import _pickle, pickle
def loads(payload, **options):
    if b"doomed" in bytes(payload):
        raise MemoryError("sabotage")
    return pickle.loads(payload, **options)
_pickle.loads = loads
"""


def interrupted(tmp_path):
    """For each stored module, whether it lost a job."""
    return [json.loads(entry.read_text())["result"]["interrupted"] for entry in tmp_path.glob("outputs/cache/[!s]*")]


def test_a_worker_killed_while_it_holds_a_job_is_survived(cluster, start_flow, write_plant, table):
    victim = cluster.add_worker(on_first_job=signal.SIGKILL)
    run = start_flow("run", write_plant(THREE_MODULES), *QUICK, "--scheduler", cluster.address)
    run.wait_until(lambda: victim.status() == -signal.SIGKILL)
    cluster.add_worker(threads=2)
    run.finish()
    assert len(table("equipment")) == 27
    with Client(cluster.address, set_as_default=False) as client:
        assert client.submit(sum, [1, 2]).result() == 3  # it is left running


def test_a_frozen_workers_job_goes_to_another(cluster, start, write_plant, table):
    victim = psutil.Process(cluster.add_worker(on_first_job=signal.SIGSTOP).pid)
    run = start("plotplan", "run", write_plant(THREE_MODULES), *QUICK, "--direct", "--scheduler", cluster.address)
    run.wait_until(lambda: victim.status() == psutil.STATUS_STOPPED)
    cluster.add_worker(threads=2)
    run.finish()
    assert victim.status() == psutil.STATUS_STOPPED
    assert len(table("equipment")) == 27


def test_the_threads_of_all_workers_count(cluster, plotplan, write_plant):
    cluster.add_worker()
    cluster.add_worker(threads=2)
    assert "on 3 workers" in plotplan("run", write_plant(), *QUICK, "--direct", "--scheduler", cluster.address).stderr


def test_a_module_that_keeps_failing_is_named_and_the_others_are_kept(cluster, plotplan, start_flow, write_plant):
    cluster.add_worker("--preload", SABOTAGE, threads=2)
    arguments = "run", write_plant({"doomed": 3, "sound": 2}), *QUICK
    said = start_flow(*arguments, "--scheduler", cluster.address).finish(3).stderr
    assert "doomed" in said
    assert "sabotage" in said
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


def test_losing_every_worker_or_the_scheduler_is_an_error(cluster, monkeypatch):
    worker = cluster.add_worker()
    with open_cluster(cluster.address) as dask, Workers(1, dask.call) as workers:
        dask.wait_for_workers()

        def call(job):
            return workers.submit(job, lambda: 2).result()

        assert call(partial(divmod, 7)) == (3, 1)
        with pytest.raises(TimeoutError, match="the job's own"):
            call(lambda seconds: exec('raise TimeoutError("the job\'s own")'))
        monkeypatch.setattr("plotplan_flows.services.cluster._WORKER_SECONDS", 1)
        worker.kill()
        with pytest.raises(PlotplanError, match="no worker"):
            call(partial(divmod, 7))
        cluster.scheduler.kill()
        wait_until(lambda: dask._client.status != "running")
        with pytest.raises(PlotplanError, match="is gone"):
            call(partial(divmod, 7))


def test_a_worker_that_joins_gets_jobs_only_once_it_is_warm(cluster, tmp_path):
    gate = tmp_path / "gate"

    def warm_up():
        wait_until(lambda: gate.exists() or not os.environ.get("COLD"))

    def meet(seconds):
        """Ends once another process runs it too."""
        (tmp_path / f"{os.getpid()}.here").touch()
        wait_until(lambda: len([*tmp_path.glob("*.here")]) == 2)
        return os.getpid()

    first = cluster.add_worker()
    with open_cluster(cluster.address, warm_ups=[warm_up]) as dask, Workers(1, dask.call) as workers:
        dask.wait_for_workers()
        dask.registry.on_change = workers.resize
        late = cluster.add_worker(COLD="1")
        wait_until(lambda: dask.registry.warming)

        def who_works(job, count):
            return {each.result() for each in [workers.submit(job, lambda: 600) for _ in range(count)]}

        assert (who_works(lambda seconds: os.getpid(), 20), workers.slots) == ({first.pid}, 1)
        gate.touch()
        wait_until(lambda: workers.slots == 2)
        assert who_works(meet, 2) == {first.pid, late.pid}


def test_a_worker_that_has_to_compile_does_not_hold_up_a_run(cluster, plotplan, write_plant, tmp_path, monkeypatch):
    monkeypatch.setattr("plotplan_flows.services.cluster._STRAGGLER_SECONDS", 0)
    cluster.add_worker()
    cluster.add_worker(fresh=True, NUMBA_CACHE_DIR=str(tmp_path / "empty"))
    done = plotplan("run", write_plant(THREE_MODULES), *QUICK, "--direct", "--scheduler", cluster.address)
    assert "on 1 worker," in done.stderr
    assert interrupted(tmp_path) == [False] * 3
    wait_until((tmp_path / "empty").exists)  # it was being warmed


def test_a_worker_that_joins_with_another_version_is_left_out(cluster, older_version, capsys):
    cluster.add_worker()
    with open_cluster(cluster.address) as dask:
        dask.wait_for_workers()
        cluster.add_worker(PYTHONPATH=older_version)
        wait_until(lambda: "has plotplan 0.9" in capsys.readouterr().err)
        assert (len(dask.registry.connected), len(dask.registry.ready)) == (2, 1)


def test_a_timed_wait_for_one_job_does_not_cancel_another(cluster, monkeypatch):
    """Dask fetches results in batches, and a timeout on one of them cancels the batch."""
    monkeypatch.setattr("plotplan_flows.services.cluster.REFRESH_SECONDS", 0.004)
    cluster.add_worker(threads=4)
    with open_cluster(cluster.address) as dask, Workers(4, dask.call) as workers:
        dask.wait_for_workers()
        jobs = [workers.submit(partial(max, k), lambda: 1) for k in range(1, 301)]
        assert [job.result() for job in jobs] == list(range(1, 301))


def test_an_overdue_job_goes_to_another_thread(cluster, monkeypatch):
    monkeypatch.setattr("plotplan_flows.services.cluster._GRACE_SECONDS", 0)
    cluster.add_worker()
    cluster.add_worker()

    def hangs_once(seconds):
        if seconds < 1:
            time.sleep(600)
        return "done"

    with open_cluster(cluster.address) as dask, Workers(1, dask.call) as workers:
        dask.wait_for_workers()
        allowed = iter([0.1, 600])  # seconds, for the first try and for the second
        assert workers.submit(hangs_once, allowed.__next__).result() == "done"
        assert workers.lost_jobs == 1


def test_an_adaptive_cluster_with_no_workers_scales_up(plotplan, write_plant, table):
    where = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, threads_per_worker=1, processes=False, protocol="tcp://", **where) as local:
        adaptive = local.adapt(minimum=0, maximum=2, interval="200ms")
        plotplan("run", write_plant(), *QUICK, "--direct", "--scheduler", local.scheduler_address)
        assert {"status": "up", "n": 2} in [change for _, change in adaptive.log]
    assert len(table("equipment")) == 5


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
