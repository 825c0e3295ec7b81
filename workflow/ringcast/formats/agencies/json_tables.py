"""JSON: NOAA's feeds, HAPI, and other lists of rows."""

import json
import re

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.agencies import hapi
from ringcast.formats.sheet import Sheet
from ringcast.formats.sheets.objects import from_frame, from_mapping


def is_json(head: bytes) -> bool:
    return bool(re.match(rb'\s*(\[\s*([\[{\]]|$)|\{\s*")', head))


def read_json(source: str, content: bytes) -> list[Sheet]:
    """A header row and arrays, or an object for each row, or an array for each column."""
    try:
        parsed = json.loads(content)
        if isinstance(parsed, dict) and "parameters" in parsed:
            return [hapi.from_json(source, parsed)]
        if isinstance(parsed, dict):
            return [from_mapping(source, "JSON", parsed)]
        sheet = from_frame(source, "JSON", _table(parsed))
    except (ValueError, TypeError, RecursionError, OverflowError) as error:
        raise RingcastError(f"{source} is not whole JSON with rows of data ({error}).") from error
    if any(column.label == "time_tag" for column in sheet.columns):
        sheet.format = "NOAA JSON"
        sheet.frame = "GSM"
        sheet.wind_at = "l1"
    return [sheet]


def _table(rows: object) -> pd.DataFrame:
    """Of a header row and arrays, or of an object for each row."""
    if not isinstance(rows, list) or not rows or len({type(row) for row in rows}) > 1:
        raise ValueError("it is not a list of rows")
    if not isinstance(rows[0], list):
        return pd.DataFrame(rows)
    for number, row in enumerate(rows[1:], start=1):
        if len(row) != len(rows[0]):
            raise ValueError(f"row {number} has {len(row)} cells, and the header {len(rows[0])}")
    return pd.DataFrame(rows[1:], columns=list(map(str, rows[0])))
