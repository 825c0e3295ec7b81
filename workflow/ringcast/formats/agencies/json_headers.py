"""Rows whose columns are described in JSON: a HAPI server's answers, and Qin–Denton files."""

import json
import math
import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.cells import to_numbers
from ringcast.formats.limits import check_columns
from ringcast.formats.packing import refused_if_damaged
from ringcast.formats.places import place_of, place_of_variables
from ringcast.formats.sheet import Column, Sheet, numbered
from ringcast.formats.sheets.body import Layout, read_body
from ringcast.formats.sheets.variables import component_labels, described, without_fills

HAPI_CSV = re.compile(r'(?s)\A\s*#\s*\{.*"(parameters|HAPI)"')
HAPI_ERRORS_FROM = 1400
QIN_DENTON = re.compile(r'(?s)\A\s*#\s*\{(?=.*"START_COLUMN").*"B[yz]IMF"')
COMMENTS = re.compile(r"\s*(#.*\n\s*)*")
QIN_DENTON_STATUS = "2 = good; 1 and 0 are filled in"


class Part(NamedTuple):
    """A column: a parameter, or one of its components."""

    label: str
    parameter: dict[str, Any]
    component: int


def read_hapi_csv(source: str, text: str) -> list[Sheet]:
    about, start = _header(source, text)
    sheet = Sheet(source, "HAPI CSV", [])
    parts = _parts(source, about)
    mark = re.compile(r"[,;\t]").search(text, start)  # a spreadsheet may change it
    layout = Layout([part.label for part in parts], mark[0] if mark else ",")
    read_body(sheet, text, start, layout)
    return [_described(sheet, about, parts)]


def from_hapi_json(source: str, about: dict[str, Any]) -> Sheet:
    """Build a sheet from a parsed HAPI response, whose `data` has a list for each record."""
    sheet = Sheet(source, "HAPI JSON", [], row_word="record")
    parts = _parts(source, about)
    rows = [_flattened(record) for record in about.pop("data", [])]
    for number, row in enumerate(rows, start=1):
        if len(row) != len(parts):
            raise sheet.error(f"it has {len(row)} values, and the header {len(parts)}", number)
    table = pd.DataFrame(rows, columns=range(len(parts)))
    sheet.columns = [Column(part.label, numbered(table[at])) for at, part in enumerate(parts)]
    return _described(sheet, about, parts)


def read_qin_denton(source: str, text: str) -> list[Sheet]:
    """Read the inputs of magnetic field models, made from OMNI. The header places each column."""
    about, start = _header(source, text)
    parts: dict[int, Part] = {}
    with refused_if_damaged(f"{source} has a header that does not describe its columns"):
        for name, variable in about.items():
            count = math.prod(variable.get("DIMENSION", [1])) if "START_COLUMN" in variable else 0
            check_columns(source, len(parts) + count)
            for number in range(count):
                label = name if count == 1 else f"{name} {number + 1} of {count}"
                parts[variable["START_COLUMN"] + number] = Part(label, variable, number)
        in_order = [parts[position] for position in range(len(parts))]
    sheet = Sheet(source, "Qin–Denton", [], frame="GSM", wind_at="earth")
    read_body(sheet, text, start, Layout([part.label for part in in_order]))
    for column, part in zip(sheet.columns, in_order, strict=True):
        described(column, part.parameter)
        if "_status" in column.label:
            column.description = QIN_DENTON_STATUS
    return [sheet]


def _header(source: str, text: str) -> tuple[dict[str, Any], int]:
    """Parse the JSON in the opening comments, and find the position at which the rows begin."""
    comments = next(COMMENTS.finditer(text))[0]
    header = re.sub(r"(?m)^[ \t]*#", "", comments)
    with refused_if_damaged(f"{source} has a header of JSON that is not whole"):
        about, _ = json.JSONDecoder().raw_decode(header.strip())  # other comments may follow
    return about, len(comments)


def _parts(source: str, about: dict[str, Any]) -> list[Part]:
    parts: list[Part] = []
    with refused_if_damaged(f"{source} has a HAPI header that does not describe its parameters"):
        status = about.get("status") or {}
        if int(status.get("code", 0)) >= HAPI_ERRORS_FROM:
            said = f"{str(status.get('message'))[:200]} (code {int(status['code'])})"
            raise RingcastError(f"{source} holds no data, but a HAPI server's error: {said}.")
        for parameter in about["parameters"]:
            count = math.prod(map(int, parameter.get("size", [1])))
            check_columns(source, len(parts) + count)
            labels = component_labels(str(parameter["name"]), count, parameter)
            parts += [Part(label, parameter, component) for component, label in enumerate(labels)]
        if not any(part.label for part in parts):
            raise ValueError("there are none")
    return parts


def _flattened(value: Any) -> list[Any]:
    if not isinstance(value, list):
        return [value]
    return [leaf for part in value for leaf in _flattened(part)]


def _described(sheet: Sheet, about: dict[str, Any], parts: list[Part]) -> Sheet:
    """Apply the header's units and fill values. The first parameter is always the time."""
    for column, (_, parameter, component) in zip(sheet.columns, parts, strict=True):
        described(column, parameter, component)
        if parameter.get("type") in ("double", "integer"):
            numbers = np.asarray(to_numbers(sheet, column))
            column.cells = pd.Series(without_fills(numbers, parameter), column.cells.index)
    sheet.time = sheet.columns.pop(0)
    sheet.wind_at = place_of(" ".join(str(about.get(key)) for key in ("id", "resourceURL")))
    guesses = [place_of_variables([part.label for part in parts]), place_of(json.dumps(about))]
    sheet.usually_at = "earth" if "earth" in guesses else guesses[0] or guesses[1]
    return sheet
