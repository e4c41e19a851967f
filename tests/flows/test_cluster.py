"""Real `dask scheduler` and `dask worker` processes, started in another folder."""

import socket
from importlib.metadata import version

import pytest
from distributed import Client

from plotplan.errors import PlotplanError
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
def cluster(start, free_port, tmp_path_factory):
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    return HandMadeCluster(lambda *arguments, **env: start(*arguments, folder=elsewhere, **env), free_port())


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


def test_a_worker_with_another_version_is_named(cluster, plotplan, write_plant, tmp_path):
    older = tmp_path / "older" / "plotplan-0.9.dist-info"
    older.mkdir(parents=True)
    (older / "METADATA").write_text("Name: plotplan\nVersion: 0.9\n")
    cluster.add_worker(PYTHONPATH=str(older.parent))
    said = plotplan("run", write_plant(), "--direct", "--scheduler", cluster.address, status=3).stderr
    assert f"needs plotplan {version('plotplan')}" in said
    assert "has plotplan 0.9" in said


def test_losing_every_worker_or_the_scheduler_is_an_error(cluster, monkeypatch):
    monkeypatch.setattr("plotplan_flows.services.cluster._WORKER_SECONDS", 1)
    worker = cluster.add_worker()
    with open_cluster(cluster.address) as dask:
        assert dask.call(divmod, 7, 2) == (3, 1)
        with pytest.raises(TimeoutError, match="the job's own"):
            dask.call(exec, 'raise TimeoutError("the job\'s own")', {})
        worker.process.kill()
        with pytest.raises(PlotplanError, match="no worker"):
            dask.call(divmod, 7, 2)
        cluster.scheduler.process.kill()
        with pytest.raises(PlotplanError, match="is gone"):
            dask.call(divmod, 7, 2)


def test_a_scheduler_that_does_not_answer_is_named_before_any_server(plotplan, write_plant, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        done = plotplan("run", write_plant(), "--scheduler", address, status=3, PLOTPLAN_HOME=str(tmp_path / "home"))
    assert done.stderr.startswith(f"No Dask scheduler answers at {address}")
    assert not (tmp_path / "home").exists()
