"""The embedded Prefect server, as a process of its own: `python -m plotplan_flows.services.server_daemon run|serve`."""

import gc
import os
import socket
import sys
import threading
from pathlib import Path

import uvicorn
from filelock import FileLock

from plotplan_flows.services.daemon import announce_ready, exit_with_driver


class _Server(uvicorn.Server):
    """Starts under a lock, since two servers that set up one database at once both fail."""

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        home = Path(os.environ["PREFECT_HOME"])
        complete = home / "database-complete"
        with FileLock(home / "start.lock"):
            if not complete.exists():  # then whatever is there was cut short while it was being made
                for remnant in (*home.glob("prefect.db*"), *home.glob("memo_store.toml")):
                    remnant.unlink()
            await super().startup(sockets)
            if self.started:
                complete.touch()
                announce_ready(f"http://{self.config.host}:{self.config.port}/api")


def main(serving: bool) -> None:
    servers: list[_Server] = []
    stopped = threading.Event()

    def shut_down() -> None:
        for server in servers:
            server.should_exit = True
            if server.started:  # let it record the last task runs
                stopped.wait()

    exit_with_driver(shut_down)
    listener = socket.create_server(("127.0.0.1", 0))
    host, port = listener.getsockname()
    # By default any web page that the user opens may call the API.
    os.environ |= {"PREFECT_SERVER_CORS_ALLOWED_ORIGINS": f"http://{host}:{port}", "PREFECT_SERVER_UI_API_URL": "/api"}

    gc.disable()  # building the app makes millions of objects and hardly any garbage
    from prefect.server.api.server import create_app

    # An ephemeral server has no UI and fires no schedules, and starts sooner.
    app = create_app(ephemeral=not serving, final=True)
    gc.freeze()
    gc.enable()
    servers.append(_Server(uvicorn.Config(app, host, port, log_level="error", timeout_graceful_shutdown=1)))
    try:
        servers[0].run([listener])
    finally:
        stopped.set()


if __name__ == "__main__":
    main(serving=sys.argv[1] == "serve")
