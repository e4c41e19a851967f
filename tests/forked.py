"""Starts this environment's Python commands in the background: `plotplan`, `dask` and the like.

Imports take longer than most tests, so a command is forked from a process that has made them and loaded the solvers.
Where the start itself is under test, a command is started `fresh`, as from a shell.
"""

import ctypes
import logging
import multiprocessing
import os
import runpy
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, partial
from importlib import import_module
from multiprocessing import forkserver
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import psutil

PATIENCE = 120  # seconds; only a hang takes this long
TOOLS = Path(sys.executable).parent
_CLONE_NEWNET = 0x40000000


def wait_until(condition):
    """Asks less often as the wait goes on, since each question may cost a server some work."""
    began = time.monotonic()
    while not (value := condition()):
        waited = time.monotonic() - began
        assert waited < PATIENCE, "gave up waiting"
        time.sleep(min(0.02 + waited / 10, 0.4))
    return value


def override(name, value):
    """A `setup` step that sets a module's constant, to shorten a wait that the test is sure to sit out."""
    return partial(_override, name, value)


def _override(name, value):
    patch(name, value).start()


def enter_network_namespace(name):
    with Path("/run/netns", name).open() as namespace:
        assert ctypes.CDLL(None).setns(namespace.fileno(), _CLONE_NEWNET) == 0


class Process:
    """A command in a session of its own. A forked one first calls each step of `setup`."""

    def __init__(self, tool, *arguments, folder, logs, fresh=False, setup=(), **env):
        command, env = [str(TOOLS / tool), *map(str, arguments)], os.environ | env
        self._streams = [logs / f"{time.monotonic_ns()}.{name}" for name in ("out", "err")]
        self._descendants = set()
        with self._streams[0].open("wb") as out, self._streams[1].open("wb") as err:
            if fresh:
                streams = {"stdin": subprocess.DEVNULL, "stdout": out, "stderr": err}
                process = subprocess.Popen(command, cwd=folder, env=env, preexec_fn=_detach, **streams)
                self.status = process.poll
            else:
                process = _forks().Process(target=_become, args=(command, folder, env, self._streams, setup))
                process.start()
                self.status = lambda: process.exitcode
        self.pid = process.pid

    @property
    def stdout(self):
        return self._streams[0].read_text(encoding="utf-8")

    @property
    def stderr(self):
        return self._streams[1].read_text(encoding="utf-8")

    @property
    def output(self):
        return self.stdout + self.stderr

    def wait_until(self, condition):
        """Fails at once if the command ends first."""

        def holds():
            running = self.status() is None
            value = condition()
            assert value or running, self.output
            return value

        return wait_until(holds)

    def wait_for_text(self, text):
        self.wait_until(lambda: text in self.output)

    def finish(self, status=0):
        """Waits for the end, and checks the status and that there is no traceback."""
        wait_until(lambda: self.status() is not None)
        assert self.status() == status, self.output
        assert "Traceback" not in self.output, self.output
        return self

    def send_signal(self, number):
        """Notes its descendants first, which cannot be found once it has ended."""
        self.survivors()
        if self.status() is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def kill(self):
        self.send_signal(signal.SIGKILL)
        wait_until(lambda: self.status() is not None)

    def survivors(self):
        """Those of its descendants, seen now or by an earlier call, that are alive."""
        if self.status() is None:
            with suppress(psutil.NoSuchProcess):
                self._descendants |= set(psutil.Process(self.pid).children(recursive=True))
        return list(filter(_is_alive, self._descendants))

    def running(self, module):
        """Its descendants that were started as `python -m module`."""
        found = []
        for process in self.survivors():
            with suppress(psutil.NoSuchProcess):
                found += [process] * (module in process.cmdline())
        return found

    def kill_all(self):
        self.survivors()
        if self.status() is None:
            with suppress(ProcessLookupError):
                os.killpg(self.pid, signal.SIGKILL)  # so that none starts another meanwhile
        self.kill()
        for process in self.survivors():
            with suppress(psutil.NoSuchProcess):
                process.kill()


@contextmanager
def starter(folder):
    """Gives a function that starts a `Process`. All are killed afterwards, with their descendants."""
    with TemporaryDirectory() as logs, ExitStack() as stack:

        def start(*command, folder=folder, **options):
            process = Process(*command, folder=folder, logs=Path(logs), **options)
            stack.callback(process.kill_all)
            return process

        yield start


def _is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@cache
def _forks():
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["forked", "preloaded"])
    here = Path(__file__).parent
    with patch.dict(os.environ, PYTHONPATH=os.pathsep.join([*sys.path, str(here), str(here / "flows")])):
        forkserver.ensure_running()
    return context


def _detach():
    os.setsid()
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell makes its background jobs ignore Ctrl-C


def _become(command, folder, env, streams, setup):
    _detach()
    for number, path in enumerate(streams, start=1):
        with path.open("wb") as file:
            os.dup2(file.fileno(), number)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(env)
    sys.path[:0] = filter(None, env.get("PYTHONPATH", "").split(os.pathsep))
    tool = Path(command[0]).name
    if tool != "plotplan":
        logging.basicConfig(force=True)  # undoes the silence that plotplan imposes on Prefect's console
    if tool == "prefect":
        import_module("prefect.context").refresh_global_settings_context()  # it read them as it was imported
    for step in setup:
        step()
    sys.argv = command
    runpy.run_path(command[0], run_name="__main__")
