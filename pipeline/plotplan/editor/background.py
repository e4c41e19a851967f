"""Runs slow work in a process of its own. On threads it would hold the interpreter's lock, and a drag would stutter."""

import itertools
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from queue import SimpleQueue
from typing import IO, Any, Generic, TypeVar

from plotplan.errors import PlotplanError

T = TypeVar("T")
PROGRESS, DONE, FAILED = "progress", "done", "failed"
WORKER = "plotplan.editor.worker"


class Control:
    """What a job has of its caller."""

    def __init__(self, report: Callable[[Any], None]) -> None:
        self.report = report
        self._stopped: Future[None] = Future()

    def on_stop(self, action: Callable[[], object]) -> None:
        """At once, if it has been told to stop already."""
        self._stopped.add_done_callback(lambda _: action())

    def stop(self) -> None:
        self._stopped.cancel()

    def is_stopped_within(self, seconds: float) -> bool:
        self.on_stop((stopped := threading.Event()).set)
        return stopped.wait(seconds)


@dataclass
class Task(Generic[T]):
    stop: Callable[[], None]  # it still ends with a result or an error
    on_progress: Callable[[Any], None]
    future: Future[T] = field(default_factory=Future)


class Background:
    """The process starts with the first job, and anew after it has died. It ends when this one does."""

    def __init__(self) -> None:
        self._process: _Process | None = None
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, job: Callable[[Control], T], on_progress: Callable[[Any], None] = lambda _: None) -> Task[T]:
        """The job must pickle."""
        with self._lock:
            if self._closed:
                raise PlotplanError("The editor is stopping.")
            if not (self._process and (task := self._process.submit(job, on_progress))):
                self._process = _Process()
                task = self._process.submit(job, on_progress)
        if not task:
            raise PlotplanError("The editor's worker process does not start. Set PLOTPLAN_DEBUG=1 to see why.")
        return task

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._process:
                self._process.popen.kill()
                self._process.popen.wait()


class _Process:
    def __init__(self) -> None:
        errors = None if os.environ.get("PLOTPLAN_DEBUG") else subprocess.DEVNULL
        pipe = subprocess.PIPE
        self.popen = subprocess.Popen([sys.executable, "-P", "-m", WORKER], stdin=pipe, stdout=pipe, stderr=errors)
        self._tasks: dict[int, Task[Any]] | None = {}  # none once it has ended
        self._numbers, self._lock = itertools.count(), threading.Lock()
        self._outbox: SimpleQueue[object] = SimpleQueue()  # a pipe blocks its writer until the process reads it
        threading.Thread(target=self._send, args=[self.popen.stdin], daemon=True).start()
        threading.Thread(target=self._receive, args=[self.popen.stdout], daemon=True).start()

    def submit(self, job: Callable[[Control], T], on_progress: Callable[[Any], None]) -> Task[T] | None:
        with self._lock:
            if self._tasks is None:
                return None
            number = next(self._numbers)
            self._tasks[number] = task = Task[T](lambda: self._outbox.put((number, None)), on_progress)
        self._outbox.put((number, job))
        return task

    def _send(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            while message := self._outbox.get():
                pipe.write(pickle.dumps(message))
                pipe.flush()

    def _receive(self, pipe: IO[bytes]) -> None:
        tasks = self._tasks
        assert tasks is not None
        with suppress(Exception), pipe:  # whatever ends the answers, no task may be left waiting
            while True:
                number, kind, value = pickle.load(pipe)
                if kind == DONE:
                    tasks.pop(number).future.set_result(value)
                elif kind == FAILED:
                    tasks.pop(number).future.set_exception(PlotplanError(value))
                elif number in tasks:
                    tasks[number].on_progress(value)
        with self._lock:
            self._tasks = None
        self._outbox.put(None)
        for task in tasks.values():
            task.future.set_exception(PlotplanError("The editor's worker process has ended. Try again."))
