"""Helper processes that cannot outlive their driver.

A daemon has a process group of its own, so that Ctrl-C reaches only the driver, which stops things in order.
It ends when its standard input closes, which happens even if the driver is killed outright.
"""

import os
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from typing import Self

import psutil

from plotplan.errors import PlotplanError

_READY = "plotplan daemon ready at "
_START_SECONDS = 300  # a first start on a busy machine compiles much bytecode
_STOP_SECONDS = 4


class Daemon:
    """Runs `python -m module arguments`, and keeps its output off the terminal."""

    def __init__(
        self, title: str, module: str, *arguments: str, env: Mapping[str, str] | None = None, folder: Path | None = None
    ) -> None:
        self._title = title
        self._address: Future[str | None] = Future()
        self._last_lines: deque[str] = deque(maxlen=5)
        self._process = subprocess.Popen(
            [sys.executable, "-m", module, *arguments],
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            # A safe path keeps the user's own files from shadowing a library.
            env={**(os.environ if env is None else env), "PYTHONSAFEPATH": "1", "PYTHONIOENCODING": "utf-8"},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # Windows has no sessions
            encoding="utf-8",
            errors="replace",
        )
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def address(self) -> str:
        """Waits until it is ready."""
        try:
            address = self._address.result(_START_SECONDS)
        except TimeoutError:
            raise PlotplanError(f"{self._title} did not start within {_START_SECONDS} s.") from None
        if address is None:
            raise PlotplanError("\n  ".join([f"{self._title} did not start. Its last words:", *self._last_lines]))
        return address

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        assert self._process.stdin
        self._process.stdin.close()
        self._listener.join(_STOP_SECONDS)  # the output ends once the daemon and all its children have
        if self._listener.is_alive():
            _end_group(self._process.pid, at_once=True)
        self._process.kill()
        self._process.wait()

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as lines:
            for line in lines:
                if _READY in line:
                    self._address.set_result(line.partition(_READY)[2].strip())
                elif line.strip():
                    self._last_lines.append(line.rstrip())
        if not self._address.done():
            self._address.set_result(None)


def announce_ready(address: str) -> None:
    """Called in the daemon, to give the driver its address."""
    print(f"{_READY}{address}", flush=True)


def exit_with_driver(shut_down: Callable[[], object]) -> None:
    """Called in the daemon. Once the driver closes the pipe, `shut_down` gets a moment, and the process group ends."""
    # On Windows, a read that waits on standard input holds up whatever else touches it: importing numpy does,
    # and so does starting a child. So the pipe moves to a descriptor that nothing else knows.
    pipe = os.dup(0)
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)

    def watch() -> None:
        os.read(pipe, 1)
        stopping = threading.Thread(target=shut_down, daemon=True)
        stopping.start()
        stopping.join(_STOP_SECONDS - 1)
        try:
            _end_group(os.getpid(), at_once=False)
        finally:
            os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


def _end_group(leader: int, *, at_once: bool) -> None:
    """Windows cannot end a group, so there this kills the leader's descendants, and the caller ends the leader."""
    with suppress(ProcessLookupError, psutil.Error):
        if sys.platform != "win32":
            os.killpg(leader, signal.SIGKILL if at_once else signal.SIGTERM)
            return
        for process in psutil.Process(leader).children(recursive=True):
            with suppress(psutil.Error):
                process.kill()
