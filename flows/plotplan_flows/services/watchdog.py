"""Ends a run whose work is done and whose Prefect server is lost. Prefect itself would keep trying for minutes."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import copy_context
from functools import partial
from typing import NoReturn

from prefect.client.orchestration import get_client
from prefect.settings import PREFECT_CLIENT_MAX_RETRIES, get_current_settings, temporary_settings

from plotplan.errors import PlotplanError
from plotplan.execution.workers import in_thread
from plotplan_flows.console.exits import error_message, exit_now
from plotplan_flows.console.terminal import notify
from plotplan_flows.services.server import without_password

_PING_SECONDS = 2
_SILENT_SECONDS = 10  # after which the server counts as lost
_GRACE_SECONDS = 5  # from the end of the work, however long the server has been silent


@contextmanager
def server_watchdog() -> Iterator[None]:
    """Wraps the work of a flow. It may exit the process, so the flow must have that to itself."""
    server = without_password(get_current_settings().api.url or "")
    last_answer, outcome = time.monotonic(), ""

    def ping_forever() -> NoReturn:
        nonlocal last_answer
        with temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 0}):
            client = get_client(httpx_settings={"timeout": _SILENT_SECONDS}, sync_client=True)
            while True:
                with suppress(Exception):
                    client.hello().raise_for_status()
                    last_answer = time.monotonic()
                time.sleep(_PING_SECONDS)

    def exit_if_lost() -> NoReturn:
        time.sleep(_GRACE_SECONDS)
        while time.monotonic() < last_answer + _SILENT_SECONDS:
            time.sleep(0.1)
        notify(f"The Prefect server ({server}) stopped answering, so it does not know how the run ended.{outcome}")
        exit_now(PlotplanError.exit_status)

    in_thread(partial(copy_context().run, ping_forever))
    try:
        yield
        outcome = " The results are written."
    except Exception as error:
        outcome = f"\n{error_message(error)}"
        raise
    finally:
        in_thread(exit_if_lost)
