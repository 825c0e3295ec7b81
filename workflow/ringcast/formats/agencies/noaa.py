"""NOAA SWPC: the lists of ACE's real-time wind, its plot's download, and the live feed."""

import json
import re
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.agencies.json_tables import table_of
from ringcast.formats.hints import Hints
from ringcast.formats.meaning.interpret import interpret
from ringcast.formats.meaning.status import TRUE
from ringcast.formats.places import place_of
from ringcast.formats.reading import Reading
from ringcast.formats.sheet import Sheet
from ringcast.formats.sheets.body import Layout, read_body, start_of_line
from ringcast.formats.sheets.header import Recogniser
from ringcast.formats.sheets.objects import from_frame
from ringcast.formats.sheets.table import head_lines, read_table
from ringcast.formats.text import as_utf8

LIST_HEADER = re.compile(r"#\s*YR MO DA\s+HHMM\s+Day\s+Day\s+S\s")
LIST_START = ["YR", "MO", "DA", "HHMM", "Modified Julian Day", "Seconds of the Day", "S"]
STATUS = "0 = nominal, 1 to 8 = bad, 9 = no data"
NO_MEASUREMENTS = ["time_tag", "propagated_time_tag", "active", "source"]
STRAY = timedelta(days=40)  # from the middle of an answer


def is_list(head: bytes) -> bool:
    return b"YR MO DA" in head and any(LIST_HEADER.match(line.text) for line in head_lines(head))


def is_plot_download(head: bytes) -> bool:
    return bool(re.search(rb"Timestamp\W+Source\W+\w+-med", head))


def read_list(source: str, content: bytes) -> list[Sheet]:
    """Several days may be joined in one file, each with its comments."""
    lines = head_lines(content)
    header = next(line for line in lines if LIST_HEADER.match(line.text))
    labels = LIST_START + header.bare.split()[len(LIST_START) :]
    remarks = [line.bare for line in lines if line.number < header.number]
    origins = [remark for remark in remarks if remark.startswith("Source:")]
    wind_at = place_of(origins[0]) if origins else "l1"  # STEREO's lists have the same form
    sheet = Sheet(source, "NOAA real-time list", [], remarks, wind_at=wind_at)

    content = content.replace(b"\n:", b"\n#")  # each day starts with lines such as ":Created:"
    start = start_of_line(content, header.number)
    for line in read_body(sheet, content, start, header.number + 1, Layout(labels)):
        if LIST_HEADER.match(line.text) and line.text.split() != header.text.split():
            raise sheet.error("here another list begins. Put it in its own file", line.number)
    sheet.columns[labels.index("S")].description = STATUS
    return [sheet]


def read_plot_download(source: str, content: bytes, recognise: Recogniser) -> list[Sheet]:
    """Each quantity's median is the measurement. The field is in GSM, which the file omits."""
    sheet = Sheet(source, "NOAA plot download", [], frame="GSM", wind_at="l1")
    return [sheet] if read_table(sheet, content, recognise) else []


class Answer(NamedTuple):
    reading: Reading  # one row a time
    spacecraft: pd.Series  # by time; empty if the answer names none


def read_feed(source: str, content: bytes) -> Answer:
    """The active spacecraft's rows. A bad cell stays in the feed for a day, so it is only a gap."""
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
