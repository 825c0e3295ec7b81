"""A watcher, and a server on loopback that plays a feed to it by a clock that the test sets."""

import gzip
import json
import sqlite3
import threading
import time
import zlib
from contextlib import ExitStack, closing
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pandas as pd

from ringcast.forecasting.live import open_feed
from ringcast.forecasting.request import utc_now
from ringcast.watch.collect import collect
from ringcast.watch.playback import Playback
from ringcast.watch.watcher import Watcher, watched

MINUTE = pd.Timedelta(minutes=1)
HOUR = pd.Timedelta(hours=1)
CALM = pd.Timestamp("2001-01-20 12:10")
STORM = pd.Timestamp("2001-01-23 23:10")


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def log_message(self, *_):
        pass

    def do_GET(self):
        server = self.server
        path, _, query = self.path.lstrip("/").partition("?")
        server.queries[path] = query
        fault = server.faults.get(path, server.faults.get("all"))
        if isinstance(fault, int):
            server.requests.append((path, fault, self.client_address))
            return self.send_error(fault)
        if isinstance(fault, str) and hasattr(self, f"send_{fault}"):
            server.requests.append((path, fault, self.client_address))
            self.close_connection = True
            return getattr(self, f"send_{fault}")()
        now = fault if isinstance(fault, pd.Timestamp) else server.now
        rows = server.playback.rows(path, now)
        body = json.dumps(fault(rows) if callable(fault) else rows).encode()
        if fault == "html":
            body = b"<html><body>Back soon</body></html>"
        if fault == "short":
            body = body[: len(body) // 2]
        if fault == "tail":
            body += body[-99:]
        if fault == "empty":
            body = b""
        tag = f'"{zlib.crc32(body)}"'
        status = 304 if self.headers["If-None-Match"] == tag else 200
        server.requests.append((path, status, self.client_address))
        self.send_response(status)
        self.send_header("ETag", tag)
        self.send_header("Last-Modified", formatdate(now.timestamp(), usegmt=True))
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.close_connection = fault == "cut"
        if status == 200:
            self.wfile.write(body[: len(body) // 2] if fault == "cut" else body)

    def begin(self, status, **headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()

    def drip(self, content):
        for byte in content:
            self.wfile.write(bytes([byte]))
            time.sleep(0.05)

    def send_drip(self):
        self.begin(200, Content_Length=999)
        self.drip(b" " * 999)

    def send_dripping_header(self):
        self.drip(b"HTTP/1.1 200 OK\r\nServer: " + b"s" * 99)

    def send_endless(self, status=200, **headers):
        self.begin(status, **headers)
        for _ in range(500):  # MB; no client should wait for the end
            self.wfile.write(b" " * 1_000_000)
        self.server.requests.append(("read to its end", status, None))

    def send_endless_redirect(self):
        self.send_endless(302, Location=self.path)

    def send_bomb(self):
        self.begin(200, Content_Encoding="gzip")
        self.wfile.write(gzip.compress(b" " * 30_000_000, compresslevel=1))

    def send_pause(self):
        self.begin(429, Retry_After=3600, Content_Length=0)

    def send_pause_until(self):
        self.begin(503, Retry_After=formatdate(time.time() + 3600, usegmt=True), Content_Length=0)


class FeedServer(ThreadingHTTPServer):
    """`faults` maps a path, or "all", to a status; html, short, cut, tail or empty; the end of the
    name of a `send_` method; an earlier moment, as a cache would answer; or a function that changes
    the rows."""

    def __init__(self, playback):
        super().__init__(("127.0.0.1", 0), Handler)
        self.playback = playback
        self.now = CALM
        self.faults = {}
        self.requests = []
        self.queries = {}
        self.address = f"http://127.0.0.1:{self.server_port}/"
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def play_storm_now(self):
        """For commands, which go by this machine's clock."""
        self.now = utc_now()
        shift = self.now.floor("min") - STORM
        wind = self.playback.wind.shift(freq=shift)
        self.playback = Playback(wind, self.playback.index.shift(freq=shift))

    def handle_error(self, *_):
        """Some tests kill their client."""


def broadcast_playback(real):
    wind = pd.read_csv(real / "broadcast/wind_1min.csv.gz", index_col=0, parse_dates=True)
    dst = pd.read_csv(real / "broadcast/dst.csv", index_col=0, parse_dates=True)["dst"]
    return Playback(wind, dst.shift(freq="55min"))  # whole hours' means, so none may appear early


class Rig:
    def __init__(self, folder, playback):
        self.folder = folder
        self.server = FeedServer(playback)
        self.running = ExitStack()
        self.watcher = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()
        self.server.shutdown()
        self.server.server_close()

    def start(self, **options):
        self.stop()
        store = self.running.enter_context(watched(self.folder))
        feed = open_feed(self.server.address)
        self.running.callback(feed.session.close)
        self.watcher = Watcher(store, feed, **options)

    def stop(self):
        self.running.close()
        self.watcher = None

    def set_clock(self, now, faults=None):
        if not self.watcher:
            self.start()
        self.server.now = now
        self.server.faults = faults or {}
        self.server.requests.clear()

    def round(self, now, faults=None):
        self.set_clock(now, faults)
        return self.watcher.round(now)

    def gather(self, now, faults=None):
        """The first step of a round alone."""
        self.set_clock(now, faults)
        return collect(self.watcher.feed, self.watcher.store, now)

    def minutes_kept(self, table="field"):
        return pd.DatetimeIndex(self.table(table)["time"].unique()).sort_values()

    def asked(self):
        """The status of each answer in the last round."""
        return {path: status for path, status, _ in self.server.requests}

    def latest(self):
        return json.loads((self.folder / "latest.json").read_text())

    def table(self, name):
        with closing(sqlite3.connect(self.folder / "watch.sqlite")) as connection:
            assert connection.execute("PRAGMA integrity_check").fetchone() == ("ok",)
            return pd.read_sql(f"SELECT * FROM {name}", connection)

    def record(self):
        """Every stored row of measurements and forecasts."""
        names = ["field", "plasma", "dst", "forecasts", "chances"]
        return {row for name in names for row in self.table(name).to_csv(index=False).split("\n")}


def write_gfz(folder, kp):
    """Write GFZ's answer for a server of this folder: one Kp, for the 56 days up to `CALM`."""
    blocks = pd.date_range(CALM.floor("D") - 56 * 24 * HOUR, CALM, freq="3h")
    answer = {"datetime": list(blocks.strftime("%Y-%m-%dT%H:%M:%SZ")), "Kp": [kp] * len(blocks)}
    (folder / "json").mkdir(parents=True)
    (folder / "json/index.html").write_text(json.dumps(answer))
    return folder
