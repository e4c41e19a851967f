"""Tells a fault that may pass, such as a dropped connection, from one that will not, and tries again after it."""

import errno
import time
from collections.abc import Callable
from typing import TypeVar

from plotplan.errors import PlotplanError

T = TypeVar("T")

PAUSES = (1, 3, 6)
"""Seconds before each further try."""

# By name, since each file system brings its own client, which may not be installed: Python's, aiohttp's, botocore's.
_KINDS = {"ConnectionError", "TimeoutError", "ClientConnectionError", "ClientPayloadError", "HTTPClientError"}
_CODES = {"EAGAIN", "EBUSY", "EIO", "EREMOTEIO", "ESTALE", "EHOSTDOWN", "EHOSTUNREACH", "ENETDOWN", "ENETUNREACH"}
_STATUSES = {408, 429, 500, 502, 503, 504}


class PassingError(PlotplanError):
    """Something outside failed in a way that may pass."""


def is_passing(error: BaseException | None) -> bool:
    """It, or what caused it."""
    if error is None:
        return False
    return (
        isinstance(error, PassingError)
        or any(kind.__name__ in _KINDS for kind in type(error).__mro__)
        or (isinstance(error, OSError) and errno.errorcode.get(error.errno or 0) in _CODES)
        or getattr(error, "status", None) in _STATUSES
        or is_passing(error.__cause__)
    )


def pause_after(error: BaseException, tries: int, notify: Callable[[str], None]) -> float | None:
    """How long to wait before the next try, which it announces. `None` if there is to be none."""
    if tries > len(PAUSES) or not is_passing(error):
        return None
    notify(f"{str(error).splitlines()[0].rstrip('.')}. Trying again in {PAUSES[tries - 1]} s.")
    return PAUSES[tries - 1]


def retried(work: Callable[[], T], notify: Callable[[str], None]) -> T:
    tries = 0
    while True:
        try:
            return work()
        except Exception as error:
            if (pause := pause_after(error, tries := tries + 1, notify)) is None:
                raise
        time.sleep(pause)
