"""Fixed text forms: high-resolution OMNI, OMNIWeb listings, and Kyoto's WDC format."""

import io
import re
from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.cells import to_times
from ringcast.formats.delimited import Hints, from_cells

# Word numbers of the archive's HRO_format.txt. Five-minute files add three words at the end.
HIGH_RESOLUTION = {
    "year": 1, "doy": 2, "hour": 3, "minute": 4, "b": 14, "bx": 15, "bz_gse": 17, "by": 18,
    "bz": 19, "speed": 22, "vx": 23, "density": 26, "temperature": 27, "symh": 42,
}  # fmt: skip
HIGH_RESOLUTION_WORDS = (46, 49)
WDC_LINE = re.compile(
    r"DST([ \d]\d)([ \d]\d).([ \d]\d)...[ \d]([ \d]{2})([- \d]{4})((?:[- \d]{4}){24})"
)
NUMBERED_LABEL = re.compile(r"^ *\d+ (\D.*?)(?: +[IFE]\d+(?:\.\d+)?)? *$", re.MULTILINE)


def read_high_resolution(path: Path, text: str) -> pd.DataFrame:
    words = _words(path, text, len(text.lstrip()[:2000].partition("\n")[0].split()))
    return from_cells(
        path, pd.DataFrame({name: words[n - 1] for name, n in HIGH_RESOLUTION.items()}), Hints()
    )


def read_listing(path: Path, text: str, format_text: str | None, hints: Hints) -> pd.DataFrame:
    """The columns are numbered in a .fmt file, or else above the listing's own header."""
    if format_text is None:
        header = re.search(r"^ *((?:YYYY|YEAR) +DOY +HR(?: +MN)?)[ \d]*$", text, re.MULTILINE)
        if not header:
            raise RingcastError(
                f"{path} starts as an OMNIWeb listing, but has no line 'YEAR DOY HR'."
            )
        labels = header[1].split() + NUMBERED_LABEL.findall(text[: header.start()])
        text = (
            "\n" * text.count("\n", 0, header.end()) + text[header.end() :].partition("<")[0]
        )  # a saved page goes on in HTML
    else:
        labels = NUMBERED_LABEL.findall(format_text)
    return from_cells(path, _words(path, text, len(labels)).set_axis(labels, axis=1), hints)


def _words(path: Path, text: str, count: int) -> pd.DataFrame:
    try:
        words = pd.read_csv(
            io.BytesIO(text.encode(errors="replace")), sep=r"\s+", header=None, dtype=float
        )
    except ValueError as error:
        raise RingcastError(
            f"{path} is not a whole OMNI listing ({str(error).strip()[:80]})."
        ) from error
    if words.shape[1] != count or words.isna().any(axis=None):
        raise RingcastError(
            f"{path} is not a whole OMNI listing: each line should have {count} numbers."
        )
    words.index += 1 + text[: len(text) - len(text.lstrip())].count("\n")
    return words


def read_wdc(path: Path, text: str) -> pd.DataFrame:
    """A line a day: a base in hundreds of nT, then 24 hourly values, four characters each."""
    rows = []
    for number, line in enumerate(text.splitlines(), start=1):
        if not line.startswith("DST"):
            continue
        try:
            if not (found := WDC_LINE.match(line)):
                raise ValueError
            year, month, day = map(int, found.groups()[:3])
            year += 100 * int(found[4].strip() or (19 if year >= 57 else 20))
            values = [int(found[6][n : n + 4]) for n in range(0, 96, 4)]
            base = 100 * int(found[5].strip() or 0)
        except ValueError:
            raise RingcastError(
                f"{path}, line {number}: this is not a whole day in WDC format."
            ) from None
        rows += [
            (number, year, month, day, hour, np.nan if value == 9999 else base + value)
            for hour, value in enumerate(values)
        ]
    table = pd.DataFrame(rows, columns=["line", "year", "month", "day", "hour", "dst"])
    parts = {name: table[name] for name in ("year", "month", "day", "hour")}
    return table[["dst"]].set_axis(to_times(path, parts, None))
