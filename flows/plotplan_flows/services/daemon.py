"""Helper processes that cannot outlive their driver.

A daemon has a session of its own, so that Ctrl-C reaches only the driver, which stops things in order.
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
from typing import NoReturn, Self

from plotplan.errors import PlotplanError

_READY = "plotplan daemon ready at "
_START_SECONDS = 300  # a first start on a busy machine compiles much bytecode
_STOP_SECONDS = 4


class Daemon:
    """The driver's side. Runs `python -m module arguments`, and keeps its chatter off the terminal."""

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
            env={**(os.environ if env is None else env), "PYTHONSAFEPATH": "1"},
            start_new_session=True,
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
        if self._listener.is_alive() and hasattr(os, "killpg"):
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGKILL)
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


def announce(address: str) -> None:
    """The daemon's side: it is ready."""
    print(f"{_READY}{address}", flush=True)


def follow_driver(wind_down: Callable[[], object]) -> None:
    """The daemon's side: once the driver lets go, wind down for a moment and end, children and all."""

    def watch() -> None:
        os.read(0, 1)
        winding = threading.Thread(target=wind_down, daemon=True)
        winding.start()
        winding.join(_STOP_SECONDS - 1)
        _end_session()

    threading.Thread(target=watch, daemon=True).start()


def _end_session() -> NoReturn:
    if hasattr(os, "killpg"):
        os.killpg(os.getpid(), signal.SIGTERM)
    os._exit(0)
