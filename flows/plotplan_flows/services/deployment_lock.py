"""Allows one `serve` at a time for a deployment. The lock ends with its process, so a restart is never refused."""

import hashlib
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from plotplan.errors import InputError

FLOW_NAME = "plotplan"
POLL_SECONDS = 2  # how often a `serve` asks its server for runs
_WATCH_SECONDS = 4 * POLL_SECONDS


@contextmanager
def deployment_lock(name: str, users_server: str | None, home: Path) -> Iterator[None]:
    """All embedded servers of one home share a database, and so count as one server."""
    key = hashlib.sha256(f"{(users_server or '').rstrip('/')} {name}".encode()).hexdigest()[:16]
    taken = InputError(
        f"--name: another `plotplan serve` is serving {name} on this Prefect server. "
        "Stop it, or give this one another --name."
    )
    try:
        held = FileLock(home / f"serve-{key}.lock").acquire(blocking=False)
    except Timeout:
        raise taken from None
    with held:
        if users_server and _is_polled(name):
            raise taken
        yield


def _is_polled(name: str) -> bool:
    """Detects a `serve` of another account or machine. Its status alone would stay ready a minute after it died."""
    from prefect.client.orchestration import get_client
    from prefect.exceptions import ObjectNotFound

    with get_client(sync_client=True) as client:
        try:
            first = client.read_deployment_by_name(f"{FLOW_NAME}/{name}")
            deadline = time.monotonic() + _WATCH_SECONDS
            while first.status == "READY" and time.monotonic() < deadline:
                time.sleep(0.5)
                if client.read_deployment(first.id).last_polled != first.last_polled:
                    return True
        except ObjectNotFound:
            pass
    return False
