"""Turns `file://` URLs into paths."""

import os
import re
from urllib.parse import unquote


def path_of(url: str, *, windows: bool = os.name == "nt") -> str:
    """Of a `file://` URL. On Windows it may name a drive, as in `file:///C:/a`, or a share: `file://server/a`."""
    path = re.sub("^file://(localhost(?=/))?", "", url)
    if windows:
        path = re.sub(r"^/?([a-z])(:|%3A)", r"\1:", path, flags=re.IGNORECASE)
        path = re.sub(r"^(/{3}|(?=\w[\w.-]*/))", "//", path)
    return path if os.path.lexists(path) else unquote(path)  # fsspec takes it as it is; browsers quote
