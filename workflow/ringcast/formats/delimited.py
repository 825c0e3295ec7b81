"""Tables of measurements with named columns: CSV, TSV, Parquet and NOAA's JSON."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.cells import time_columns, to_numbers, to_times
from ringcast.formats.columns import choose_columns

HEADER_WITHIN = 300  # lines


@dataclass(frozen=True)
class Hints:
    """What the user says of files that do not say it themselves."""

    columns: dict[str, str] = field(default_factory=dict)  # their label to our name
    day_first: bool | None = None


def read_delimited(path: Path, text: str, hints: Hints) -> pd.DataFrame:
    def is_header(labels: list[str]) -> bool:
        return bool(
            time_columns(labels, hints.columns) and choose_columns(path, labels, hints.columns)
        )

    cells = read_cells(path, text, is_header)
    if cells is None:
        raise RingcastError(
            f"{path} is in no format that ringcast knows, and has no header with `time` (UTC) "
            "and a quantity such as bz, speed, "
            "density, dst or symh. Label the columns, or map other labels with --column "
            "LABEL=NAME. An OMNIWeb listing needs its .fmt beside it."
        )
    return from_cells(path, cells, hints)


def read_cells(
    path: Path, text: str, is_header: Callable[[list[str]], bool]
) -> pd.DataFrame | None:
    """The text under the first line that `is_header` accepts, indexed by line number."""
    for number, line in enumerate(islice(io.StringIO(text[:1_000_000]), HEADER_WITHIN), start=1):
        for delimiter, labels in _splittings(line):
            if is_header(labels):
                return _body(path, text, number, delimiter, labels)
    return None


def _splittings(line: str) -> Iterator[tuple[str, list[str]]]:
    line = line.rstrip("\n").lstrip("#% ")[:10_000].replace("\0", "")
    for delimiter in "\t;,|":
        if delimiter in line:
            yield (
                delimiter,
                [
                    label.strip()
                    for label in next(
                        csv.reader([line], delimiter=delimiter, skipinitialspace=True)
                    )
                ],
            )
    if not re.search(r"[\t;,|:]", line):
        yield r"\s+", line.split()


def _body(
    path: Path, text: str, header_line: int, delimiter: str, labels: list[str]
) -> pd.DataFrame:
    spare = 8  # columns beyond the header's, so that a row with too many cells is seen
    body = re.sub(r"(?m)^[ \t]*#.*", "", "".join(text.split("\n", header_line)[header_line:]))
    try:
        cells = pd.read_csv(
            io.BytesIO(body.encode(errors="replace")),
            sep=delimiter,
            names=range(len(labels) + spare),
            index_col=False,
            dtype=str,
            na_values=[""],
            keep_default_na=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except ValueError as error:
        raise RingcastError(
            f"{path} is not a regular table under its header ({str(error).strip()})."
        ) from error
    cells.index = pd.RangeIndex(len(cells)) + header_line + 1
    cells = cells[~cells.iloc[:, : len(labels)].eq(labels).any(axis=1)].dropna(
        how="all"
    )  # repeated headers
    extra = cells.iloc[:, len(labels) :].notna().any(axis=1)
    if delimiter == r"\s+" and extra.all() and cells[1].str.match(r"\d\d?:\d\d").all():
        cells[0] += " " + cells.pop(1)  # the space between a date and its time
    elif extra.any():
        raise RingcastError(
            f"{path}, line {extra.idxmax()}: there are more cells than the header has. Are "
            "there decimal commas?"
        )
    return cells.iloc[:, : len(labels)].set_axis(labels, axis=1)


def from_cells(path: Path, cells: pd.DataFrame, hints: Hints) -> pd.DataFrame:
    labels = [str(label) for label in cells]
    when, what = time_columns(labels, hints.columns), choose_columns(path, labels, hints.columns)
    if not (when and what):
        lacks = "quantity that ringcast knows" if when else "time column"
        raise RingcastError(
            f"{path} has no {lacks} among: {', '.join(labels[:20])}. Map one with --column "
            "LABEL=NAME."
        )
    cells = cells[cells.iloc[:, list(what.values())].notna().any(axis=1)]
    if len(cells) and _are_units(cells.iloc[0, [*when.values(), *what.values()]]):
        cells = cells[1:]
    times = to_times(path, {part: cells.iloc[:, n] for part, n in when.items()}, hints.day_first)
    numbers = {
        name: to_numbers(path, labels[n], cells.iloc[:, n], name == "temperature").to_numpy()
        for name, n in what.items()
    }
    return pd.DataFrame(numbers, times)


def _are_units(row: pd.Series) -> bool:
    """Such as UTC, nT and 1/cc; not a time or a number."""
    return not any(re.match(r"\s*[-+−.,]?\d(?!/\D)", str(cell)) for cell in row)


def parquet_cells(path: Path) -> pd.DataFrame:
    try:
        cells = pd.read_parquet(path)
    except Exception as error:  # pyarrow raises whatever the damaged bytes lead it to
        raise RingcastError(f"{path} is not a whole Parquet file ({error}).") from error
    if isinstance(cells.index, pd.DatetimeIndex) and "time" not in cells:
        cells = cells.rename_axis("time").reset_index()
    return cells.set_axis(pd.RangeIndex(len(cells)) + 1)


def read_noaa(path: Path, text: str, hints: Hints) -> pd.DataFrame:
    """A header row and arrays, or objects. Of several spacecraft, only the active one counts."""
    try:
        rows = json.loads(text)
        if not (
            isinstance(rows, list) and rows and all(type(row) is type(rows[0]) for row in rows)
        ):
            raise ValueError("it is not a list of rows")
        cells = (
            pd.DataFrame(rows[1:], columns=rows[0])
            if isinstance(rows[0], list)
            else pd.DataFrame(rows)
        )
        cells.index += 1
        if "active" in cells:
            cells = cells[cells["active"].astype("str").str.lower() == "true"]
        if "overall_quality" in cells:
            cells = cells[~(pd.to_numeric(cells["overall_quality"], errors="coerce") > 0)]
    except (ValueError, TypeError, RecursionError) as error:
        raise RingcastError(f"{path} is not whole JSON in NOAA's form ({error}).") from error
    return from_cells(path, cells, hints).assign(at_l1=1.0 if "time_tag" in cells else float("nan"))
