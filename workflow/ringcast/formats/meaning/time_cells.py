"""A column of dates, of times of day or of counted times, as UTC."""

import re
import warnings

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.tseries.api import guess_datetime_format

from ringcast.formats.cells import as_text, cast, coerced, factorized, is_number
from ringcast.formats.dates import AmbiguousDate, day_comes_first, parse_time
from ringcast.formats.hints import Hints
from ringcast.formats.meaning.time_labels import stated
from ringcast.formats.sheet import Column, Sheet

CHECKED_ROWS = 20
COMPACT_DATE = r"(19|20)\d{6}(\d{4}|\d{6})?"
CLOCK = (
    r"^(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d*)?))?)? ?(?P<half>[ap]m)?"
    r" ?(?:z|utc?|gmt|(?P<sign>[-+])(?P<zone_hour>\d\d):?(?P<zone_minute>\d\d)?)?$"
)
SECONDS_IN = {"day": 86400, "hour": 3600, "min": 60, "sec": 1, "milli": 1e-3, "ms": 1e-3, "s": 1}
COUNTED_SINCE = re.compile(rf"\b({'|'.join(SECONDS_IN)})[a-z]* since (\d{{4}}[-\d t:]*)")
PLAINLY_UNIX = (1e9, 1.95e9)  # fewer may be seconds since 2000, and more may be YYYYMMDDHH
DAY_OF_1970 = {"mjd": 40587, "jd": 2440587.5}  # as a modified and as a plain Julian date


def read_stamps(sheet: Sheet, column: Column, hints: Hints) -> pd.Series:
    """Parse dates, with or without a time of day. An empty cell becomes NaT."""
    cells = column.cells
    if pd.api.types.is_datetime64_any_dtype(cells):
        return pd.to_datetime(cells, utc=True).dt.tz_localize(None)
    plain = _plain_iso(cells)
    if len(plain) == len(cells):
        return plain
    if len(plain):
        rest = as_text(cells.iloc[len(plain) :])
        return pd.concat([plain, _from_text(sheet, column, rest, hints)])
    if (times := _counted(column)) is not None:
        return times
    text = as_text(cells).str.replace(r"^(\d{8,14})\.0$", r"\1", regex=True)
    if "yyyymmddhh" in stated(column):
        text = text.str.replace(r"^(\d{10})$", r"\g<1>00", regex=True)
    return _from_text(sheet, column, text, hints)


def read_clock(sheet: Sheet, column: Column) -> pd.Series:
    """Parse times of day into seconds since midnight UTC."""
    text = _with_colons(column, as_text(column.cells).str.lower())
    positions, distinct = factorized(text)
    decimal_hours = coerced(distinct)
    decimal_hours = decimal_hours.where(decimal_hours.between(0, 24))
    seconds = _clock_seconds(distinct).fillna((3600 * decimal_hours).round())
    seconds = pd.Series(seconds.to_numpy()[positions], text.index)
    wrong = column.cells[seconds.isna()]
    if len(wrong):
        cause = f"'{wrong.iloc[0]}' under '{column.label}' is not a time of day; write HH:MM"
        raise sheet.error(cause, wrong.index[0])
    return seconds


def is_counted(column: Column) -> bool:
    """Whether the label says that the numbers count time from an epoch, and in what unit."""
    return bool(COUNTED_SINCE.search(stated(column)) or _count_kind(column))


def _plain_iso(cells: pd.Series) -> pd.Series:
    """Convert the cells quickly, for as long as they are in plain ISO 8601."""
    if cells.dtype != pd.ArrowDtype(pa.string()):
        return pd.Series([], dtype="datetime64[us]")
    without_zone = cast(cells, pa.timestamp("us"))
    return without_zone if len(without_zone) else cast(cells, pa.timestamp("us", "UTC"))


def _count_kind(column: Column) -> str | None:
    kind = re.search(r"\b(unix|posix|mjd|jd)", stated(column))
    if re.fullmatch(r"epochs? ?", stated(column)):
        return "unix" if coerced(column.cells.head(1)).between(*PLAINLY_UNIX).any() else None
    return kind[1] if kind else None


def _counted(column: Column) -> pd.Series | None:
    """Convert counted times, such as Unix times, Julian dates and "hours since 2015-03-17"."""
    if not is_counted(column):
        return None
    counts = coerced(column.cells)
    if counts.isna().all():
        return None
    origin = pd.Timestamp("1970-01-01")
    if since := COUNTED_SINCE.search(stated(column)):
        origin = pd.to_datetime(since[2].strip().upper(), errors="coerce")
        if pd.isna(origin):
            return None
        seconds = counts * SECONDS_IN[since[1]]
    elif (kind := _count_kind(column)) in DAY_OF_1970:
        seconds = ((counts - DAY_OF_1970[kind]) * SECONDS_IN["day"]).round()
    else:
        in_milliseconds = re.search(r"\b(ms|milli)", stated(column))
        seconds = counts / 1000 if in_milliseconds else counts
    return origin + as_duration(seconds)


