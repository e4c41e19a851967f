"""Long waits that Ctrl-C can cut short."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from plotplan.flows.terminal import notify

T = TypeVar("T")

_SILENT_SECONDS = 8


def in_thread(work: Callable[[], T]) -> Future[T]:
    """Unlike an executor's thread, this one can be abandoned."""
    future: Future[T] = Future()

    def attempt() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=attempt, daemon=True).start()
    return future


def wait_for(work: Callable[[], T], if_slow: str) -> T:
    """Does the work in a thread, because a compiler may swallow an interrupt, and says why if it takes long."""
    future = in_thread(work)
    if not wait([future], _SILENT_SECONDS).done:
        notify(if_slow)
    return future.result()
