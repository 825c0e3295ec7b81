"""Bytes from an archive, which may be a web server or a folder."""

import io
import logging
import time
from collections.abc import Callable
from functools import partial
from http import HTTPStatus
from typing import Any, TypeVar
from urllib.parse import quote

import requests
from requests.adapters import BaseAdapter, HTTPAdapter
from urllib3 import Retry

from ringcast.downloads.listing import Listing, read_listing
from ringcast.downloads.local import local_path
from ringcast.errors import RingcastError

T = TypeVar("T")
TRANSIENT_STATUSES = [HTTPStatus.TOO_MANY_REQUESTS, *range(500, 600)]

log = logging.getLogger(__name__)


class Outage(RingcastError):
    """A failure of the archive to say whether it has a file. It is never a gap in the data."""

    status: int | None = None  # of the answer, if there was one


class Archive:
    """One archive behind one reused connection."""

    def __init__(self, name: str, address: str, retries: int, backoff: float, timeout: float):
        self.name = name
        self.address = address.rstrip("/") + "/"
        self.retries = retries
        self.backoff = backoff
        self.timeout = timeout
        self.listings: dict[str, Listing | Outage | None] = {}
        self.is_confirmed = False
        self.failures_in_a_row = 0  # requests that got neither a file nor a 404
        retry = Retry(total=retries, backoff_factor=backoff, status_forcelist=TRANSIENT_STATUSES)
        self.session = requests.Session()
        self.session.mount("http://", HTTPAdapter(max_retries=retry))
        self.session.mount("https://", HTTPAdapter(max_retries=retry))
        self.session.mount("file://", FolderAdapter())

    def fetch(self, path: str, accept: Callable[[bytes], T]) -> T | None:
        """Fetch a file and return what `accept` makes of it. None if the archive lacks it.

        urllib3 retries failed requests. This loop retries the answers that began well and turned
        out to be cut short or to be something else, for which `accept` raises RingcastError.
        """
        for attempt in range(self.retries + 1):
            time.sleep(self.backoff * (2**attempt - 1))
            with self._request(path) as response:
                if response.status_code == HTTPStatus.NOT_FOUND:
                    return None
                try:
                    return accept(response.content)
                except (RingcastError, requests.RequestException) as error:
                    cause = str(error)
                    log.warning("%s%s: %s", self.address, path, cause)
        raise self.outage(path, cause)

    def listing(self, pattern: str) -> Listing | None:
        """Fetch the listing of the file's folder, once. None if there is no such folder."""
        folder, name = pattern.rsplit("/", 1)
        if folder not in self.listings:
            try:
                self.listings[folder] = self.fetch(
                    f"{folder}/", partial(read_listing, pattern=name)
                )
                if self.listings[folder] is None:
                    self.confirm_present()
            except Outage as outage:
                self.listings[folder] = outage
        answer = self.listings[folder]
        if isinstance(answer, Outage):
            raise answer
        if answer and (flaw := answer.flaw(name)):
            raise self.outage(f"{folder}/", flaw)
        return answer

    def confirm_present(self) -> None:
        """Check the address, since a wrong one answers 404 to everything, as gaps do."""
        if not self.is_confirmed and self.fetch("", bytes) is None:
            raise self.outage("", "there is no such folder")
        self.is_confirmed = True

    def outage(self, path: str, cause: str) -> Outage:
        return Outage(
            f"The archive '{self.name}' did not deliver {self.address}{path}: {cause}\n"
            "Run the same command again later; finished downloads are kept. Without a network, "
            "use a copy of the archives with `--config mirror=DIR_OR_URL`, or try `./run demo`."
        )

    def _request(self, path: str) -> requests.Response:
        url = self.address + path
        try:
            response = self.session.get(url, timeout=self.timeout, stream=True)
            if response.status_code != HTTPStatus.NOT_FOUND:
                response.raise_for_status()
        except requests.RequestException as error:
            self.failures_in_a_row += 1
            reason = getattr(error.args[0], "reason", error)
            outage = self.outage(path, str(reason))
            outage.status = getattr(error.response, "status_code", None)
            raise outage from error
        self.failures_in_a_row = 0
        return response


class FolderAdapter(BaseAdapter):
    """An adapter that serves file:// as a web server would, so a folder needs no other code."""

    def send(self, request: Any, *args: Any, **kwargs: Any) -> requests.Response:
        path = local_path(request.url)
        assert path
        response = requests.Response()
        response.status_code = HTTPStatus.OK
        if path.is_dir():
            links = "".join(f'<a href="{quote(entry.name)}"></a>' for entry in path.iterdir())
            content = f"<html>Index of folder{links}</html>".encode()
        elif path.exists():
            content = path.read_bytes()
        else:
            response.status_code = HTTPStatus.NOT_FOUND
            content = b""
        response.raw = io.BytesIO(content)
        return response

    def close(self) -> None:
        """Do nothing, since there is no connection to close."""
