"""DONKI, which answers queries by date. A mirror has each month's answer as a file instead."""

import calendar
import re
import time
from collections.abc import Callable
from datetime import date
from functools import cached_property
from typing import TypeVar

from ringcast.downloads.addresses import DONKI
from ringcast.downloads.listing import Listing
from ringcast.downloads.transport import Archive, Outage

T = TypeVar("T")
CATALOGUE = "M2M_CATALOG"  # the forecasters' own
MONTH = re.compile(r"CME/(\d{4})-(\d\d)\.json")


def query(first: date, last: date) -> str:
    """Build the query for the CMEs of these days, which may span 60 days at most."""
    return f"CME?startDate={first}&endDate={last}&catalog={CATALOGUE}"


class Donki(Archive):
    """DONKI as an archive. A month's file is requested as a query, unless from a mirror."""

    def __init__(self, name: str, address: str, retries: int, backoff: float, timeout: float):
        super().__init__(name, address.rstrip("/").removesuffix("/CME"), retries, backoff, timeout)

    @cached_property
    def is_mirror(self) -> bool:
        """Whether the address lists monthly files, which the service itself does not."""
        if self.address == DONKI:
            return False
        try:
            with self._request("CME/") as response:
                return Listing(response.content).has_any_like("2000-01.json")
        except Outage as outage:
            if outage.status is None:
                raise
            return False

    def fetch(self, path: str, accept: Callable[[bytes], T]) -> T | None:
        month = MONTH.fullmatch(path)
        if not month or self.is_mirror:
            return super().fetch(path, accept)
        first = date(int(month[1]), int(month[2]), 1)
        last = first.replace(day=calendar.monthrange(first.year, first.month)[1])
        time.sleep(self.backoff)  # its clients leave a second between requests
        answer = super().fetch(query(first, last), accept)
        if answer is None:  # a month without CMEs is an empty answer, never this
            raise self.outage(query(first, last), "not found")
        return answer
