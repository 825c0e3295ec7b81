"""JSON: NOAA's feeds, HAPI, and other tables of rows or of columns."""

import json
import re
from typing import Any

import pandas as pd

from ringcast.formats.agencies.json_headers import from_hapi_json
from ringcast.formats.limits import check_columns
from ringcast.formats.packing import refused_if_damaged
from ringcast.formats.sheet import Sheet
from ringcast.formats.sheets.objects import as_comments, from_frame, from_mapping

NOT_BLANK = re.compile(r"\S")
TAIL = "a left-over tail after the JSON"


def read_json(source: str, text: str) -> list[Sheet]:
    """Read a sheet for each document, unless each is one row, as in JSON Lines."""
    with refused_if_damaged(f"{source} is not whole JSON with rows of data"):
        documents, has_tail = documents_in(text)
        if len(documents) > 1 and all(map(_is_one_row, documents)):
            documents = [documents]
        sheets = [_sheet(source, document) for document in documents]
    if has_tail:
        sheets[0].notes.append(f"It has {TAIL}, which was left out.")
    return sheets


def documents_in(text: str) -> tuple[list[Any], bool]:
    """Parse the documents, and say if a tail follows: NOAA may write a short one over a long."""
    decoder = json.JSONDecoder(parse_int=float)
    documents: list[Any] = []
    end = 0
    while start := NOT_BLANK.search(text, end):
        try:
            document, end = decoder.raw_decode(text, start.start())
        except ValueError:
            if not documents:
                raise
            return documents[:1], True
        documents.append(document)
    return documents, False


def table_of(source: str, rows: list[Any]) -> tuple[pd.DataFrame, list[int]]:
    """Tabulate objects, or arrays under a header row. List the numbers of rows that do not fit."""
    if rows and isinstance(rows[0], list) and set(map(type, rows[0])) == {str}:
        labels = rows[0]
        rows = rows[1:]
        fits = [isinstance(row, list) and len(row) == len(labels) for row in rows]
    else:
        fits = [isinstance(row, dict) for row in rows]
        labels = list({key: 0 for row in rows if isinstance(row, dict) for key in row})
    check_columns(source, len(labels))
    fitting = [row for row, fit in zip(rows, fits, strict=True) if fit]
    wrong = [number for number, fit in enumerate(fits, start=1) if not fit]
    return pd.DataFrame(fitting, columns=labels, dtype=object), wrong


def _sheet(source: str, document: Any) -> Sheet:
    if isinstance(document, dict):
        return _from_object(source, document)
    table, wrong = table_of(source, document)
    if wrong:
        raise ValueError(
            f"row {wrong[0]} is neither an object nor a list that fits a row of labels"
        )
    if "Kp_fraction" in table:  # in NOAA's earlier files, whose Kp is rounded
        table["Kp"] = table.pop("Kp_fraction")
    sheet = from_frame(source, "JSON", table.infer_objects())
    if "time_tag" in table:
        sheet.format = "NOAA JSON"
        sheet.frame = "GSM"
        sheet.usually_at = "l1"
    return sheet


def _from_object(source: str, document: dict[str, Any]) -> Sheet:
    """Take the object's longest list of rows as the table, or its `data`, or else itself."""
    if "HAPI" in document or {"parameters", "data"} <= set(document):
        return from_hapi_json(source, document)
    lists = [key for key in document if isinstance(document[key], list) and document[key]]
    longest = max(lists, key=lambda key: len(document[key]), default=None)
    key = longest if longest and isinstance(document[longest][0], dict) else "data"
    if not isinstance(document.get(key), list | dict) or "time" in lists:
        return from_mapping(source, "JSON", document)
    table = document.pop(key)
    if isinstance(table, list) and "columns" in document:
        table = [document.pop("columns"), *table]
    sheet = _sheet(source, table)
    sheet.comments += as_comments(document)
    return sheet


def _is_one_row(document: Any) -> bool:
    return isinstance(document, dict) and list not in map(type, document.values())
