"""Whole columns of text to numbers and times. The index of each column is its line numbers."""

import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from ringcast.errors import RingcastError
from ringcast.formats.text import day_comes_first, parse_time

MISSING = [
    "",
    "nan",
    "-nan",
    "na",
    "n/a",
    "#n/a",
    "<na>",
    "null",
    "none",
    "missing",
    "-",
    "--",
    "---",
    "–",
    "—",
    "?",
    ".",
]
TIME_NAMES = [
    "time",
    "time_tag",
    "datetime",
    "date_time",
    "timestamp",
    "time_stamp",
    "epoch",
    "utc",
    "ut",
    "date",
]
PART_NAMES = {
    "yyyy": "year",
    "yr": "year",
    "day_of_year": "doy",
    "hr": "hour",
    "mn": "minute",
    "min": "minute",
    "sec": "second",
}
PART_RANGES = {
    "year": (1900, 2200),
    "month": (1, 12),
    "day": (1, 31),
    "doy": (1, 366),
    "hour": (0, 24),
    "minute": (0, 59),
    "second": (0, 60),
}


def to_numbers(path: Path, label: str, cells: pd.Series, large: bool = False) -> pd.Series:
    """In a column of `large` numbers, 146,775 has a thousands separator; elsewhere it is a
    decimal."""
    if pd.api.types.is_numeric_dtype(cells):
        return cells.astype(float)
    text = cells.astype("str").str.strip().str.lstrip("'").str.replace("−", "-")
    text = text.mask(text.str.lower().isin(MISSING)).str.replace(
        "(\\d)[ \xa0\u202f'’](\\d{3})", r"\1\2", regex=True
    )
    if text.str.contains(",", regex=False).any():
        commas = text[text.str.contains(",", regex=False)]
        if commas.str.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?").all() and (
            large or commas.str.contains(".", regex=False).any()
        ):
            text = text.str.replace(",", "")
        else:
            text[commas.index] = commas.str.replace(".", "").str.replace(",", ".")
    if large and text.dropna().str.fullmatch(r"\d{1,3}(\.\d{3})+").all():
        text = text.str.replace(".", "")
    numbers = pd.to_numeric(text, errors="coerce").astype(float)
    if len(wrong := cells[numbers.isna() & text.notna()]):
        raise RingcastError(
            f"{path}, line {wrong.index[0]}: '{str(wrong.iloc[0])[:40]}' under '{label}' is "
            "not a number."
        )
    return numbers


def time_columns(labels: list[str], mapping: dict[str, str]) -> dict[str, int]:
    """The positions of the columns that give the time; none if they are not all there."""
    own = {label.strip().lower() for label, name in mapping.items() if name == "time"}
    found: dict[str, int] = {}
    for n, label in enumerate(labels):
        if label.strip().lower() in own:
            return {"time": n}
        name = re.sub(r"[\W_]+", "_", label.lower()).strip("_")
        name = re.sub(r"^utc?_|_(utc?|gmt|z)$|_yyyy.*", "", name)
        found.setdefault(PART_NAMES.get(name, name), n)
    if (
        "year" in found
        and "hour" in found
        and {"doy", "day"} & set(found)
        and not set(TIME_NAMES[:-1]) & set(found)
    ):
        parts = {name: n for name, n in found.items() if name in PART_RANGES}
        return (
            parts
            if {"doy", "month"} & set(parts)
            else {"doy" if name == "day" else name: n for name, n in parts.items()}
        )
    if "date" in found and (
        clock := next((name for name in ("time", "utc", "ut", "hour") if name in found), None)
    ):
        return {"date": found["date"], "clock": found[clock]}
    return next(({"time": found[name]} for name in TIME_NAMES if name in found), {})