def as_duration(seconds: pd.Series) -> pd.Series:
    """Convert seconds to durations, to the millisecond. Those beyond any calendar become NaT."""
    milliseconds = (seconds.where(seconds.abs() < 1e11) * 1000).round()
    return pd.Series(milliseconds.to_numpy(float).astype("timedelta64[ms]"), seconds.index)


def _from_text(sheet: Sheet, column: Column, text: pd.Series, hints: Hints) -> pd.Series:
    iso = text.where(text.str.match(r"\d{4}-\d\d-\d\d"))
    times = _as_utc(iso, "ISO8601")
    rest = text[times.isna() & text.notna()]
    if rest.empty:
        return times
    day_first = _day_first(sheet, column, rest, hints)

    def parse(line: int) -> pd.Timestamp:
        try:
            return pd.Timestamp(_parse_cell(rest[line], day_first))
        except AmbiguousDate as error:
            cause = f"{error}, or say which with {hints.how_to_order_dates()}"
            raise sheet.error(cause, line) from None
        except ValueError as error:
            raise sheet.error(str(error), line) from None

    # One format for all rows is fast. It is trusted only if it agrees with the careful parser.
    checked = rest.index[np.linspace(0, len(rest) - 1, CHECKED_ROWS, dtype=int)]
    expected = {line: parse(line) for line in checked}
    guessed = _in_first_format(rest, bool(day_first))
    if all(guessed[line] == time for line, time in expected.items()):
        times[rest.index] = guessed
    left = rest.index[times[rest.index].isna()]
    times[left] = np.array([parse(line) for line in left], "datetime64[us]")
    return times


def _day_first(sheet: Sheet, column: Column, text: pd.Series, hints: Hints) -> bool | None:
    """Decide whether the day comes first, from the label, the user, or the dates themselves."""
    if order := re.search(r"(?<![a-z])(dd[-/. ]?mm|mm[-/. ]?dd)[-/. ]?yy", stated(column)):
        return order[1].startswith("dd")
    if hints.day_first is not None:
        return hints.day_first
    first = text.iloc[0]
    if re.match(r"\d\d-(0\d|1[0-2])-\d\d(?!\d)", first):
        cause = f"'{first}' could start or end with the year; write YYYY-MM-DD"
        advice = f"If it ends with it, say what comes first with {hints.how_to_order_dates()}"
        raise sheet.error(f"{cause}. {advice}", text.index[0])
    return day_comes_first(text.str.slice(0, 10).unique())


def _parse_cell(text: str, day_first: bool | None) -> object:
    if is_number(text) and " " not in text and not re.fullmatch(COMPACT_DATE, text):
        raise ValueError(
            f"'{text}' is a number that could be several kinds of time; write YYYY-MM-DD HH:MM, "
            "or label the column as unix, mjd or, for example, 'time (hours since 2015-03-17)'"
        )
    return parse_time(text, day_first)


def _in_first_format(text: pd.Series, day_first: bool) -> pd.Series:
    first = text.iloc[0]
    with warnings.catch_warnings(action="ignore"):
        pattern = guess_datetime_format(first, dayfirst=day_first and not first[:4].isdigit())
    return _as_utc(text, pattern or "%Y")


def _as_utc(text: pd.Series, pattern: str) -> pd.Series:
    times = pd.to_datetime(text, format=pattern, utc=True, errors="coerce")
    return times.dt.tz_localize(None).dt.as_unit("us")


def _with_colons(column: Column, text: pd.Series) -> pd.Series:
    """Rewrite 0130 as 01:30, if the label or the leading zeros show that it is a time of day."""
    digits = text.str.removesuffix(".0")
    if not digits.dropna().str.isdigit().all():
        return text
    form = re.search(r"hhmm(ss)?", stated(column))
    width = len(form[0]) if form else digits.str.len().min()
    if width not in (4, 6):
        return text
    digits = digits.str.zfill(int(width))
    return digits.str.replace(r"(\d\d)", r":\1", regex=True).str.removeprefix(":")


def _clock_seconds(text: pd.Series) -> pd.Series:
    """Convert times such as 13:05, 1:05:30 pm or 15:05+02:00 to seconds. Others become NaN."""
    parts = text.str.extract(CLOCK)
    hour = coerced(parts["hour"])
    minute = coerced(parts["minute"]).fillna(0)
    second = coerced(parts["second"]).fillna(0)
    is_valid = (hour <= 24) & (minute < 60) & (second < 61)
    hour = hour.where(parts["half"].isna(), hour % 12 + 12 * (parts["half"] == "pm"))
    zone = 3600 * coerced(parts["zone_hour"]).fillna(0)
    zone += 60 * coerced(parts["zone_minute"]).fillna(0)
    zone = zone.where(parts["sign"] != "-", -zone)
    return (3600 * hour + 60 * minute + second - zone).where(is_valid)
