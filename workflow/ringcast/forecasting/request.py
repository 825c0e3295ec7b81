"""What a user asks of `forecast`, checked."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from numbers import Real

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.feed.known import OLDEST_INDEX
from ringcast.formats.dates import parse_time

MOST_DELAY_MINUTES = OLDEST_INDEX // timedelta(minutes=1)


@dataclass(frozen=True)
class Request:
    """The options of a forecast. None leaves a choice to the data or to the model."""

    at: pd.Timestamp | None = None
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

    def __post_init__(self) -> None:
        delay = self.index_delay_minutes
        if self.history and self.replay:
            raise RingcastError("Choose either the history or a replay.")
        if delay is not None and not (is_number(delay) and 0 <= delay <= MOST_DELAY_MINUTES):
            raise RingcastError(
                f"The index's delay must be from 0 to {MOST_DELAY_MINUTES} minutes, not {delay!r}."
            )
        if delay is not None and self.history:
            raise RingcastError("A history has no delay of the index. For one, ask for a replay.")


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
