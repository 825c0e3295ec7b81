"""DONKI's JSON: NASA's record of CMEs as they happen, each with its analyses.

Only what an analysis measured is read. The notes, linked events and model runs are written once the
outcome is known.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.packing import read_text, refused_if_damaged

TIMES = {"at_21_radii": "time21_5", "submitted": "submissionTime"}  # column: DONKI's key
NUMBERS = {  # column: DONKI's key, and the valid range
    "speed": ("speed", 1, 5000),
    "half_angle": ("halfAngle", 0, 180),
    "latitude": ("latitude", -90, 90),
    "longitude": ("longitude", -360, 360),
}
COLUMNS = ["cme", "cme_submitted", *TIMES, *NUMBERS, "is_most_accurate", "feature"]
LEADING_EDGE = "LE"  # the `feature` of an analysis that names none, as older ones do not
# The forecasters' catalogue, under each name that it has had. Others repeat its CMEs.
MAIN_CATALOGUE = ("M2M_CATALOG", "SWRC_CATALOG", None)


def read_analyses(path: Path) -> pd.DataFrame:
    """Read a row for each analysis, by its CME's start. A CME without any has one empty row."""
    return parse_analyses(path, read_text(path))


def parse_analyses(path: Path, text: str) -> pd.DataFrame:
    with refused_if_damaged(f"{path} is not DONKI's JSON"):
        content = json.loads(text.strip() or "null")  # if empty, there was no CME
    return analyses_of(content, str(path))


def analyses_of(content: Any, source: str) -> pd.DataFrame:
    """Tabulate the parsed JSON: a list of CMEs or of analyses, or a single one."""
    cmes = [] if content is None else content if isinstance(content, list) else [content]
    records = [_as_cme(each) for each in cmes if isinstance(each, dict)]
    records = [cme for cme in records if "startTime" in cme]
    if any("gstID" in each or "allKpIndex" in each for each in records):
        raise RingcastError(f"{source} is DONKI's list of geomagnetic storms (GST), not of CMEs.")
    records = [cme for cme in records if cme.get("catalog") in MAIN_CATALOGUE] or records
    rows = [_row(cme, analysis) for cme in records for analysis in _analyses(cme)]
    table = pd.DataFrame(rows, columns=["start", *COLUMNS], dtype=object)
    for name in ("start", "cme_submitted", *TIMES):
        table[name] = _times(table[name])
    for name, (_, lowest, highest) in NUMBERS.items():
        values = pd.to_numeric(table[name], errors="coerce").astype(float)
        table[name] = values.where(values.between(lowest, highest))
    table = table.dropna(subset="start")
    if cmes and table.empty:
        raise RingcastError(f"{source} is not DONKI's list of CMEs: no entry has a `startTime`.")
    table = table.astype({"cme": "string", "is_most_accurate": bool, "feature": "string"})
    return table.set_index("start").sort_index(kind="stable")


def _as_cme(record: dict[str, Any]) -> dict[str, Any]:
    """Wrap an entry of the flat list of analyses. Its CME's name begins with the start."""
    if "associatedCMEID" not in record and "associatedCMEstartTime" not in record:
        return record
    name = record.get("associatedCMEID")
    start = record.get("associatedCMEstartTime") or str(name).partition("-CME")[0]
    catalogue = record.get("catalog")
    return {"activityID": name, "startTime": start, "catalog": catalogue, "cmeAnalyses": [record]}


def _analyses(cme: dict[str, Any]) -> list[dict[str, Any]]:
    listed = cme.get("cmeAnalyses")
    listed = listed if isinstance(listed, list) else [listed]
    return [each for each in listed if isinstance(each, dict)] or [{}]


def _row(cme: dict[str, Any], analysis: dict[str, Any]) -> dict[str, Any]:
    row = {"start": cme["startTime"], "cme": str(cme.get("activityID") or cme["startTime"])}
    row["cme_submitted"] = cme.get("submissionTime")
    row |= {name: analysis.get(key) for name, key in TIMES.items()}
    for name, (key, *_) in NUMBERS.items():
        value = analysis.get(key)
        row[name] = value if isinstance(value, int | float | str) else np.nan
    row["is_most_accurate"] = analysis.get("isMostAccurate") is True
    feature = analysis.get("featureCode")
    row["feature"] = LEADING_EDGE if feature in (None, "", "null") else str(feature)
    return row


def _times(cells: pd.Series) -> pd.Series:
    """Parse times in ISO 8601, with NaT for anything else and for years outside 1950 to 2200."""
    text = cells.where(cells.map(lambda cell: isinstance(cell, str)).astype(bool))
    times = pd.to_datetime(text, utc=True, format="ISO8601", errors="coerce").dt.tz_localize(None)
    return times.where(times.dt.year.between(1950, 2200)).dt.as_unit("ns")
