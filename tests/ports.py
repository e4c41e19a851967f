"""Ports for the servers that tests start."""

import os
import socket
from contextlib import suppress
from itertools import cycle

# Below those that the system hands out, or any connection could take one while its server is still starting.
_FIRST = 20_000 + 500 * (int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw")) % 24)
_OURS = cycle(range(_FIRST, _FIRST + 500))


def free_port():
    while True:
        with suppress(OSError), socket.create_server(("127.0.0.1", port := next(_OURS))):
            return port
