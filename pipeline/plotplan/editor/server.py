"""Serves a session on the loopback interface."""

import os
import secrets
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import uvicorn

from plotplan.editor.app import app_of
from plotplan.editor.guard import Guard
from plotplan.editor.session import Session
from plotplan.errors import InputError

LOOPBACK = "127.0.0.1"


def listen(port: int = 0) -> socket.socket:
    """On any free port, if none is given."""
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise InputError(f"--port {port}: {cause}. Leave the flag out to get a free port.") from None
    # Connections inherit it. Without it, an answer's body waits 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


@contextmanager
def serving(session: Session, listener: socket.socket) -> Iterator[str]:
    """Gives the page's address. The server has a thread of its own, so signals stay the caller's."""
    token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
    config = uvicorn.Config(
        Guard(app_of(session, token), token, port),
        lifespan="off",
        ws="none",
        log_config=None,
        log_level="critical",
        access_log=False,
        proxy_headers=False,
        server_header=False,
        timeout_keep_alive=600,
    )
    server = uvicorn.Server(config)
    thread = threading.Thread(target=server.run, args=[[listener]], daemon=True)
    thread.start()
    try:
        yield f"http://{LOOPBACK}:{port}/{token}/"
    finally:
        server.should_exit = server.force_exit = True
        thread.join(1)  # a save may be waiting for its routes
