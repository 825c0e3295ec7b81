"""An answer of NOAA's live feed. A bad row stays in it for a day, and must cost only that row."""

import json
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.agencies.json_tables import table_of
from ringcast.formats.hints import Hints
from ringcast.formats.meaning.interpret import interpret
from ringcast.formats.meaning.status import TRUE
from ringcast.formats.reading import Reading
from ringcast.formats.sheets.objects import from_frame
from ringcast.formats.text import as_utf8

NO_MEASUREMENTS = ["time_tag", "propagated_time_tag", "active", "source"]
STRAY = timedelta(days=40)  # from the middle of an answer


class Answer(NamedTuple):
    reading: Reading  # one row a time
    spacecraft: pd.Series  # by time; empty if the answer names none


def read_feed(source: str, content: bytes) -> Answer:
    """The active spacecraft's rows. A cell that is no number is a gap."""
    try:
        rows = _by_time(table_of(json.loads(as_utf8(content))))
        cells = rows.drop(columns=NO_MEASUREMENTS, errors="ignore")
        numbers = cells.apply(pd.to_numeric, errors="coerce")
    except (ValueError, TypeError, RecursionError, OverflowError) as error:
        raise RingcastError(f"{source} is not whole JSON with rows of data ({error}).") from error
    sheet = from_frame(source, "NOAA JSON", numbers)
    sheet.frame = "GSM"
    sheet.wind_at = "l1"
    # The feed always has columns that we do not use, which need no remark.
    reading = replace(interpret(sheet, Hints()), notes=[], uses=[])
    names = rows["source"] if "source" in rows else pd.Series(index=rows.index)
    return Answer(reading, names.dropna().astype(str))


def _by_time(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows that are active and have a time, in order."""
    if "time_tag" not in rows:
        raise ValueError("it has no time_tag")
    if "active" in rows:
        rows = rows[rows["active"].astype(str).str.lower().isin(TRUE)]
    stamps = pd.to_datetime(
        rows["time_tag"].astype(str), format="ISO8601", utc=True, errors="coerce"
    )
    times = stamps.dt.tz_localize(None)
    is_dated = (times - times.median()).abs() < STRAY
    if not is_dated.any():
        raise ValueError("no active row has a time")
    rows = rows.set_axis(pd.DatetimeIndex(times))[is_dated.to_numpy()]
    # At a change of spacecraft both can be active. The choice must not depend on the rows' order.
    if "source" in rows:
        rows = rows.sort_values("source", key=lambda names: names.astype(str), kind="stable")
    return rows[~rows.index.duplicated()].sort_index()
