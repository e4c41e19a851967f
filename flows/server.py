"""Finds the user's Prefect server, or starts one. Prefect reads its settings as it is imported, so that comes late."""

import logging
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from importlib.metadata import version
from pathlib import Path
from urllib.parse import urlsplit

import httpx
from platformdirs import user_state_path

from plotplan.errors import PlotplanError
from plotplan.flows.daemon import Daemon
from plotplan.flows.exits import debugging
from plotplan.flows.terminal import notify

_NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}
# Only the console is silenced; the logs of a run still reach the server.
_NO_CHATTER = {"PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL", "PREFECT_LOGGING_INTERNAL_LEVEL": "CRITICAL"}
_ANSWER_SECONDS = 10


def hush_prefect() -> None:
    """Must come before the first import of Prefect."""
    os.environ |= _NO_TELEMETRY | ({} if debugging() else _NO_CHATTER)
    logging.raiseExceptions = debugging()  # else each log that cannot be delivered prints a complaint


@contextmanager
def prefect_server(*, serving: bool = False) -> Iterator[Callable[[], str]]:
    """Gives a function that waits for the server, points this process and its children at it, and gives its address.

    An embedded server takes seconds to start, which the caller can use.
    """
    hush_prefect()
    with ExitStack() as stack:
        url = _users_server()
        if not url:
            home = _home(stack)
            server = stack.enter_context(_start(home, serving))

        def connect() -> str:
            api = url or _point_at(server.address(), home)
            stack.callback(_send_last_events)
            return api

        try:
            yield connect
        except httpx.HTTPError as error:
            where = without_password(url) if url else "the embedded one"
            raise PlotplanError(f"The Prefect server ({where}) stopped answering: {_first_line(error)}") from error


def _users_server() -> str | None:
    from prefect.settings import get_current_settings

    url = get_current_settings().api.url
    if not url or not (failure := _failure_to_answer()):
        return url
    problem = f"The Prefect server at {without_password(url)} does not answer ({failure})."
    if os.environ.get("PREFECT_API_URL"):
        raise PlotplanError(f"{problem} Start it, or unset PREFECT_API_URL to use an embedded one.")
    # `prefect server start` leaves its address in the profile long after it has stopped.
    notify(f"{problem} It is named in Prefect's settings; an embedded one is used instead.")
    return None


def _failure_to_answer() -> str | None:
    from prefect.client.orchestration import get_client

    try:
        client = get_client(httpx_settings={"timeout": httpx.Timeout(_ANSWER_SECONDS)}, sync_client=True)
        client.read_flows(limit=1)  # unlike the health check, this needs the user's credentials to be right
    except Exception as error:
        return _first_line(error)
    return None


def _first_line(error: Exception) -> str:
    return str(error).partition("\n")[0] or type(error).__name__


def without_password(url: str) -> str:
    parts = urlsplit(url)
    return parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl()


def _home(stack: ExitStack) -> Path:
    """Apart from the user's own Prefect home, and one for each version, since a database cannot be downgraded."""
    home = Path(os.environ.get("PLOTPLAN_HOME") or user_state_path("plotplan")) / f"prefect-{version('prefect')}"
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=home).close()
    except OSError as error:
        notify(f"{home}: {error.strerror}. Prefect's history is not kept; PLOTPLAN_HOME names another folder.")
        return Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="plotplan-", ignore_cleanup_errors=True)))
    return home.absolute()


def _start(home: Path, serving: bool) -> Daemon:
    env = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")} | _NO_TELEMETRY
    env |= {
        "PREFECT_HOME": str(home),
        "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(home / "ui"),
        "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
        "PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS": "10",
    }
    title = f"The embedded Prefect server, whose files in {home} may be deleted,"
    return Daemon(title, "plotplan.flows.server_daemon", "serve" if serving else "run", env=env)


def _point_at(url: str, home: Path) -> str:
    from prefect.context import refresh_global_settings_context

    os.environ |= {"PREFECT_API_URL": url, "PREFECT_HOME": str(home)}
    os.environ.pop("PREFECT_PROFILE", None)
    os.environ["PREFECT_CLIENT_MAX_RETRIES"] = "2"  # an embedded server that has died will not come back
    # A company proxy cannot reach this machine's loopback.
    exempt = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
    os.environ |= dict.fromkeys(("no_proxy", "NO_PROXY"), f"{exempt},127.0.0.1" if exempt else "127.0.0.1")
    refresh_global_settings_context()
    return url


def _send_last_events() -> None:
    """Task runs and logs reach the server in the background."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    EventsWorker.drain_all(timeout=3)
    APILogWorker.drain_all(timeout=3)
