"""What a user asks of `forecast`, checked."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from numbers import Real
from typing import Any

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.feed.known import OLDEST_INDEX
from ringcast.formats.dates import parse_period, parse_time

MOST_DELAY_MINUTES = OLDEST_INDEX // timedelta(minutes=1)


@dataclass(frozen=True)
class Request:
    """The options of a forecast. None leaves a choice to the data or to the model."""

    at: pd.Timestamp | None = None  # the issue time, or the last of a replay or a history
    since: pd.Timestamp | None = None  # the first of those
    is_period: bool = False  # if so, `at` only ends it, and may lie after the data
    history: bool = False
    replay: bool = False
    live: bool = False
    index_delay_minutes: float | None = None
    threshold: float | None = None
    now: pd.Timestamp | None = None  # of a live feed, in place of this machine's clock

    @property
    def is_hindcast(self) -> bool:
        """Whether the issue times are in the past. Otherwise all that the data hold is known."""
        return self.at is not None or self.replay

    @property
    def issue_span(self) -> tuple[pd.Timestamp, pd.Timestamp] | None:
        """The first and the last issue time. None if the data must decide either."""
        if self.at is None or ((self.replay or self.history) and self.since is None):
            return None
        return self.since or self.at, self.at

    def __post_init__(self) -> None:
        delay = self.index_delay_minutes
        if self.history and self.replay:
            raise RingcastError("Choose either the history or a replay.")
        if delay is not None and not (is_number(delay) and 0 <= delay <= MOST_DELAY_MINUTES):
            raise RingcastError(
                f"The index's delay must be from 0 to {MOST_DELAY_MINUTES} minutes, not {delay!r}."
            )
        if delay is not None and self.history:
            raise RingcastError("`history` has no publishing delay. To set one, use `replay`.")


def parse_request(
    at: str | datetime | None,
    start: str | datetime | None,
    end: str | datetime | None,
    day_first: bool | None,
    **options: Any,
) -> Request:
    """Build a request from times as a user gives them. A period is a replay, unless a history."""
    last = parse_issue_time(at, day_first)
    if start is None and end is None:
        return Request(last, **options)
    if last is not None and end is not None:
        raise RingcastError("Give either the issue time or the end of a period, not both.")
    period = parse_period(start, end or last, day_first)
    first = period.start and pd.Timestamp(period.start).as_unit("ns")
    last = period.stop and pd.Timestamp(period.stop).as_unit("ns")
    if not options.get("history"):
        options["replay"] = True
    return Request(last, first, is_period=True, **options)


def parse_issue_time(at: str | datetime | None, day_first: bool | None) -> pd.Timestamp | None:
    if at is None:
        return None
    try:
        return pd.Timestamp(parse_time(str(at), day_first)).as_unit("ns")
    except ValueError as error:
        raise RingcastError(f"The time to forecast from: {error}.") from None


def utc_now() -> pd.Timestamp:
    """Read this machine's clock in UTC, without a time zone, like every time in ringcast."""
    return pd.Timestamp.now("UTC").tz_localize(None)


def is_number(value: object) -> bool:
    return isinstance(value, Real) and math.isfinite(value)
