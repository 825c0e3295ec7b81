"""One date or time, as people write it."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

from dateutil import parser

from ringcast.errors import RingcastError

ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
YEAR_LAST = re.compile(r"(?P<first>\d\d?)(?P<mark>[/.-])(?P<second>\d\d?)(?P=mark)\d\d")
DAY_OF_YEAR = re.compile(r"^(\d{4})[-/ .:](\d{3})(?:[T _/:-]+|$)")
END_OF_DAY = re.compile(r"(?<=[T ])24(?=:00(:00(\.0*)?)?(?![:.\d]))")
TIME_OF_DAY = re.compile(r"\d:\d|\dT\d")
LEAP_SECOND = re.compile(r"(?<=\d:59:)60(\.\d*)?")


class AmbiguousDate(ValueError):
    """A date such as 01/02/2003, when nothing says whether the day or the month comes first."""


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """Whether dates like 01/02/2003 start with the day; None if they do not show it."""
    dates = [date for text in texts if (date := YEAR_LAST.match(text))]
    day_first = any(int(date["first"]) > 12 or date["mark"] == "." for date in dates)
    month_first = any(int(date["second"]) > 12 for date in dates)
    return day_first if day_first != month_first else None


def parse_time(text: str, day_first: bool | None) -> datetime:
    """Parse a date, with any time and zone, into UTC. Raises ValueError with the cause."""
    starts_with_day = _starts_with_day(text, day_first)
    try:
        if ISO_DAY.fullmatch(text):  # as in a catalogue, which every run reads; dateutil is slow
            return datetime.fromisoformat(text)
        plain, ends_the_day = END_OF_DAY.subn("00", _for_dateutil(text))
        time = _whole_date(plain, starts_with_day) + timedelta(days=ends_the_day)
        return time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time
    except (ValueError, ArithmeticError):
        raise ValueError(
            f"'{text[:60]}' is not a date; write YYYY-MM-DD or YYYY-MM-DDTHH:MM"
        ) from None


def parse_period(first: object, last: object, day_first: bool | None = None) -> slice:
    """Parse the ends of a period, either of which may be None. A last day is included whole."""
    try:
        start, end = (
            None if each is None else parse_time(str(each), day_first) for each in (first, last)
        )
    except ValueError as error:
        raise RingcastError(f"The period: {error}.") from None
    if end and end.time() == datetime.min.time() and not TIME_OF_DAY.search(str(last)):
        end += timedelta(days=1, seconds=-1)
    if start and end and end < start:
        raise RingcastError(f"The period ends ({last}) before it starts ({first}).")
    return slice(start, end)


def _starts_with_day(text: str, day_first: bool | None) -> bool:
    date = YEAR_LAST.match(text)
    if not date:
        return False
    if day_first is None and int(date["first"]) != int(date["second"]):
        raise AmbiguousDate(f"'{text}' could start with the day or the month; write YYYY-MM-DD")
    month = int(date["second" if day_first else "first"])
    if month > 12:  # dateutil would swap the two without a word
        order = "day" if day_first else "month"
        raise ValueError(f"'{text}' is not a date with the {order} first")
    return bool(day_first)


def _for_dateutil(text: str) -> str:
    """Rewrite the forms that dateutil refuses or misreads."""
    if ordinal := DAY_OF_YEAR.match(text):
        day = datetime.strptime(f"{ordinal[1]} {ordinal[2]}", "%Y %j")
        if day.year != int(ordinal[1]):
            raise ValueError
        text = f"{day:%Y-%m-%d} {text[ordinal.end() :].removeprefix('Z')}"
    text = re.sub(r"(?<=\d)[_/](?=\d\d?:\d\d)", " ", text)
    text = re.sub(r"(UTC?|GMT) ?(?=[-+]\d)", "", text)  # dateutil takes UTC+2 as two hours behind
    return LEAP_SECOND.sub("59.999", text)


def _whole_date(text: str, day_first: bool) -> datetime:
    """Refuse a partial date. dateutil completes one from its default, so two defaults expose it."""
    time = parser.parse(text, dayfirst=day_first, default=datetime(2000, 1, 1), tzinfos=_zone)
    again = parser.parse(text, dayfirst=day_first, default=datetime(2004, 3, 3), tzinfos=_zone)
    if time != again:
        raise ValueError
    return time


def _zone(name: str | None, offset: int | None) -> int | None:
    if name and offset is None and name != "UT":
        raise ValueError  # names such as CST stand for several zones
    return offset
