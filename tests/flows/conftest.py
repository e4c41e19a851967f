"""Ways to run commands, and the Prefect server and the Dask cluster that the tests share."""

import io
import os
import shutil
import signal
import sqlite3
from contextlib import chdir, closing, contextmanager, redirect_stderr, redirect_stdout, suppress
from functools import partial
from itertools import pairwise
from subprocess import CompletedProcess
from unittest.mock import patch

import dask
import httpx
import pandas as pd
import pytest
import yaml
from forked import PATIENCE, starter, wait_until
from ports import free_port

from plotplan import stages
from plotplan_flows.cli.commands import dispatch
from plotplan_flows.console.exits import exit_status

LOOPBACK = "--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"
SIGNAL_ON_FIRST_JOB = """
import os
from distributed import WorkerPlugin

class Signal(WorkerPlugin):
    sent = False

    def transition(self, key, start, finish, **_):
        if finish == "executing" and not self.sent:
            self.sent = True
            os.kill(os.getpid(), {number})

def dask_setup(worker):
    worker.plugins["signal"] = Signal()
"""


@pytest.fixture(scope="session")
def compiled():
    """Fills the compiler's cache, so that no command stops to do it and says so."""
    stages.warm_up(stages.Options(), routes=True)


@pytest.fixture
def plotplan(tmp_path):
    """Runs a command in this process and in the test's folder, and checks its status. Not for one that uses Prefect."""

    def run(*arguments, status=0, encoding="utf-8", **env):
        out, err = (io.TextIOWrapper(io.BytesIO(), encoding, write_through=True) for _ in range(2))
        err.reconfigure(errors="backslashreplace")  # as Python opens it
        with chdir(tmp_path), patch.dict(os.environ, env), redirect_stdout(out), redirect_stderr(err):
            ended = exit_status(lambda: dispatch([*map(str, arguments)]))
        done = CompletedProcess(arguments, ended, *(each.buffer.getvalue().decode(encoding) for each in (out, err)))
        assert done.returncode == status, done.stdout + done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run


@pytest.fixture
def start(tmp_path, compiled):
    """Starts a command as a `forked.Process`, in the test's folder."""
    with starter(tmp_path) as start:
        yield start


@pytest.fixture
def first_home():
    """Empties plotplan's home. Such a test goes first, so that the others find the server's database made."""
    with suppress(FileNotFoundError):
        shutil.rmtree(os.environ["PLOTPLAN_HOME"])


@pytest.fixture
def write_plant(tmp_path):
    """Writes `plant.yaml`: modules of pumps in a row, one of them a hazard. `edit` may change the document."""

    def write(sizes=None, edit=lambda document: None):
        sizes = sizes or {"feed": 3, "product": 2}
        items = [
            {"id": f"{name}-{n}", "module": name, "length": 2 + n % 3, "width": 1 + n % 2, "height": 2, "cost": 9000}
            for name, size in sizes.items()
            for n in range(1, size + 1)
        ]
        items[0] |= {"exposure_radius": 15, "damage_factor": 0.5}
        document = {
            "name": "pumps",
            "structure": {"floors": 1, "floor_height": 5, "min_gap": 1},
            "prices": {"land": 100},
            "equipment": items,
            "connections": [{"from": a["id"], "to": b["id"], "pipe_cost": 50} for a, b in pairwise(items)],
        }
        edit(document)
        (tmp_path / "plant.yaml").write_text(yaml.safe_dump(document), encoding="utf-8")
        return "plant.yaml"

    return write


