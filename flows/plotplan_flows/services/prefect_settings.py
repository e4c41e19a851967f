"""Decides whose settings Prefect runs on: the user's, for their own server, or else none of theirs.

Prefect reads the environment, the working folder and its home, as it is imported and whenever it is told to.
"""

import logging
import os
import sysconfig
from collections.abc import Mapping
from contextlib import chdir
from importlib import import_module
from pathlib import Path

from plotplan_flows.console.exits import debugging

# It always exists, holds no settings, and shadows nothing when Prefect puts it first on the import path.
NEUTRAL_FOLDER = Path(sysconfig.get_path("stdlib"))

_NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}
# Only the console is silenced; the logs of a run still reach the server.
_QUIET_CONSOLE = {"PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL", "PREFECT_LOGGING_INTERNAL_LEVEL": "CRITICAL"}


def load_prefect() -> None:
    """Must make the first import of Prefect. Unless the environment names a server, that sees no setting."""
    os.environ |= _quiet()
    logging.raiseExceptions = debugging()  # else each log that cannot be delivered prints a complaint
    if os.environ.get("PREFECT_API_URL"):
        return
    users = dict(os.environ)
    _set_environment(own_environment(NEUTRAL_FOLDER) | _quiet())
    try:
        with chdir(NEUTRAL_FOLDER):
            import_module("prefect.context")
    finally:
        _set_environment(users)


def own_environment(home: Path) -> dict[str, str]:
    """This process's environment, without the user's Prefect settings, which count in any letter case."""
    others = {name: value for name, value in os.environ.items() if not name.upper().startswith("PREFECT_")}
    return others | _NO_TELEMETRY | {"PREFECT_HOME": str(home)}


def use_own_settings(home: Path, **settings: str) -> None:
    """Replaces the user's settings, for this process and its children."""
    from prefect.context import refresh_global_settings_context

    _set_environment(own_environment(home) | _quiet() | settings)
    with chdir(NEUTRAL_FOLDER):
        refresh_global_settings_context()


def use_users_settings() -> str | None:
    """Applies the user's settings only if they name a server, and gives its address."""
    from prefect.context import refresh_global_settings_context
    from prefect.settings import Settings
    from prefect.settings.models.api import APISettings

    if not (url := APISettings().url):
        return None
    settings = Settings()
    paths = {
        "PREFECT_HOME": settings.home,
        "PREFECT_PROFILES_PATH": settings.profiles_path,
        "PREFECT_LOGGING_CONFIG_PATH": settings.logging.config_path,
        "PREFECT_API_SSL_CERT_FILE": settings.api.ssl_cert_file,
    }
    for name, path in paths.items():
        if path and not Path(path).is_absolute():  # it must hold in the neutral folder too
            os.environ[name] = str(Path(path).absolute())
    refresh_global_settings_context()
    return url


def _quiet() -> dict[str, str]:
    return _NO_TELEMETRY | ({} if debugging() else _QUIET_CONSOLE)


def _set_environment(variables: Mapping[str, str]) -> None:
    for name in os.environ.keys() - variables.keys():
        del os.environ[name]
    os.environ.update(variables)
