"""Any file of measurements, recognised by its content."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats import listings
from ringcast.formats.columns import checked
from ringcast.formats.delimited import Hints, from_cells, parquet_cells, read_delimited, read_noaa
from ringcast.formats.omni2 import WORDS_PER_LINE, parse_omni2
from ringcast.formats.text import MOST_BYTES, read_text

CDF_MAGIC = (b"\xcd\xf3\x00\x01", b"\xcd\xf2\x60\x02", b"\x00\x00\xff\xff")
FORMAT_FILE = "FORMAT OF THE SUBSETTED FILE"


def read_files(paths: list[Path], hints: Hints | None = None) -> pd.DataFrame:
    """All their records, by time. `at_l1` is 1 for wind at L1, 0 at the Earth, NaN if not known."""
    try:
        size = sum(path.stat().st_size for path in paths)
    except OSError as error:
        raise RingcastError(f"Cannot read {error.filename}: {error.strerror}.") from error
    if size > MOST_BYTES:
        raise RingcastError(
            f"The input, from {paths[0]}, is {size / 1e9:.1f} GB; the limit is "
            f"{MOST_BYTES / 1e9:g} GB."
        )
    formats = [path for path in paths if path.suffix.lower() == ".fmt"]
    tables = [read_file(path, hints or Hints(), formats) for path in paths if path not in formats]
    if not tables:
        raise RingcastError(
            "Name at least one file of measurements. A .fmt file only describes its listing."
        )
    return pd.concat(tables).sort_index(kind="stable")


def read_file(path: Path, hints: Hints, formats: list[Path]) -> pd.DataFrame:
    try:
        with path.open("rb") as stream:
            magic = stream.read(4)
    except OSError as error:
        raise RingcastError(f"Cannot read {path}: {error.strerror}.") from error
    if magic in CDF_MAGIC:
        from ringcast.formats.cdf import read_any_cdf

        table = read_any_cdf(path)
    elif magic == b"PAR1":
        table = from_cells(path, parquet_cells(path), hints)
    elif magic in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
        raise RingcastError(f"{path} is a spreadsheet or a zip file. Save it as CSV, or unpack it.")
    else:
        table = from_text(path, read_text(path), hints, formats)
    return cleaned(path, table)


def cleaned(path: Path, table: pd.DataFrame) -> pd.DataFrame:
    values = checked(path, table.drop(columns="at_l1", errors="ignore"))
    known = values.notna().any(axis=1).to_numpy()
    if not known.any():
        raise RingcastError(f"{path} holds no measurements: it has no rows, or only fill values.")
    return values.assign(at_l1=table["at_l1"].to_numpy() if "at_l1" in table else np.nan)[known]


def from_text(path: Path, text: str, hints: Hints, formats: list[Path]) -> pd.DataFrame:
    start = text[:20_000].lstrip()
    first = start.partition("\n")[0].split()
    if not start:
        raise RingcastError(f"{path} is empty.")
    if re.match(r'\[\s*([\[{\]]|$)|\{\s*"', start):
        return read_noaa(path, text, hints)
    if re.search(r"^DST[ \d]\d[ \d]\d\D", start, re.MULTILINE):
        return listings.read_wdc(path, text)
    if "Selected parameters" in start:
        table = listings.read_listing(path, text, None, hints)
    elif not (len(first) > 3 and re.fullmatch(r"(19|20)\d\d", first[0]) and first[1].isdigit()):
        return read_delimited(path, text, hints)
    elif format_text := _format_of(path, formats):
        table = listings.read_listing(path, text, format_text, hints)
    elif len(first) >= WORDS_PER_LINE:
        table = parse_omni2(path, text)
    elif len(first) in listings.HIGH_RESOLUTION_WORDS:
        table = listings.read_high_resolution(path, text)
    else:
        return read_delimited(path, text, hints)
    return table.assign(at_l1=0.0)  # OMNI is shifted to the bow shock


def _format_of(listing: Path, named: list[Path]) -> str | None:
    """The .fmt of the same name, or else the only one named that belongs to no other listing."""
    spare = [path for path in named if not path.with_suffix(".lst").exists()]
    for path in (
        *(path for path in named if path.stem == listing.stem),
        listing.with_suffix(".fmt"),
        *spare[: len(spare) == 1],
    ):
        if path.is_file() and FORMAT_FILE in (text := read_text(path)):
            return text
    return None
