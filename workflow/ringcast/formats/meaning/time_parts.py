"""A time that is spread over columns: year, month, day, hour and so on."""

import calendar

import numpy as np
import pandas as pd

from ringcast.formats.cells import as_text, to_numbers
from ringcast.formats.meaning.time_cells import as_duration
from ringcast.formats.sheet import Column, Sheet

FIRST_YEAR = 1957  # of Dst
RANGES = {
    "year": (1900, 2200),
    "month": (1, 12),
    "day": (1, 31),
    "doy": (1, 366.9999999),
    "hour": (0, 24),
    "minute": (0, 59.9999999),
    "second": (0, 61),
    "millisecond": (0, 999.9999),
}
SECONDS_IN = {"hour": 3600, "minute": 60, "second": 1, "millisecond": 1e-3}
MONTHS = {name.lower(): str(number) for number, name in enumerate(calendar.month_abbr) if name}

Parts = dict[str, Column]


def read_dates(sheet: Sheet, parts: Parts) -> pd.Series:
    """Build dates from `year` with `month` and `day`, or with `doy`, which may have a fraction."""
    year = np.floor(_numbers(sheet, parts, "year"))
    if "month" in parts and "day" in parts:
        month = _numbers(sheet, parts, "month")
        day = _numbers(sheet, parts, "day")
        period = "datetime64[M]"
        first_day = ((year - 1970) * 12 + month - 1).to_numpy(int).astype(period)
    else:
        day = _numbers(sheet, parts, "doy")
        period = "datetime64[Y]"
        first_day = (year - 1970).to_numpy(int).astype(period)
    if "hour" in parts:  # a fraction of the day would count the hours twice
        day = np.floor(day)
    dates = first_day.astype("datetime64[ms]") + as_duration(((day - 1) * 86400).round())
    beyond = day[dates.to_numpy().astype(period) != first_day]
    if len(beyond):
        raise sheet.error(f"that month or year has no day {beyond.iloc[0]:g}", beyond.index[0])
    return dates


def read_seconds(sheet: Sheet, parts: Parts, names: list[str]) -> pd.Series:
    """The sum of these parts of the day, in seconds."""
    total = 0
    for name in names:
        values = _numbers(sheet, parts, name)
        if name != names[-1]:  # its fraction is in the finer parts
            values = np.floor(values)
        seconds = values * SECONDS_IN[name]
        total += seconds.round() if name in ("hour", "minute") else seconds
    return total


def _numbers(sheet: Sheet, parts: Parts, name: str) -> pd.Series:
    column = _with_months_numbered(parts[name]) if name == "month" else parts[name]
    values = to_numbers(sheet, column)
    if name == "year" and values.max() < 100:
        values = values + np.where(values >= FIRST_YEAR % 100, 1900, 2000)
    wrong = values[~values.between(*RANGES[name])]
    if len(wrong):
        value = "an empty cell" if pd.isna(wrong.iloc[0]) else f"{wrong.iloc[0]:g}"
        cause = f"{value} under '{column.label}' is not a possible {name}"
        raise sheet.error(cause, wrong.index[0])
    return values


def _with_months_numbered(column: Column) -> Column:
    if not as_text(column.cells.head(1)).str.isalpha().any():
        return column
    text = as_text(column.cells)
    return Column(column.label, text.str.lower().str.slice(0, 3).map(MONTHS).fillna(text))
