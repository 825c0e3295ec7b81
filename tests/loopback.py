"""A folder served on loopback, with faults on request."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path


class Handler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_GET(self):
        server = self.server
        server.requests.append(self.path)
        queue = next((faults for part, faults in server.faults.items() if part in self.path), [])
        fault = queue.pop(0) if queue else None
        if fault is None:
            return super().do_GET()
        if isinstance(fault, int):
            return self.send_error(fault)
        if fault == "stall":
            server.stalled.set()
            return server.stopping.wait(30)
        whole = b"" if fault == "html" else Path(self.translate_path(self.path)).read_bytes()
        body = (
            b"<html><body>Service unavailable</body></html>"
            if fault == "html"
            else whole[: len(whole) // 2]
        )
        self.send_response(200)
        self.send_header("Content-Length", str(len(whole if fault == "cut" else body)))
        self.end_headers()
        self.wfile.write(body)


class Server(ThreadingHTTPServer):
    """`faults` maps part of a path to its next answers: a status, stall, cut, short or html."""

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), partial(Handler, directory=str(folder)))
        self.faults, self.requests = {}, []
        self.stalled, self.stopping = threading.Event(), threading.Event()
        self.address = f"http://127.0.0.1:{self.server_port}/"
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def stop(self):
        self.stopping.set()
        self.shutdown()
        self.server_close()
