"""Finds the user's Prefect server, or starts one. Prefect reads its settings as it is imported, so that comes late."""

import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit
from uuid import uuid4

import httpx
from platformdirs import user_state_path
from pydantic import ValidationError

from plotplan.errors import InputError, PlotplanError
from plotplan_flows.console.terminal import notify
from plotplan_flows.services.daemon import Daemon
from plotplan_flows.services.deployment_lock import deployment_lock
from plotplan_flows.services.password import new_password, stored_password
from plotplan_flows.services.prefect_settings import load_prefect, own_environment, use_own_settings, use_users_settings

_ANSWER_SECONDS = 10


class Connection(NamedTuple):
    api: str
    is_embedded: bool
    password_file: Path | None


@contextmanager
def prefect_server(*, serving: str | None = None, protect: bool = False) -> Iterator[Callable[[], Connection]]:
    """Gives a function that waits for the server, and points this process and its children at it.

    An embedded server takes seconds to start, which the caller can use. `serving` is a deployment's name to lock.
    For a run, the embedded server has a random password. For `serve` it has none, or a stored one if `protect`.
    """
    load_prefect()
    with ExitStack() as stack:
        url = _users_server()
        file = _state_folder() / "server-password" if protect and not url else None
        password = stored_password(file) if file else None if serving else new_password()
        if serving or not url:
            home = _home(stack, keeps_history=not url)

        def connect() -> Connection:
            api = url or _use_embedded_server(server.address(), home, password)
            stack.callback(_flush_events)
            return Connection(api, not url, file)

        try:
            if serving:
                stack.enter_context(deployment_lock(serving, url, home))
            if not url:
                server = stack.enter_context(_start(home, bool(serving), password))
                use_own_settings(home)
            yield connect
        except httpx.HTTPError as error:
            where = without_password(url) if url else "the embedded one"
            raise PlotplanError(f"The Prefect server ({where}) stopped answering: {_one_line(error)}") from error


def _users_server() -> str | None:
    required = bool(os.environ.get("PREFECT_API_URL"))
    try:
        url = use_users_settings()
    except Exception as error:  # a malformed file can fail in any way
        problem = f"Prefect's settings cannot be read ({_one_line(error)})."
        if required:
            raise InputError(problem) from error
        notify(f"{problem} An embedded server is used.")
        return None
    if not url or not (failure := _connection_error()):
        return url
    problem = f"The Prefect server at {without_password(url)} does not answer ({failure})."
    if required:
        raise PlotplanError(f"{problem} Start it, or unset PREFECT_API_URL to use an embedded one.")
    # `prefect server start` leaves its address in the profile long after it has stopped.
    notify(f"{problem} It is named in Prefect's settings; an embedded one is used instead.")
    return None


def _connection_error() -> str | None:
    from prefect.client.orchestration import get_client

    try:
        client = get_client(httpx_settings={"timeout": httpx.Timeout(_ANSWER_SECONDS)}, sync_client=True)
        client.read_flows(limit=1)  # unlike the health check, this needs the user's credentials to be right
    except Exception as error:
        return _one_line(error)
    return None


def _one_line(error: Exception) -> str:
    if isinstance(error, ValidationError):  # without the values, which may be secret
        return "; ".join(f"{'.'.join(map(str, each['loc']))}: {each['msg']}" for each in error.errors())
    return str(error).partition("\n")[0] or type(error).__name__


def without_password(url: str) -> str:
    parts = urlsplit(url)
    return parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl()


def _state_folder() -> Path:
    return Path(os.environ.get("PLOTPLAN_HOME") or user_state_path("plotplan")).absolute()


def _home(stack: ExitStack, *, keeps_history: bool) -> Path:
    """Apart from the user's own Prefect home, and one for each version, since a database cannot be downgraded."""
    home = _state_folder() / f"prefect-{version('prefect')}"
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Not with `tempfile`, which on Windows takes a refusal for a name in use, and tries others without end.
        (probe := home / f"probe-{uuid4().hex}").touch()
        probe.unlink()
    except OSError as error:
        if keeps_history:
            notify(f"{home}: {error.strerror}. Prefect's history is not kept; PLOTPLAN_HOME names another folder.")
        return Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="plotplan-", ignore_cleanup_errors=True)))
    return home


def _start(home: Path, serving: bool, password: str | None) -> Daemon:
    env = own_environment(home) | {
        "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(home / "ui"),
        "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
        "PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS": "10",
        "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",  # the flow uses none, and they slow the first start
    }
    if not serving:  # automations would add a fifth to its start
        env["PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED"] = "false"
    if password:  # its services call it as clients do
        env |= dict.fromkeys(("PREFECT_SERVER_API_AUTH_STRING", "PREFECT_API_AUTH_STRING"), password)
    title = f"The embedded Prefect server, whose files in {home} may be deleted,"
    return Daemon(title, "plotplan_flows.services.server_daemon", "serve" if serving else "run", env=env, folder=home)


def _use_embedded_server(url: str, home: Path, password: str | None) -> str:
    # A company proxy cannot reach this machine's loopback.
    exempt = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
    os.environ |= dict.fromkeys(("no_proxy", "NO_PROXY"), f"{exempt},127.0.0.1" if exempt else "127.0.0.1")
    access = {"PREFECT_API_AUTH_STRING": password} if password else {}
    # Few retries, since an embedded server that has died will not come back.
    use_own_settings(home, PREFECT_API_URL=url, PREFECT_CLIENT_MAX_RETRIES="2", **access)
    return url


def _flush_events() -> None:
    """Task runs and logs reach the server in the background."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    EventsWorker.drain_all(timeout=3)
    APILogWorker.drain_all(timeout=3)
