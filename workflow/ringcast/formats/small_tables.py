"""The tables that a config names, read without pandas so that the Snakefile stays light."""

import csv
import io
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ringcast.errors import RingcastError
from ringcast.formats.packing import read_text

DELIMITERS = "\t,;| "


class Row(NamedTuple):
    line: int
    cells: dict[str, str]  # by column


def read_rows(path: Path, is_header: Callable[[set[str]], bool], expected: str) -> list[Row]:
    text = read_text(path)
    splittings = {delimiter: _split(text, delimiter) for delimiter in DELIMITERS}
    for in_comment in (False, True):  # a comment is the header only if no other line is
        for delimiter, lines in splittings.items():
            for number, cells in lines.items():
                if _is_comment(cells) == in_comment and is_header(set(map(column_name, cells))):
                    return _rows_under(path, lines, number, delimiter)
    raise RingcastError(f"{path} has no header line with the columns {expected}.")


def column_name(label: str) -> str:
    """Normalise a label, so that "First day" becomes first_day."""
    return re.sub(r"[\s-]+", "_", label.strip("# \t\xa0").lower())


def _split(text: str, delimiter: str) -> dict[int, list[str]]:
    """Split each line that is not empty into its cells, by line number."""
    if delimiter == " ":
        text = re.sub(r"[ \t]+", " ", text)
        text = re.sub(r"(?m)(?<=^#) | $", "", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines = {}
    try:
        for cells in reader:
            if "".join(cells).strip():
                lines[reader.line_num] = cells
    except csv.Error:
        return {}
    return lines


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#")


def _rows_under(path: Path, lines: dict[int, list[str]], header: int, delimiter: str) -> list[Row]:
    names = [column_name(label) for label in lines[header]]
    rows = []
    for number, cells in lines.items():
        if number <= header or _is_comment(cells) or cells == lines[header]:
            continue
        may_be_short = delimiter != " " or names[len(cells) :] == ["role"]
        if len(cells) < len(names) and not may_be_short:
            raise RingcastError(
                f"{path}, line {number}: there are fewer cells than the header has, and spaces do "
                "not show which is missing. Separate the cells with tabs or commas."
            )
        given = dict(zip(names, map(str.strip, cells), strict=False))
        rows.append(Row(number, dict.fromkeys(names, "") | given))
    return rows
