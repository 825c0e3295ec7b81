"""The indices as the World Data Center in Kyoto gives them: IAGA-2002, and its own WDC format."""

import re

import numpy as np
import pandas as pd

from ringcast.formats.sheet import Column, Sheet
from ringcast.formats.sheets.body import Layout, read_body, start_of_line
from ringcast.formats.sheets.table import head_lines

IAGA_HEADER = re.compile(r"\s*DATE\s+TIME\s+DOY\s[^|]*\|\s*$")
WDC_DAY = re.compile(
    r"DST(?P<year>[ \d]\d)(?P<month>[ \d]\d).(?P<day>[ \d]\d)...[ \d](?P<century>[ \d]{2})"
    r"(?P<base>[- \d]{4})(?P<hours>(?:[- \d]{4}){24})"
)
WDC_WIDTH = 4
WDC_FILL = 9999
FIRST_YEAR = 57  # of Dst, in the twentieth century


def is_iaga(head: bytes) -> bool:
    return b"DOY" in head and any(IAGA_HEADER.match(line.text) for line in head_lines(head))


def is_wdc(head: bytes) -> bool:
    return bool(re.search(rb"(?m)^\s*DST[ \d]\d[ \d]\d\D", head))


def read_iaga(source: str, content: bytes) -> list[Sheet]:
    """Header lines that end in a bar, then a date, a time, a day of the year and the values."""
    header = next(line for line in head_lines(content) if IAGA_HEADER.match(line.text))
    labels = header.text.replace("|", " ").split()
    sheet = Sheet(source, "IAGA-2002", [])
    if content.count(b"DATE ") > 1:  # files that were joined: the later headers are no rows
        content = re.sub(rb"(?m)^ (?=.*\|\s*$)", b"#", content)
    start = start_of_line(content, header.number)
    for line in read_body(sheet, content, start, header.number + 1, Layout(labels)):
        if IAGA_HEADER.match(line.text) and line.text.split() != header.text.split():
            raise sheet.error("here other indices begin. Put them in their own file", line.number)
    return [sheet]


def read_wdc(source: str, content: bytes) -> list[Sheet]:
    """A line a day: a base in hundreds of nT, then 24 hourly values, four characters each."""
    sheet = Sheet(source, "Kyoto WDC", [])
    times = []
    values = []
    lines = []
    for number, line in enumerate(content.decode(errors="replace").split("\n"), start=1):
        if not line.lstrip().startswith("DST"):
            continue
        try:
            midnight, dst = _day(line.lstrip())
        except ValueError:
            raise sheet.error("this is not a whole day in WDC format", number) from None
        times += [midnight + np.timedelta64(hour, "h") for hour in range(24)]
        values += dst
        lines += [number] * 24
    sheet.time = Column("date and hour", pd.Series(np.array(times, "datetime64[s]"), lines))
    sheet.columns = [Column("DST", pd.Series(values, lines, dtype=float))]
    return [sheet]


def _day(line: str) -> tuple[np.datetime64, list[float]]:
    day = WDC_DAY.match(line)
    if not day:
        raise ValueError
    year = int(day["year"])
    century = int(day["century"].strip() or (19 if year >= FIRST_YEAR else 20))
    midnight = np.datetime64(f"{century:02}{year:02}-{int(day['month']):02}-{int(day['day']):02}")
    base = 100 * int(day["base"].strip() or 0)
    hours = map(int, re.findall(f".{{{WDC_WIDTH}}}", day["hours"]))
    return midnight, [np.nan if value == WDC_FILL else base + value for value in hours]
