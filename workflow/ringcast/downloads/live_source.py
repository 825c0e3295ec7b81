"""A live service, whose responses must be complete, on time, and within a size limit."""

import math
import re
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from datetime import timedelta
from email.utils import mktime_tz, parsedate_tz
from http import HTTPStatus
from importlib.metadata import version
from typing import Any, NamedTuple, TypeVar
from urllib.parse import parse_qsl, urlencode

import requests
from urllib3.exceptions import HTTPError

from ringcast.downloads.transport import FolderAdapter, Outage

DEADLINE_SECONDS = 10  # for a whole request, from the name's lookup to the last byte
MOST_BYTES = 20_000_000  # after decompression; NOAA's largest file has 3 MB
PIECE_BYTES = 100_000
LONGEST_WAIT = timedelta(days=1)  # so that one wrong Retry-After does not end a source for good
FALLBACK_SHARE = 0.4  # of the time for a request, kept back for the spare address
EMPTY = "the answer was empty, though its status was 200"
USER_AND_PASSWORD = re.compile(r"(?<=//)[^/]*@")
DELIVERED = (HTTPStatus.OK, HTTPStatus.NOT_MODIFIED)

T = TypeVar("T")
Headers = requests.structures.CaseInsensitiveDict[str]


class Reply(NamedTuple):
    status: int
    headers: Headers
    content: bytes
    wait: timedelta | None = None  # if the spare answered: the pause that the service asked for


class LiveOutage(Outage):
    """A failed request to a live service. `wait` is the pause that it asked for, if any."""

    def __init__(self, url: str, cause: str, wait: timedelta | None = None):
        super().__init__(f"The feed did not deliver {url}: {cause}.")
        self.cause = cause
        self.wait = wait


class LiveSource:
    """A live service, asked once without waiting. `fallback` is the fallback after any failure.

    `address` is safe to show: any key or password in the one given is sent, but left out of it.
    """

    def __init__(
        self, address: str, fallback: str | None = None, seconds: float = DEADLINE_SECONDS
    ):
        folder, _, query = address.partition("?")
        self._folder = folder.rstrip("/") + "/"
        self._keys = dict(parse_qsl(query))
        self.address = USER_AND_PASSWORD.sub("", self._folder)
        self.fallback = fallback
        self.seconds = seconds
        self.session = requests.Session()
        self.session.headers["User-Agent"] = f"ringcast/{version('ringcast')}"
        self.session.mount("file://", FolderAdapter())
        self.session.hooks["response"].append(_drop_body_of_redirect)

    def outage(self, path: str, cause: str, wait: timedelta | None = None) -> LiveOutage:
        return LiveOutage(self.address + path, cause, wait)

    def get(self, path: str) -> Reply:
        """Request a path. Raise `LiveOutage` unless the status is 200 or 304."""
        return self.read(path, lambda reply: reply)

    def read(
        self,
        path: str,
        parse: Callable[[Reply], T],
        headers: dict[str, str] | None = None,
        deadline: float | None = None,
        fallback_only: bool = False,
    ) -> T:
        """Parse the answer, or the spare's if that raises `LiveOutage`. `deadline` is monotonic."""
        deadline = deadline or time.monotonic() + self.seconds
        if self.fallback and fallback_only:
            return parse(self._reply(self.fallback, path, {}, None, deadline))
        kept_back = FALLBACK_SHARE * (deadline - time.monotonic()) if self.fallback else 0
        try:
            reply = self._reply(self._folder, path, self._keys, headers, deadline - kept_back)
            if self.fallback and is_empty(reply):
                raise self.outage(path, EMPTY)
            return parse(reply)
        except LiveOutage as outage:
            if not self.fallback:
                raise
            try:
                reply = self._reply(self.fallback, path, {}, None, deadline)
                return parse(reply._replace(wait=outage.wait))
            except LiveOutage:
                raise outage from None  # the service's own fault is the one to name

    def _reply(
        self,
        folder: str,
        path: str,
        keys: dict[str, str],
        headers: dict[str, str] | None,
        deadline: float,
    ) -> Reply:
        """Make the request in a thread, since a timeout bounds only each wait for a byte."""
        name, _, query = path.partition("?")
        params = urlencode(keys | dict(parse_qsl(query)))
        url = f"{folder}{name}?{params}" if params else folder + name
        seconds = deadline - time.monotonic()
        future: Future[Reply] = Future()

        def ask() -> None:
            try:
                future.set_result(self._whole_reply(url, path, headers, deadline))
            except Exception as error:  # for the thread that waits
                future.set_exception(error)

        threading.Thread(target=ask, daemon=True).start()
        try:
            reply = future.result(seconds)
        except (TimeoutError, requests.Timeout):
            cause = f"no whole answer came within {math.ceil(seconds)} s"
            raise self.outage(path, cause) from None
        except (requests.RequestException, ValueError):  # whose words have the whole address
            raise self.outage(path, "it cannot be reached") from None
        except (HTTPError, OSError):
            raise self.outage(path, "the answer was cut short") from None
        if reply.status in DELIVERED:
            return reply
        cause = f"it answered with status {reply.status}"
        wait = _wait_asked_for(reply.headers)
        if wait:
            cause += f", and asks for a pause of {wait / timedelta(minutes=1):.4g} min"
        raise self.outage(path, cause, wait)

    def _whole_reply(
        self, url: str, path: str, headers: dict[str, str] | None, deadline: float
    ) -> Reply:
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
    """Close a redirect, whose body requests would read whole, however long it is."""
    if response.is_redirect:
        response.close()


def _wait_asked_for(headers: Headers) -> timedelta | None:
    """Read Retry-After, which is seconds, or a date by the server's clock."""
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
    """Parse an HTTP date, as UTC if it has no zone. None if it is not a date."""
    parts = parsedate_tz(date)
    try:
        return mktime_tz(parts) if parts else None
    except (ValueError, OverflowError):
        return None
