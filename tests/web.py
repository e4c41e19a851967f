"""A web server on loopback that can be told to fail."""

import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer


class _Handler(SimpleHTTPRequestHandler):
    def do_GET(self):
        if not self.server.failures:
            super().do_GET()
        elif status := self.server.failures.pop(0):
            self.send_error(status)

    def log_message(self, *_):
        pass


@contextmanager
def web_server(folder):
    """Its `failures` are the statuses of the next answers; `None` drops the connection."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Handler, directory=folder)) as server:
        server.failures, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
