"""A HAPI server's answers: CSV under a header of JSON in comments, or JSON throughout."""

import json
import math
import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.cells import to_numbers
from ringcast.formats.places import place_of
from ringcast.formats.sheet import Column, Sheet, numbered
from ringcast.formats.sheets.body import Layout, read_body
from ringcast.formats.sheets.variables import component_labels, described, without_fills

COMMENTS = re.compile(rb"\s*(#.*\n)+")
MOST_COLUMNS = 10_000


class Part(NamedTuple):
    """A column: a parameter, or one of its components."""

    label: str
    parameter: dict[str, Any]
    component: int


def is_csv(head: bytes) -> bool:
    return bool(re.match(rb"\s*#\s*\{", head)) and b'"parameters"' in head


def read_csv(source: str, content: bytes) -> list[Sheet]:
    comments = COMMENTS.match(content)
    header = comments[0] if comments else content
    try:
        text = re.sub(r"(?m)^\s*#", "", header.decode(errors="replace"))
        about, _ = json.JSONDecoder().raw_decode(text.strip())  # other comments may follow
    except (ValueError, RecursionError) as error:
        raise RingcastError(f"{source} has a HAPI header that is not whole ({error}).") from error
    sheet = Sheet(source, "HAPI CSV", [])
    parts = _parts(sheet, about)
    mark = re.compile(rb"[,;\t]").search(content, len(header))  # a spreadsheet may change it
    layout = Layout([part.label for part in parts], mark[0].decode() if mark else ",")
    read_body(sheet, content, len(header), header.count(b"\n") + 1, layout)
    return [_described(sheet, about, parts)]


def from_json(source: str, about: dict[str, Any]) -> Sheet:
    """From the parsed answer, whose `data` has a list for each record."""
    sheet = Sheet(source, "HAPI JSON", [], row_word="record")
    parts = _parts(sheet, about)
    rows = [_flattened(record) for record in about.pop("data", [])]
    for number, row in enumerate(rows, start=1):
        if len(row) != len(parts):
            raise sheet.error(f"it has {len(row)} values, and the header {len(parts)}", number)
    table = pd.DataFrame(rows, columns=range(len(parts)))
    for position, part in enumerate(parts):
        sheet.columns.append(Column(part.label, numbered(table[position])))
    return _described(sheet, about, parts)


def _parts(sheet: Sheet, about: dict[str, Any]) -> list[Part]:
    parts = []
    try:
        for parameter in about["parameters"]:
            count = math.prod(map(int, parameter.get("size", [1])))
            if not 0 < count <= MOST_COLUMNS:
                raise ValueError(f"a size of {count}")
            labels = component_labels(str(parameter["name"]), count, parameter)
            parts += [Part(label, parameter, component) for component, label in enumerate(labels)]
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise sheet.error(f"its HAPI header does not describe its parameters ({error})") from error
    if not any(part.label for part in parts):
        raise sheet.error("its HAPI header has no parameters")
    return parts


def _flattened(value: Any) -> list[Any]:
    if not isinstance(value, list):
        return [value]
    return [leaf for part in value for leaf in _flattened(part)]


def _described(sheet: Sheet, about: dict[str, Any], parts: list[Part]) -> Sheet:
    """With units, and without fill values. The first parameter is always the time."""
    for column, (_, parameter, component) in zip(sheet.columns, parts, strict=True):
        described(column, parameter, component)
        if parameter.get("type") in ("double", "integer"):
            numbers = np.asarray(to_numbers(sheet, column))
            column.cells = pd.Series(without_fills(numbers, parameter), column.cells.index)
    sheet.time = sheet.columns.pop(0)
    sheet.wind_at = place_of(json.dumps(about))
    return sheet
