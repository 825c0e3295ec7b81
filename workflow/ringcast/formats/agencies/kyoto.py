"""The indices as the World Data Center in Kyoto gives them: IAGA-2002, WDC and a month's page."""

import re
from collections.abc import Callable
from datetime import datetime

import numpy as np
import pandas as pd

from ringcast.formats.cells import MONTH
from ringcast.formats.sheet import Column, Sheet
from ringcast.formats.sheets.body import Layout, read_joined

IAGA = re.compile(r"(?m)^[ \t]*DATE[ \t]+TIME[ \t]+DOY[ \t][^|\n]*\|[ \t]*$")
WDC_DST = re.compile(r"(?m)^[ \t]*DST[ \d]\d[ \d]\d\D")
WDC_SYMH = re.compile(r"(?m)^[ \t]*ASYSYM ")
PAGE = re.compile(r"(?m)^[ \t]*1([ \t]+\d\d?){22}[ \t]+24\s+DAY\b")

DST_DAY = re.compile(r"DST([ \d]\d)([ \d]\d)\D([ \d]\d)(?:..[X ]| X)[ \d](19|20|  )(.*)")
SYMH_HOUR = re.compile(r"ASYSYM \w{5}(\d{6})([DH])(\d\d)(ASY|SYM).{10}(.*)")
PAGE_MONTH = re.compile(rf"{MONTH}\s+(\d{{4}})$", re.IGNORECASE)
PAGE_DAY = re.compile(r"(\d\d?)\s+(-?\d.*)")
HOUR = 3600
MINUTE = 60
FILL = 9999  # and more nines in a wider field
FIRST_YEAR = 57  # of Dst, in the twentieth century

Record = tuple[datetime, np.ndarray]  # the first time, and the values from then on


def read_iaga(source: str, text: str) -> list[Sheet]:
    """Read IAGA-2002: header lines ending in a bar, then rows of date, time, DOY and values."""
    header = next(IAGA.finditer(text))
    labels = header[0].replace("|", " ").split()
    sheet = Sheet(source, "IAGA-2002", [])
    if text.count("DATE ") > 1:  # files that were joined: the later headers are no rows
        text = re.sub(r"(?m)^ (?=.*\|[ \t]*$)", "#", text)
    read_joined(sheet, text, header, Layout(labels))
    return [sheet]


def read_wdc_dst(source: str, text: str) -> list[Sheet]:
    """Read WDC Dst. A day's line has a base in hundreds of nT, 24 hourly values and their mean."""
    if re.fullmatch(r"(DST.{113}\n*){2,}", text):  # every line is cut off before its mean
        text = re.sub(r"(?m)^DST.*", rf"\g<0>{FILL}", text)

    def record(line: str) -> Record | None:
        if not line.startswith("DST"):
            return None
        year, month, day, century, fields = _parts(DST_DAY, line)
        century = century.strip() or ("19" if int(year) >= FIRST_YEAR else "20")
        midnight = datetime(100 * int(century) + int(year), int(month), int(day))
        fields = re.sub(r"^ {4}", "   0", fields)  # the base may be blank
        values = _values(fields, count=26, width=4)
        return midnight, 100 * values[0] + values[1:-1]

    return [_sheet(Sheet(source, "Kyoto WDC", []), text, record, "DST", HOUR)]


def read_wdc_symh(source: str, text: str) -> list[Sheet]:
    """Read WDC SYM-H. Each hour has a line for each of four indices: 60 values and their mean."""

    def record(line: str) -> Record | None:
        if not line.startswith("ASYSYM"):
            return None
        day, component, hour, index, fields = _parts(SYMH_HOUR, line)
        if (index, component) != ("SYM", "H"):
            return None
        start = datetime.strptime(day + hour, "%y%m%d%H")
        return start, _values(fields, count=61, width=6)[:-1]

    return [_sheet(Sheet(source, "Kyoto WDC", []), text, record, "SYM-H", MINUTE)]


def read_page(source: str, text: str) -> list[Sheet]:
    """Read a page of Dst: the month's name, then a line a day. Hour 1 starts at midnight."""
    months: list[datetime] = []

    def record(line: str) -> Record | None:
        if month := PAGE_MONTH.match(line):
            months.append(datetime.strptime(f"{month[1]} {month[2]}", "%b %Y"))
        day = PAGE_DAY.match(line)
        if not day or line.split() == [str(hour) for hour in range(1, 25)]:
            return None
        if not months:
            raise ValueError("no line above it names the month, such as 'MARCH 2015'")
        return months[-1].replace(day=int(day[1])), _values(day[2], count=24, width=4)

    text = re.sub(r"<[^<>\n]*>", "", text)
    sheet = _sheet(Sheet(source, "Kyoto's page of Dst", []), text, record, "DST", HOUR)
    measured = sheet.columns[0].cells.notna().to_numpy()
    is_to_come = ~np.logical_or.accumulate(measured[::-1])[::-1]  # the month is filled to its end
    return [sheet.without_rows(is_to_come)]


def _parts(form: re.Pattern[str], line: str) -> tuple[str, ...]:
    if parts := form.match(line):
        return parts.groups()
    raise ValueError("its date is not in its place")


def _values(fields: str, count: int, width: int) -> np.ndarray:
    """Split fields at spaces, signs and fill values. They can run together: -85-104, -19999.

    Columns are not relied on, since they shift when a line is typed or pasted.
    """
    fill = "9" * width
    cells = re.findall(rf"-?\d{{1,{width - 1}}}(?=(?:{fill})*(?!\d))|{fill}", fields[:1000])
    if "".join(cells) != "".join(fields.split()):
        raise ValueError("it holds something that is not a value")
    if len(cells) != count:
        raise ValueError(f"it has {len(cells)} fields for {count}")
    values = np.array(cells, dtype=float)
    return np.where(values >= FILL, np.nan, values)


def _sheet(
    sheet: Sheet, text: str, record: Callable[[str], Record | None], index: str, step: int
) -> Sheet:
    times = []
    values = []
    lines = []
    for number, line in enumerate(text.split("\n"), start=1):
        try:
            found = record(line.strip().replace("−", "-"))
        except ValueError as error:
            raise sheet.error(f"this is not a whole line of {index}: {error}", number) from None
        if found:
            times += list(np.datetime64(found[0], "s") + step * np.arange(len(found[1])))
            values += list(found[1])
            lines += [number] * len(found[1])
    sheet.time = Column("time", pd.Series(np.array(times, "datetime64[s]"), lines))
    sheet.columns = [Column(index, pd.Series(values, lines, dtype=float))]
    return sheet
