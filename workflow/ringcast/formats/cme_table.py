"""A user's table of CMEs, with one analysis in each row, read as DONKI's flat list of analyses."""

import re
from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.any_file import first_sheet
from ringcast.formats.cells import as_text, to_numbers
from ringcast.formats.donki import analyses_of, parse_analyses
from ringcast.formats.hints import Hints
from ringcast.formats.meaning.times import read_times
from ringcast.formats.packing import read_bytes
from ringcast.formats.sheet import Column, Sheet
from ringcast.formats.sheets.header import RECOGNISED
from ringcast.formats.text import decoded, kind_of

NAME = "associatedCMEID"
START = "associatedCMEstartTime"
# DONKI's key, and the labels that stand for it, without spaces and marks
LABELS = {
    NAME: r"(associated)?(cme|activity)?id",
    START: r"(associated)?(cme)?(start|onset)?(date)?(time)?",
    "time21_5": r"time215",
    "submissionTime": r"submissiontime|submitted",
    "speed": r"(cme)?(speed|velocity)(kms|kms1)?",
    "latitude": r"lat(itude)?",
    "longitude": r"lon(g|gitude)?",
    "halfAngle": r"half(angle|width)",
    "isMostAccurate": r"(is)?mostaccurate",
    "featureCode": r"feature(code)?",
    "catalog": r"catalog(ue)?",
}
NUMBERS = ["speed", "latitude", "longitude", "halfAngle"]
TIMES = [START, "time21_5", "submissionTime"]
DONKI_JSON = re.compile(r'(?s)\s*(null|\[\s*\])?\s*$|\s*[\[{].*"(startTime|associatedCMEID)"')
IGNORED_IN_LABEL = re.compile(r"\b(deg(rees?)?|utc?|gmt|heeq|stonyhurst)\b|\W")


def read_any_cmes(path: Path) -> pd.DataFrame:
    """Read the analyses in DONKI's JSON, or in a table of any format."""
    content = read_bytes(path)
    if kind_of(content) == "text" and DONKI_JSON.match(text := decoded(path, content)):
        return parse_analyses(path, text)
    return analyses_in(first_sheet(path, content, _recognise) or Sheet(str(path), "", []))


def analyses_in(sheet: Sheet) -> pd.DataFrame:
    columns = _by_key(sheet.columns)
    if not set(NUMBERS) <= set(columns) or not {START, NAME} & set(columns):
        raise RingcastError(
            f"{sheet.source} is not DONKI's JSON, nor a table of CMEs. A table needs the columns "
            "start_time, speed (km/s), and latitude, longitude and half_angle (degrees)."
        )
    table = pd.DataFrame(index=sheet.columns[0].cells.index)
    for key, (column, *others) in columns.items():
        if key in TIMES:
            table[key] = _times(sheet, [column, *others], may_be_empty=key != START)
        elif others:
            raise sheet.error(f"both '{column.label}' and '{others[0].label}' could be {key}")
        else:
            table[key] = as_text(column.cells)
    for key in NUMBERS:
        table[key] = to_numbers(sheet, columns[key][0], smallest=10 if key == "speed" else 0)
    if {START, NAME} <= set(table):  # the user's own numbers may recur, in another file or month
        is_donkis = table[NAME].str.contains("-CME-")
        table[NAME] = table[NAME].where(is_donkis, table[START] + " " + table[NAME])
    if "isMostAccurate" in table:
        table["isMostAccurate"] = table["isMostAccurate"].str.lower().isin(["true", "1", "yes"])
    return analyses_of([row.dropna().to_dict() for _, row in table.iterrows()], sheet.source)


def _recognise(columns: list[Column]) -> int:
    return RECOGNISED if {"speed", "latitude"} <= set(_by_key(columns)) else 0


def _by_key(columns: list[Column]) -> dict[str, list[Column]]:
    found: dict[str, list[Column]] = {}
    for column in columns:
        label = IGNORED_IN_LABEL.sub("", f"{column.label} {column.unit}".lower().replace("_", " "))
        for key, pattern in LABELS.items():
            if label and re.fullmatch(pattern, label):
                found.setdefault(key, []).append(column)
    return found


def _times(sheet: Sheet, columns: list[Column], may_be_empty: bool) -> pd.Series:
    """Read a column of times, or a date and a time of day, as text in ISO 8601."""
    is_given = as_text(columns[0].cells).notna() | (not may_be_empty)
    if not is_given.any():
        return pd.Series(dtype="str")
    stamps = {Column(each.label, each.cells[is_given], each.unit): "stamp" for each in columns}
    return read_times(sheet, stamps, Hints(caller="entry")).values.dt.strftime("%Y-%m-%dT%H:%M:%S")
