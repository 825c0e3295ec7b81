"""A live service, whose answers must come whole, soon, and in a sane size."""

import threading
import time
from concurrent.futures import Future
from datetime import timedelta
from email.utils import mktime_tz, parsedate_tz
from http import HTTPStatus
from importlib.metadata import version
from typing import Any, NamedTuple

import requests
from urllib3.exceptions import HTTPError

from ringcast.archives.transport import FolderAdapter, Outage

DEADLINE_SECONDS = 10  # for a whole request, from the name's lookup to the last byte
MOST_BYTES = 20_000_000  # after decompression; NOAA's largest file has 3 MB
PIECE_BYTES = 100_000
LONGEST_WAIT = timedelta(days=1)  # so that one wrong Retry-After does not end a source for good
DELIVERED = (HTTPStatus.OK, HTTPStatus.NOT_MODIFIED)

Headers = requests.structures.CaseInsensitiveDict[str]


class Reply(NamedTuple):
    status: int
    headers: Headers
    content: bytes


class LiveOutage(Outage):
    """`wait` is how long the service asked to be left alone, if it did."""

    def __init__(self, url: str, cause: str, wait: timedelta | None = None):
        super().__init__(f"The feed did not deliver {url}: {cause}.")
        self.cause = cause
        self.wait = wait


class LiveSource:
    """It neither retries nor waits. `spare` is an address to ask when an answer is empty."""

    def __init__(self, address: str, spare: str | None = None, seconds: float = DEADLINE_SECONDS):
        self.address = address.rstrip("/") + "/"
        self.spare = spare
        self.seconds = seconds
        self.session = requests.Session()
        self.session.headers["User-Agent"] = f"ringcast/{version('ringcast')}"
        self.session.mount("file://", FolderAdapter())
        self.session.hooks["response"].append(_drop_body_of_redirect)

    def outage(self, path: str, cause: str, wait: timedelta | None = None) -> LiveOutage:
        return LiveOutage(self.address + path, cause, wait)

    def get(
        self, path: str, headers: dict[str, str] | None = None, deadline: float | None = None
    ) -> Reply:
        """Raises `LiveOutage`, unless the status is 200 or 304. `deadline` is a monotonic time."""
        deadline = deadline or time.monotonic() + self.seconds
        reply = self._reply(self.address, path, headers, deadline)
        if is_empty(reply) and self.spare:
            try:
                return self._reply(self.spare, path, None, deadline)
            except LiveOutage:
                return reply  # whose emptiness is the fault to name
        return reply

    def _reply(
        self, address: str, path: str, headers: dict[str, str] | None, deadline: float
    ) -> Reply:
        """A timeout bounds only each wait for a byte, so the request runs in a thread."""
        future: Future[Reply] = Future()

        def ask() -> None:
            try:
                future.set_result(self._whole_reply(address, path, headers, deadline))
            except Exception as error:  # for the thread that waits
                future.set_exception(error)

        threading.Thread(target=ask, daemon=True).start()
        try:
            reply = future.result(deadline - time.monotonic())
        except (TimeoutError, requests.Timeout):
            raise self.outage(path, f"no whole answer came within {self.seconds:g} s") from None
        except (requests.RequestException, ValueError) as error:
            raise self.outage(path, "it cannot be reached") from error
        except (HTTPError, OSError) as error:
            raise self.outage(path, "the answer was cut short") from error
        if reply.status in DELIVERED:
            return reply
        cause = f"it answered with status {reply.status}"
        wait = _wait_asked_for(reply.headers)
        if wait:
            cause += f", and asks for a pause of {wait / timedelta(minutes=1):.4g} min"
        raise self.outage(path, cause, wait)

    def _whole_reply(
        self, address: str, path: str, headers: dict[str, str] | None, deadline: float
    ) -> Reply:
        url = address + path
        with self.session.get(url, headers=headers, timeout=self.seconds, stream=True) as response:
            if response.status_code not in DELIVERED:
                return Reply(response.status_code, response.headers, b"")
            if url.startswith("file:"):
                return Reply(response.status_code, response.headers, response.content)
            content = bytearray()
            while piece := response.raw.read1(PIECE_BYTES, decode_content=True):
                content += piece
                if len(content) > MOST_BYTES:
                    limit = f"{MOST_BYTES / 1e6:g} MB"
                    raise self.outage(path, f"the answer is larger than the limit of {limit}")
                if time.monotonic() > deadline:
                    raise TimeoutError
            return Reply(response.status_code, response.headers, bytes(content))


def is_empty(reply: Reply) -> bool:
    return reply.status == HTTPStatus.OK and not reply.content.strip()


def _drop_body_of_redirect(response: requests.Response, **_: Any) -> None:
    """requests would read it whole, however long it is."""
    if response.is_redirect:
        response.close()


def _wait_asked_for(headers: Headers) -> timedelta | None:
    """Retry-After is seconds, or a date by the server's clock."""
    asked = headers.get("Retry-After", "").strip()
    if asked.isdecimal():
        seconds = float(asked)
    elif until := _timestamp(asked):
        sent = _timestamp(headers.get("Date")) or time.time()
        seconds = until - sent
    else:
        return None
    return timedelta(seconds=min(seconds, LONGEST_WAIT.total_seconds())) if seconds > 0 else None


def _timestamp(date: str | None) -> float | None:
    """None if it is no date. One without a zone is in UTC."""
    parts = parsedate_tz(date)
    try:
        return mktime_tz(parts) if parts else None
    except (ValueError, OverflowError):
        return None
