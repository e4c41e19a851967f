"""Serves the flow as a Prefect deployment."""

import asyncio
import os
import re
import shlex
from collections.abc import Callable
from concurrent.futures import wait
from contextlib import chdir
from pathlib import Path
from typing import TYPE_CHECKING, cast
from uuid import UUID
from zoneinfo import available_timezones

from plotplan.errors import InputError
from plotplan.execution.workers import in_thread
from plotplan.formats.readers.urls import source_of
from plotplan.publishing.target import target_of
from plotplan.results.earlier import names_a_file
from plotplan_flows.cli.launch import preflight
from plotplan_flows.console.terminal import notify, say
from plotplan_flows.request import Request
from plotplan_flows.services.deployment_lock import POLL_SECONDS
from plotplan_flows.services.prefect_settings import NEUTRAL_FOLDER, load_prefect
from plotplan_flows.services.server import Connection, prefect_server, without_password

if TYPE_CHECKING:
    from prefect.runner import Runner

_STOP_SECONDS = 6


def serve(request: Request, cron: str | None, timezone: str, name: str | None, *, protect: bool) -> None:
    """Until it is interrupted. Only the plant's path is kept, so every run reads the file anew."""
    [variant], _ = preflight(request)
    load_prefect()
    _check_schedule(cron, timezone)
    name = re.sub(r"[^\w-]+", "-", name or variant.plant.name).strip("-") or "plant"
    parameters, folder = _with_absolute_paths(request), Path.cwd()

    # Prefect imports from the folder that a run starts in, and takes settings from it. The flow then moves back.
    with prefect_server(serving=name, protect=protect) as connect, chdir(NEUTRAL_FOLDER):
        from prefect.client.orchestration import get_client
        from prefect.runner import Runner
        from prefect.schedules import Cron
        from prefect.types.entrypoint import EntrypointType

        from plotplan_flows.flow import SERVED_BY, SERVED_FROM, lay_out
        from plotplan_flows.services.failed_runs import FailedRuns

        # Prefect passes on what a run prints, and takes it to be UTF-8.
        os.environ |= {SERVED_FROM: str(folder), SERVED_BY: str(os.getpid()), "PYTHONIOENCODING": "utf-8"}
        server = connect()
        # One run at a time: a second would take the cores that the first one's time limit counts on.
        runner = Runner(name=name, limit=1, query_seconds=POLL_SECONDS)
        deployment_id = runner.add_deployment(
            lay_out.to_deployment(
                name,
                schedule=Cron(cron, timezone=timezone) if cron else None,
                parameters=parameters,
                entrypoint_type=EntrypointType.MODULE_PATH,
            )
        )
        with get_client(sync_client=True) as client:
            failed_runs = FailedRuns(client, cast(UUID, deployment_id))
            schedule = f"at {cron} ({timezone}) and " if cron else ""
            _print_instructions(f"{lay_out.name}/{name}", schedule, server, protect)
            _run_until_interrupted(runner, failed_runs.report_new)


def _with_absolute_paths(request: Request) -> dict[str, object]:
    def absolute(name: str) -> str:
        return str(source.absolute()) if isinstance(source := source_of(name), Path) else name

    out = request.out if "://" in request.out else str(Path(request.out).expanduser().absolute())
    parameters = request.model_dump() | {"plant": absolute(request.plant), "out": out}
    if request.start_from and names_a_file(request.start_from):
        parameters["start_from"] = absolute(request.start_from)
    if request.publish and isinstance(file := target_of(request.publish), Path):
        parameters["publish"] = f"duckdb:///{file.absolute()}"
    return parameters


def _print_instructions(deployment: str, schedule: str, server: Connection, protect: bool) -> None:
    from prefect.settings import get_current_settings

    if server.password_file:
        say(f"The password is in {server.password_file}, which only you can read. The UI asks for its whole text.")
    elif server.is_embedded:
        notify("The server has no password, so anyone on this machine can start runs as you. --protect gives it one.")
    elif protect:
        notify("--protect does nothing here: the server is your own, and its settings decide who may start runs.")
    say(f"Serving {deployment} {schedule}on demand. Ctrl-C stops it.")
    say(f"UI: {without_password(get_current_settings().ui_url or server.api.removesuffix('/api'))}")
    say(how_to_run(deployment, server, powershell=os.name == "nt"))


def how_to_run(deployment: str, server: Connection, *, powershell: bool) -> str:
    api, file = without_password(server.api), server.password_file
    command = f"prefect deployment run {deployment} -p seed=1"
    if not powershell:
        access = f'PREFECT_API_AUTH_STRING="$(cat {shlex.quote(str(file))})" ' if file else ""
        return f"Run it now: {access}PREFECT_API_URL={shlex.quote(api)} {command}"

    def quoted(text: object) -> str:
        return "'" + re.sub("['‘’]", r"\g<0>\g<0>", str(text)) + "'"

    access = f"$env:PREFECT_API_AUTH_STRING = Get-Content -LiteralPath {quoted(file)}; " if file else ""
    return f"Run it now, in PowerShell: {access}$env:PREFECT_API_URL = {quoted(api)}; {command}"


def _run_until_interrupted(runner: "Runner", meanwhile: Callable[[], None]) -> None:
    # Off the main thread it leaves signals alone, so that Ctrl-C and SIGTERM both stop it in good order.
    running = in_thread(lambda: asyncio.run(runner.start()))
    try:
        while not wait([running], POLL_SECONDS).done:
            meanwhile()
        running.result()
    except KeyboardInterrupt:
        if runner.started:
            runner.execute_in_background(runner.astop)  # cancels a run in progress, and pauses the schedule
            wait([running], _STOP_SECONDS)
        raise


def _check_schedule(cron: str | None, timezone: str) -> None:
    from prefect.schedules import Cron

    if timezone not in available_timezones():
        raise InputError(f"--timezone: {timezone} is not a zone such as UTC or Asia/Seoul")
    try:
        if cron is not None:
            Cron(cron)
    except ValueError:
        raise InputError(
            f'--cron: "{cron}" is not a schedule such as "0 2 * * *" (minute hour day month weekday)'
        ) from None
