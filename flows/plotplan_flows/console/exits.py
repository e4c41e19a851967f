"""How the process ends: with a message and a status, never a traceback, and promptly when it is told to."""

import gc
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

from plotplan.errors import PlotplanError
from plotplan_flows.console.terminal import notify

_PATIENCE_SECONDS = 7
_received: list[int] = []
is_the_command = threading.Event()
"""Set if this process is `plotplan` itself, and not another program that has imported it."""


def debugging() -> bool:
    return bool(os.environ.get("PLOTPLAN_DEBUG"))


def explain(error: BaseException) -> str:
    if isinstance(error, PlotplanError):
        return str(error)
    return f"plotplan failed: {type(error).__name__}: {error}\nSet PLOTPLAN_DEBUG=1 to see where."


def run_to_exit(command: Callable[[], object]) -> NoReturn:
    is_the_command.set()
    gc.set_threshold(50_000)  # the default collects over and over while the large libraries are imported
    sys.unraisablehook = _leave_if_interrupted
    status = 0
    try:
        for number in (signal.SIGINT, signal.SIGTERM):
            if signal.getsignal(number) is not signal.SIG_IGN:
                signal.signal(number, _interrupt)
        command()
    except SystemExit as request:
        status = int(request.code or 0)
    except BrokenPipeError:  # as in `plotplan schema | head`
        status = PlotplanError.exit_status
    except BaseException as error:
        status = error.exit_status if isinstance(error, PlotplanError) else PlotplanError.exit_status
        if debugging():
            traceback.print_exc()
        if not _received:
            notify(explain(error))
    finally:
        leave(status)


def end_with_parent() -> NoReturn:
    """Waits for this process to be orphaned, and ends it."""
    parent = os.getppid()
    while os.getppid() == parent:
        time.sleep(0.5)
    leave(PlotplanError.exit_status)


def _interrupt(number: int, _frame: object) -> None:
    _received.append(number)
    if len(_received) > 1:
        leave()
    # Should the orderly way hang, leaving is safe: the daemons follow, and files appear whole or not at all.
    threading.Timer(_PATIENCE_SECONDS, leave).start()
    raise KeyboardInterrupt


def _leave_if_interrupted(unraisable: "sys.UnraisableHookArgs") -> None:
    """An interrupt that lands in a finaliser, of which imports run many, would be printed and then dropped."""
    if _received:
        leave()
    sys.__unraisablehook__(unraisable)


def leave(status: int = 0) -> NoReturn:
    with suppress(OSError, ValueError, RuntimeError):
        if _received:
            notify("Stopped.")
        sys.stdout.flush()
    # A solver thread may still be inside compiled code, which Python's own shutdown would wait for or crash.
    os._exit(128 + _received[0] if _received else status)
