"""Bytes from an archive, which may be a web server or a folder."""

import html
import io
import logging
import re
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote, unquote, urlparse
from urllib.request import url2pathname

import requests
from requests.adapters import BaseAdapter, HTTPAdapter
from urllib3 import Retry

from ringcast.errors import RingcastError

T = TypeVar("T")
log = logging.getLogger(__name__)


class Outage(RingcastError):
    """The archive could not say whether it has a file. Never a gap in the data."""


class Archive:
    """One archive behind one reused connection."""

    def __init__(self, name: str, address: str, retries: int, backoff: float, timeout: float):
        self.name, self.address = name, address.rstrip("/") + "/"
        self.retries, self.backoff, self.timeout = retries, backoff, timeout
        self.listings: dict[str, list[str] | None] = {}
        retry = Retry(
            total=retries, backoff_factor=backoff, status_forcelist=[429, *range(500, 600)]
        )
        self.session = requests.Session()
        self.session.mount("http://", HTTPAdapter(max_retries=retry))
        self.session.mount("https://", HTTPAdapter(max_retries=retry))
        self.session.mount("file://", FolderAdapter())

    def fetch(self, path: str, accept: Callable[[bytes], T]) -> T | None:
        """What `accept` makes of a file, or None if the archive does not have it.

        urllib3 retries failed requests. This loop retries the answers that began well and turned
        out to be cut short or to be something else, for which `accept` raises RingcastError.
        """
        for attempt in range(self.retries + 1):
            time.sleep(self.backoff * (2**attempt - 1))
            with self._request(path) as response:
                if response.status_code == 404:
                    return None
                try:
                    return accept(response.content)
                except (RingcastError, requests.RequestException) as error:
                    cause = str(error)
                    log.warning("%s%s: %s", self.address, path, cause)
        raise self.outage(path, cause)

    def listing(self, folder: str) -> list[str]:
        """The names in a folder; none if the archive does not have the folder."""
        if folder not in self.listings:
            self.listings[folder] = self.fetch(folder, _names_in_listing)
        if self.listings[folder] is None:
            self.confirm_present()
        return self.listings[folder] or []

    def confirm_present(self) -> None:
        """A wrong address answers 404 to fold_of_all_data, which must not pass for gaps."""
        if "" not in self.listings and self.fetch("", bytes) is None:
            raise self.outage("", "there is no such folder")
        self.listings.setdefault("", [])

    def outage(self, path: str, cause: str) -> Outage:
        return Outage(
            f"The archive '{self.name}' did not deliver {self.address}{path}: {cause}\n"
            "Run the same command again later; finished downloads are kept. Without a network, "
            "use a copy of the archives with `--config mirror=DIR_OR_URL`, or try `./run demo`."
        )

    def _request(self, path: str) -> requests.Response:
        try:
            response = self.session.get(self.address + path, timeout=self.timeout, stream=True)
            if response.status_code != 404:
                response.raise_for_status()
        except requests.RequestException as error:
            reason = getattr(error.args[0], "reason", error)
            raise self.outage(path, str(reason)) from error
        return response


def _names_in_listing(content: bytes) -> list[str]:
    page = content.decode(errors="replace")
    if not re.search(r"(index of|directory listing).*</html>", page, re.I | re.S):
        raise RingcastError("the answer is not a whole folder listing")
    links = re.findall(r"""href=["']([^"']+)""", page, re.I)
    return [unquote(html.unescape(link)).rsplit("/", 1)[-1] for link in links]


class FolderAdapter(BaseAdapter):
    """Answers file:// addresses as a web server would, so a folder takes the same code path."""

    def send(self, request: Any, *args: Any, **kwargs: Any) -> requests.Response:
        path = Path(url2pathname(urlparse(request.url).path))
        response = requests.Response()
        response.status_code, content = 200, b""
        if path.is_dir():
            links = "".join(f'<a href="{quote(entry.name)}"></a>' for entry in path.iterdir())
            content = f"<html>Index of folder{links}</html>".encode()
        elif path.exists():
            content = path.read_bytes()
        else:
            response.status_code = 404
        response.raw = io.BytesIO(content)
        return response

    def close(self) -> None:
        pass
