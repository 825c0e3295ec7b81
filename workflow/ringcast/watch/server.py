"""A web server for the page's two files, and nothing else in the folder."""

import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from ringcast.errors import RingcastError
from ringcast.watch.page import LATEST, PAGE

FILES = {"/": PAGE, f"/{PAGE}": PAGE, f"/{LATEST}": LATEST}
CONTENT_TYPES = {PAGE: "text/html; charset=utf-8", LATEST: "application/json"}


class Server(ThreadingHTTPServer):
    def __init__(self, folder: Path, host: str, port: int):
        self.folder = folder
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        super().__init__((host, port), Handler)

    def handle_error(self, request: Any, client_address: Any) -> None:
        """Ignore a client that hangs up."""


class Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 30  # seconds that a silent client may hold a thread

    def do_GET(self) -> None:
        name = FILES.get(self.path.partition("?")[0])
        if name is None:
            return self.send_error(HTTPStatus.NOT_FOUND)
        try:
            content = (self.server.folder / name).read_bytes()
        except OSError:
            return self._ask_to_wait()
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", CONTENT_TYPES[name])
        self.send_header("Content-Length", str(len(content)))
        self.send_header("Cache-Control", "no-cache")
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(content)

    do_HEAD = do_GET

    def _ask_to_wait(self) -> None:
        self.send_response(HTTPStatus.SERVICE_UNAVAILABLE)
        self.send_header("Content-Type", "text/plain")
        self.send_header("Refresh", "2")
        self.end_headers()
        self.wfile.write(b"The first forecast is under way.\n")

    def log_message(self, format: str, *values: Any) -> None:
        """Log nothing: every open page asks twice a minute, which would bury the watcher's log."""


@contextmanager
def serving(folder: Path, host: str, port: int) -> Iterator[str]:
    """Serve in the background, and yield the page's address. Port 0 is any free one."""
    try:
        server = Server(folder, host, port)
    except (OSError, OverflowError, TypeError) as error:
        raise RingcastError(f"Cannot serve on {host}, port {port}: {error}") from error
    threading.Thread(target=server.serve_forever, daemon=True).start()
    try:
        yield f"http://{f'[{host}]' if ':' in host else host}:{server.server_port}/"
    finally:
        server.shutdown()
        server.server_close()
