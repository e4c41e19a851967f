"""How the process ends: with a message and a status, never a traceback, and promptly when it is told to."""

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
from plotplan_flows.console.terminal import escape_what_cannot_be_encoded, notify

_SHUTDOWN_SECONDS = 7
_signals: list[int] = []
_console_handlers: list[object] = []  # Windows calls them, so they must not be collected
running_as_command = threading.Event()
"""Set if this process is `plotplan` itself, and not another program that has imported it."""


def debugging() -> bool:
    return bool(os.environ.get("PLOTPLAN_DEBUG"))


def error_message(error: BaseException) -> str:
    if isinstance(error, PlotplanError):
        return str(error)
    return f"plotplan failed: {type(error).__name__}: {error}\nSet PLOTPLAN_DEBUG=1 to see where."


def run_and_exit(command: Callable[[], object]) -> NoReturn:
    running_as_command.set()
    sys.unraisablehook = _exit_if_interrupted
    status = PlotplanError.exit_status
    try:
        escape_what_cannot_be_encoded()
        for number in (signal.SIGINT, signal.SIGTERM):
            if signal.getsignal(number) is not signal.SIG_IGN:
                signal.signal(number, _interrupt)
        _handle_windows_ctrl_c()
        status = exit_status(command)
    finally:
        exit_now(status)


def exit_status(command: Callable[[], object]) -> int:
    """Runs the command, and prints the error that ends it, if one does."""
    try:
        command()
    except SystemExit as request:
        return int(request.code or 0)
    except BrokenPipeError:  # as in `plotplan schema | head`
        return PlotplanError.exit_status
    except BaseException as error:
        if debugging():
            traceback.print_exc()
        if not _signals:
            with suppress(OSError):
                notify(error_message(error))
        return error.exit_status if isinstance(error, PlotplanError) else PlotplanError.exit_status
    return 0


def exit_with_ancestor(ancestor: int) -> NoReturn:
    """Waits until the process with that id has ended, as it may have already, and ends this one."""
    while _descends_from(ancestor):
        time.sleep(0.5)
    exit_now(PlotplanError.exit_status)


def _descends_from(ancestor: int) -> bool:
    """On Windows a shell and a launcher stand between the two, and `os.getppid` goes on naming a dead parent."""
    import psutil

    process = psutil.Process()
    with suppress(psutil.Error):
        while parent := process.parent():
            if parent.pid == ancestor:
                return True
            process = parent
    return False


def _handle_windows_ctrl_c() -> None:
    """On Windows a signal does not wake a thread that waits for a lock. The console calls this in a new thread."""
    if sys.platform == "win32":
        import ctypes

        @ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)
        def handler(event: int) -> bool:
            if event == signal.CTRL_C_EVENT:
                _begin_shutdown(signal.SIGINT)
            return False  # so Python's own handler is called next

        _console_handlers.append(handler)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)


def _interrupt(number: int, _frame: object) -> None:
    if not (_console_handlers and _signals):  # else the console handler has counted this signal
        _begin_shutdown(number)
    raise KeyboardInterrupt


def _begin_shutdown(number: int) -> None:
    _signals.append(number)
    if len(_signals) > 1:
        exit_now()
    # Should the shutdown hang, exiting is safe: the daemons exit too, and files appear whole or not at all.
    threading.Timer(_SHUTDOWN_SECONDS, exit_now).start()


def _exit_if_interrupted(unraisable: "sys.UnraisableHookArgs") -> None:
    """An interrupt that lands in a finaliser, of which imports run many, would be printed and then dropped."""
    if _signals:
        exit_now()
    sys.__unraisablehook__(unraisable)


def exit_now(status: int = 0) -> NoReturn:
    with suppress(OSError, ValueError, RuntimeError):
        if _signals:
            notify("Stopped.")
        sys.stdout.flush()
    # A solver thread may still be inside compiled code, which Python's own shutdown would wait for or crash.
    os._exit(128 + _signals[0] if _signals else status)