@pytest.fixture
def users_files(tmp_path):
    """Fills the test's folder with files that Prefect or Python would pick up. Gives variables of the same kind.

    Each names the user's database, which must be left as it is, and has a setting that would spoil a run.
    """
    for decoy in ("pipeline.py", "flows/__init__.py", "uvicorn.py", "distributed.py", "prefect.py", "numba.py"):
        (tmp_path / decoy).parent.mkdir(exist_ok=True)
        (tmp_path / decoy).write_text("raise SystemExit('the user\\'s own file was imported')")
    database, home = tmp_path / "mine.db", tmp_path / "my-prefect"
    with closing(sqlite3.connect(database)) as connection:
        connection.execute("create table mine (x)")
    url = f"sqlite+aiosqlite:///{database}"
    home.mkdir()
    files = {
        ".env": f"PREFECT_API_DATABASE_CONNECTION_URL={url}\nPREFECT_SERVER_API_AUTH_STRING=me:secret\n",
        "prefect.toml": f'server.database.connection_url = "{url}"\ntasks.default_retries = "many"\n',
        "pyproject.toml": f'[tool.prefect]\nserver.database.connection_url = "{url}"\nlogging.level = "loud"\n',
        "my-prefect/profiles.toml": f'active = "mine"\n[profiles.mine]\nPREFECT_API_DATABASE_CONNECTION_URL = "{url}"\n'
        'PREFECT_CLIENT_MAX_RETRIES = "some"\n',
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    before = database.read_bytes()
    yield {
        "PREFECT_HOME": str(home),
        "PREFECT_API_DATABASE_CONNECTION_URL": url,
        "prefect_server_database_connection_url": url,
        "PREFECT_FLOWS_DEFAULT_RETRIES": "several",
    }
    assert database.read_bytes() == before
    assert [file.name for file in home.iterdir()] == ["profiles.toml"]


@pytest.fixture
def table(tmp_path):
    return lambda name: pd.read_parquet(tmp_path / "outputs" / name)


class DaskCluster:
    """Real `dask scheduler` and `dask worker` processes."""

    def __init__(self, start):
        port = free_port()
        self._start, self.address, self.workers = start, f"tcp://127.0.0.1:{port}", []
        # Or it would drop the shared worker after a long stop between tests.
        no_expiry = partial(dask.config.set, {"distributed.scheduler.worker-ttl": None})
        self.scheduler = start("dask", "scheduler", "--port", port, *LOOPBACK, setup=[no_expiry])
        self.scheduler.wait_for_text("Scheduler at")

    def add_worker(self, *flags, threads=1, on_first_job=None, **options):
        """`on_first_job` is a signal that the worker sends itself as it begins a job, and so while it holds one."""
        if on_first_job:
            flags += "--preload", SIGNAL_ON_FIRST_JOB.format(number=int(on_first_job))
        flags = "--no-nanny", "--nthreads", threads, *LOOPBACK, *flags
        self.workers.append(worker := self._start("dask", "worker", self.address, *flags, **options))
        worker.wait_for_text("Registered to")
        return worker


@pytest.fixture
def cluster(tmp_path_factory, compiled):
    """A scheduler with no workers yet, in another folder than the test's."""
    with starter(tmp_path_factory.mktemp("cluster")) as start:
        yield DaskCluster(start)


@contextmanager
def _resumed(*processes):
    """Shared servers are stopped between tests, since even an idle one takes a tenth of a core."""
    for process in processes:
        process.send_signal(signal.SIGCONT)
    yield
    for process in processes:
        process.send_signal(signal.SIGSTOP)


@pytest.fixture(scope="session")
def _users_cluster(tmp_path_factory, compiled):
    with starter(tmp_path_factory.mktemp("users-cluster")) as start:
        cluster = DaskCluster(start)
        cluster.add_worker(threads=3)
        yield cluster


@pytest.fixture
def users_cluster(_users_cluster):
    """The address of a cluster with three threads."""
    with _resumed(*_users_cluster.workers, _users_cluster.scheduler):
        yield _users_cluster.address


class _PrefectTransport(httpx.HTTPTransport):
    def handle_request(self, request):
        """While its SQLite is locked, a server answers 503. Prefect's own client then asks again too."""

        def answer():
            (response := httpx.HTTPTransport.handle_request(self, request)).read()
            return response if response.status_code != 503 else None

        return wait_until(answer)


@pytest.fixture(scope="session")
def prefect_client():
    """Makes a client for a Prefect server."""
    # The server closes idle connections, and one that it closes just as it is reused would fail.
    limits = httpx.Limits(max_keepalive_connections=0)
    return lambda api: httpx.Client(base_url=api, timeout=PATIENCE, transport=_PrefectTransport(limits=limits))


@pytest.fixture(scope="session")
def _users_server(tmp_path_factory, prefect_client):
    home, port = tmp_path_factory.mktemp("users-server"), free_port()
    command = f"prefect server start --host 127.0.0.1 --port {port} --no-ui --analytics-off".split()
    settings = {
        "PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS": "2",
        "PREFECT_API_BLOCKS_REGISTER_ON_START": "0",
        "PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED": "0",  # no test has an automation
    }
    with starter(home) as start, prefect_client(f"http://127.0.0.1:{port}/api") as api:

        def answers():
            with suppress(httpx.TransportError):
                return api.get("/health").is_success

        server = start(*command, fresh=True, PREFECT_HOME=str(home), **settings)
        server.wait_until(answers)
        yield api, server


@pytest.fixture
def users_server(_users_server):
    """A client of a Prefect server that was started as a user would start one."""
    api, server = _users_server
    with _resumed(server):
        yield api


@pytest.fixture
def start_flow(start, users_server, users_cluster):
    """Starts a command of `plotplan` on the shared server and, unless it is given another, the shared cluster."""

    def start_flow(command, *arguments, **options):
        server = {"PREFECT_API_URL": str(users_server.base_url)}
        return start("plotplan", command, "--scheduler", users_cluster, *arguments, **server | options)

    return start_flow
