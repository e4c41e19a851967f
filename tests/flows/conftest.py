"""The real command, run as a user would run it, and the servers that the tests share."""

import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from itertools import pairwise
from pathlib import Path

import forked
import httpx
import pandas as pd
import ports
import psutil
import pytest
import yaml

PATIENCE = 120  # seconds; only a hang takes this long
# The server closes idle connections, and one that it closes just as it is reused would fail.
_CLIENT = {"timeout": PATIENCE, "limits": httpx.Limits(max_keepalive_connections=0)}
TOOLS = Path(sys.executable).parent


def _wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return value


def _is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Started:
    """A command of this environment, running in the background in a session of its own."""

    def __init__(self, arguments, folder, env):
        self._log = folder / f"output-{time.monotonic_ns()}.log"
        self._seen = set()
        tool, *rest = map(str, arguments)
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(
                [TOOLS / tool, *rest],
                cwd=folder,
                env=os.environ | env,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                # A shell makes its background jobs deaf to Ctrl-C, and their children would inherit that.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )

    @property
    def output(self):
        return self._log.read_text()

    def wait_until(self, condition):
        """While the command runs."""

        def holds():
            running = self.process.poll() is None
            value = condition()
            assert value or running, self.output
            return value

        return _wait_until(holds)

    def descendants(self):
        """All that have been seen, dead or alive."""
        if self.process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                self._seen |= set(psutil.Process(self.process.pid).children(recursive=True))
        return self._seen

    def survivors(self):
        return list(filter(_is_alive, self.descendants()))

    def finish(self):
        return self.process.wait(PATIENCE)

    def kill_all(self):
        survivors = self.survivors()
        self.process.kill()
        self.process.wait()
        for process in survivors:
            with suppress(psutil.NoSuchProcess):
                process.kill()


@contextmanager
def _starter(folder):
    with ExitStack() as stack:

        def start(*arguments, folder=folder, **env):
            started = Started(arguments, folder, env)
            stack.callback(started.kill_all)
            return started

        yield start


@pytest.fixture
def start(tmp_path):
    with _starter(tmp_path) as start:
        yield start


@pytest.fixture(scope="session")
def wait_until():
    return _wait_until


@pytest.fixture(scope="session")
def free_port():
    return ports.free_port


@pytest.fixture
def plotplan(tmp_path):
    """Runs the command in the test's folder, and checks its status and that it shows no traceback."""

    def run(*arguments, status=0, tool="plotplan", limits=None, folder=tmp_path, **env):
        streams = {"stdin": subprocess.DEVNULL, "capture_output": True, "encoding": "utf-8"}
        from_nothing = tool != "plotplan" or limits or any(name.startswith("PYTHON") for name in env)
        runner = partial(subprocess.run, preexec_fn=limits, **streams) if from_nothing else forked.run
        done = runner([TOOLS / tool, *map(str, arguments)], cwd=folder, env=os.environ | env, timeout=PATIENCE)
        assert done.returncode == status, done.stdout + done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run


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


@pytest.fixture(scope="session")
def compiled():
    """Fills the compiler's cache, so that no command stops to do it and says so. Gives its folder."""
    from platformdirs import user_cache_path

    from plotplan.execution.options import Options
    from plotplan.stages import warm_up

    warm_up(Options(solver="search"), routes=True)
    return os.environ.get("NUMBA_CACHE_DIR") or str(user_cache_path("plotplan"))


@pytest.fixture(scope="session")
def workers_kernels(tmp_path_factory, compiled):
    """A compiler's cache that no driver uses. It is a copy, which saves each worker a minute."""
    folder = tmp_path_factory.mktemp("workers-kernels")
    shutil.copytree(Path(compiled, "kernels"), folder / "kernels")
    return folder


@pytest.fixture
def users_server(_users_server):
    """A client of a Prefect server that was started as a user would start one."""
    api, process = _users_server
    process.send_signal(signal.SIGCONT)
    yield api
    process.send_signal(signal.SIGSTOP)  # even when idle it takes a tenth of a core


@pytest.fixture(scope="session")
def _users_server(tmp_path_factory, free_port):
    home, port = tmp_path_factory.mktemp("users-server"), free_port()
    command = f"prefect server start --host 127.0.0.1 --port {port} --no-ui --analytics-off".split()
    with _starter(home) as start, httpx.Client(base_url=f"http://127.0.0.1:{port}/api", **_CLIENT) as api:

        def answers():
            with suppress(httpx.TransportError):
                return api.get("/health").is_success

        settings = {"PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS": "2", "PREFECT_API_BLOCKS_REGISTER_ON_START": "0"}
        server = start(*command, PREFECT_HOME=str(home), **settings)
        server.wait_until(answers)
        yield api, server.process