def to_times(path: Path, columns: dict[str, pd.Series], day_first: bool | None) -> pd.DatetimeIndex:
    """UTC, from the columns that `time_columns` chose."""
    if "year" in columns:
        times = _from_parts(path, columns)
    elif "clock" in columns:
        day, clock = (columns[name].astype("str").str.strip() for name in ("date", "clock"))
        clock = clock.str.replace(r"^(\d\d?)$", r"\1:00", regex=True)
        times = _from_text(
            path,
            clock.where(clock.str.contains(r"^\d+[-/.]\d+[-/.]\d"), day + " " + clock),
            day_first,
        )
    elif pd.api.types.is_datetime64_any_dtype(columns["time"]):
        times = pd.to_datetime(columns["time"], utc=True).dt.tz_localize(None)
    else:
        times = _from_text(
            path, columns["time"].astype("str").str.strip().str.lstrip("'"), day_first
        )
    if len(wrong := times[~times.dt.year.between(1957, pd.Timestamp.now().year + 1)]):
        what = "has no time" if pd.isna(wrong.iloc[0]) else f"has the stray date {wrong.iloc[0]}"
        raise RingcastError(f"{path}, line {wrong.index[0]}: the row {what}.")
    return pd.DatetimeIndex(times, name="time").as_unit("ns")


def _from_parts(path: Path, columns: dict[str, pd.Series]) -> pd.Series:
    parts = {name: to_numbers(path, name, cells) for name, cells in columns.items()}
    for name, values in parts.items():
        if len(wrong := values[~values.between(*PART_RANGES[name])]):
            raise RingcastError(
                f"{path}, line {wrong.index[0]}: {wrong.iloc[0]:g} is not a possible {name}."
            )
    calendar = (
        {"year": parts["year"], "month": 1, "day": 1}
        if "doy" in parts
        else {name: parts.get(name, 1) for name in ("year", "month", "day")}
    )
    seconds = (
        (parts.get("doy", 1) - 1) * 86400
        + parts["hour"] * 3600
        + parts.get("minute", 0) * 60
        + parts.get("second", 0)
    )
    return pd.to_datetime(pd.DataFrame(calendar), errors="coerce") + pd.to_timedelta(seconds, "s")


def _from_text(path: Path, text: pd.Series, day_first: bool | None) -> pd.Series:
    times = pd.Series(pd.NaT, text.index, "datetime64[us, UTC]")
    iso = text.str.match(r"\d{4}-\d\d-\d\d")
    times[iso] = pd.to_datetime(text[iso], format="ISO8601", utc=True, errors="coerce").dt.as_unit(
        "us"
    )
    rest = text[times.isna() & text.notna()]
    if day_first is None:
        day_first = day_comes_first(list(rest.str.slice(0, 10).unique()))

    def parse(line: int) -> pd.Timestamp:
        try:
            if re.fullmatch(r"[\d.,]+", rest[line]) and not re.fullmatch(
                r"(19|20)\d{6}(\d{4}|\d{6})?|\d+\.\d+\.\d+", rest[line]
            ):
                raise ValueError(
                    f"'{rest[line]}' is a number that could be several kinds of time; write "
                    "YYYY-MM-DD HH:MM"
                )
            return pd.Timestamp(parse_time(rest[line], day_first), tz="UTC")
        except ValueError as error:
            hint = ", or pass --day-first or --month-first" * ("day or the month" in str(error))
            raise RingcastError(f"{path}, line {line}: {error}{hint}.") from None

    if len(rest):
        # One format for all rows is fast. It is trusted only if it agrees with the careful parser.
        checks = {
            line: parse(line) for line in rest.index[np.linspace(0, len(rest) - 1, 20, dtype=int)]
        }
        with warnings.catch_warnings(action="ignore"):
            pattern = guess_datetime_format(
                rest.iloc[0], dayfirst=bool(day_first) and not rest.iloc[0][:4].isdigit()
            )
            guessed = pd.to_datetime(
                rest, format=pattern or "%Y", utc=True, errors="coerce"
            ).dt.as_unit("us")
        if all(guessed[line] == time for line, time in checks.items()):
            times[rest.index] = guessed
        for line in rest.index[times[rest.index].isna()]:
            times[line] = parse(line)
    return times.dt.tz_localize(None)
