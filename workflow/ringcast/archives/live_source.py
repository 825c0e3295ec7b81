"""A live service, whose answers must come whole, soon, and in a sane size."""

import threading
import time
from concurrent.futures import Future
from http import HTTPStatus
from importlib.metadata import version
from typing import NamedTuple

import requests
from urllib3.exceptions import HTTPError

from ringcast.archives.transport import Archive

DEADLINE_SECONDS = 12  # for a whole request, from the name's lookup to the last byte
MOST_BYTES = 30_000_000  # after decompression; NOAA's largest file has 3 MB
PIECE_BYTES = 100_000


class Answer(NamedTuple):
    status: int
    headers: requests.structures.CaseInsensitiveDict[str]
    content: bytes


class LiveSource(Archive):
    """It never retries, and never waits for a `Retry-After`."""

    def __init__(self, name: str, address: str, deadline: float = DEADLINE_SECONDS):
        super().__init__(name, address, retries=0, backoff=0, timeout=deadline)
        self.session.headers["User-Agent"] = f"ringcast/{version('ringcast')}"
        for scheme in ("http://", "https://"):
            self.session.mount(scheme, requests.adapters.HTTPAdapter())

    def get(self, path: str, headers: dict[str, str] | None = None) -> Answer:
        """Raises `Outage`, unless the status is 200 or 304.

        A timeout bounds only each wait for a byte. So the request runs in a thread, which is left
        behind at the deadline.
        """
        future: Future[Answer] = Future()
        deadline = time.monotonic() + self.timeout

        def ask() -> None:
            try:
                future.set_result(self._whole_answer(path, headers, deadline))
            except Exception as error:  # for the thread that waits
                future.set_exception(error)

        threading.Thread(target=ask, daemon=True).start()
        try:
            answer = future.result(self.timeout)
        except (TimeoutError, requests.Timeout):
            raise self.outage(path, f"no whole answer came within {self.timeout:g} s") from None
        except (requests.RequestException, ValueError) as error:
            raise self.outage(path, "it cannot be reached") from error
        except (HTTPError, OSError) as error:
            raise self.outage(path, "the answer was cut short") from error
        if answer.status not in (HTTPStatus.OK, HTTPStatus.NOT_MODIFIED):
            outage = self.outage(path, f"it answered with status {answer.status}")
            outage.status = answer.status
            raise outage
        return answer

    def _whole_answer(self, path: str, headers: dict[str, str] | None, deadline: float) -> Answer:
        url = self.address + path
        with self.session.get(url, headers=headers, timeout=self.timeout, stream=True) as response:
            if url.startswith("file:"):
                return Answer(response.status_code, response.headers, response.content)
            content = bytearray()
            while piece := response.raw.read1(PIECE_BYTES, decode_content=True):
                content += piece
                if len(content) > MOST_BYTES:
                    raise self.outage(path, f"the answer is over {MOST_BYTES / 1e6:g} MB")
                if time.monotonic() > deadline:
                    raise TimeoutError
            return Answer(response.status_code, response.headers, bytes(content))
