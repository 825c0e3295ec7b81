"""A named stretch of time: a storm, a year or a range of dates."""

from datetime import date, datetime, time, timedelta
from typing import NamedTuple, Self


class Window(NamedTuple):
    """A time interval that includes both ends. `storm` is None outside storm studies."""

    start: datetime
    end: datetime
    storm: str | None = None
    role: str | None = None

    def widened(self, before: timedelta, after: timedelta) -> Self:
        return self._replace(start=self.start - before, end=self.end + after)


def whole_days(first: date, last: date) -> Window:
    """The window from the first day's midnight to the last second of the last day."""
    return Window(datetime.combine(first, time.min), datetime.combine(last, time(23, 59, 59)))


def whole_year(year: int) -> Window:
    return whole_days(date(year, 1, 1), date(year, 12, 31))
