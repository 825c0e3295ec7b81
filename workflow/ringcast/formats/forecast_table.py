"""A file of forecasts, in the columns of the forecast table: an entry, or one to score."""

import io
from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.agencies.netcdf import open_netcdf
from ringcast.formats.agencies.noaa_kp_forecasts import PRODUCT, daily_peaks, parse_bulletins
from ringcast.formats.any_file import first_sheet
from ringcast.formats.cells import as_text, to_numbers
from ringcast.formats.hints import Hints
from ringcast.formats.meaning.times import read_times
from ringcast.formats.packing import read_contents
from ringcast.formats.sheet import Column, Sheet
from ringcast.formats.sheets.header import RECOGNISED
from ringcast.formats.small_tables import column_name
from ringcast.formats.text import decoded, kind_of
from ringcast.storage.files import files_in

NUMBERS = ["lead_minutes", "forecast", "q05", "q95", "probability", "alarm", "threshold"]
ENTRY = [*NUMBERS, "time", "storm"]
NUMBERS += ["observed", "persistence", "probability_by_then", "seed", "step_minutes", "study_seed"]
TIMES = ["time", "issued"]
TEXTS = ["storm", "model", "fold", "target", "caveat", "data", "gap_filling"]
WORDS = r"(?i)true|false|\d+ days .*"  # as pandas writes a flag or a Timedelta


def read_entry(path: Path) -> pd.DataFrame:
    """Read `time`, `lead_minutes`, and whichever other columns the file fills.

    It may instead hold NOAA's forecasts of Kp, or be a folder or a zip of its bulletins.
    """
    contents = {name: each for file in files_in(path) for name, each in read_contents(file).items()}
    bulletins = [
        parse_bulletins(name, text)
        for name, content in contents.items()
        if kind_of(content) == "text" and PRODUCT.search(text := decoded(name, content))
    ]
    if bulletins:
        return daily_peaks(path, pd.concat(bulletins, ignore_index=True))
    if len(contents) != 1:
        raise RingcastError(
            f"{path} holds {len(contents)} files. It must be one table, or hold NOAA's bulletins."
        )
    (content,) = contents.values()
    sheet, columns = _sheet(
        path, content, "Three-day forecasts of Kp may have issued, start and kp instead."
    )
    if "lead_minutes" not in columns:
        blocks = {name: _times(sheet, columns[name]) for name in ("issued", "start")}
        return daily_peaks(path, pd.DataFrame(blocks | {"kp": to_numbers(sheet, columns["kp"])}))
    return _table(sheet, {name: columns[name] for name in ENTRY if name in columns})


def read_forecast_table(path: Path) -> pd.DataFrame:
    """Read a table that `forecast` or a study wrote, or one with the same columns."""
    contents = read_contents(path)
    if len(contents) != 1:
        raise RingcastError(f"{path} holds {len(contents)} files. It must be one table.")
    (content,) = contents.values()
    not_scored = "An outlook's table cannot be scored: the three-day studies score outlooks."
    if kind_of(content) == "netCDF":
        table = _from_netcdf(path, content)
        if not {"time", "lead_minutes"} <= set(table):
            raise RingcastError(f"{path} needs time and lead_minutes. {not_scored}")
        return table.dropna(subset="time")  # where models have different issue or lead times
    sheet, columns = _sheet(path, content, not_scored)
    if "lead_minutes" not in columns:
        raise RingcastError(f"{path} needs the column lead_minutes. {not_scored}")
    if kind_of(content) == "Parquet" and (stored := pd.read_parquet(io.BytesIO(content))).attrs:
        return stored  # a study's, whose `attrs` say what it forecasts
    return _table(sheet, columns)


def _from_netcdf(path: Path, content: bytes) -> pd.DataFrame:
    table = open_netcdf(str(path), content).to_dataframe().reset_index()
    return table.replace("", None)


def _sheet(path: Path, content: bytes, advice: str) -> tuple[Sheet, dict[str, Column]]:
    """Find the table, and its columns that are not empty, by name."""
    sheet = first_sheet(path, content, _recognise)
    if not sheet or not _recognise(sheet.columns):
        raise RingcastError(
            f"{path} needs the columns time, lead_minutes, and forecast or probability. {advice}"
        )
    filled = [column for column in sheet.columns if column.cells.notna().any()]
    if not _recognise(filled):
        raise RingcastError(f"{path} holds no forecasts.")
    return sheet, {column_name(column.label): column for column in reversed(filled)}


def _table(sheet: Sheet, columns: dict[str, Column]) -> pd.DataFrame:
    table = pd.DataFrame(
        {name: _cells(sheet, columns[name]) for name in NUMBERS if name in columns}
    )
    for name, column in columns.items():
        if name in TIMES:
            table[name] = _times(sheet, column)
        elif name in TEXTS:
            table[name] = column.cells.astype("string").str.strip()
    if "target" in table and pd.to_numeric(table["target"], errors="coerce").notna().any():
        del table["target"]  # the user's own column, and not the name of an index
    return table


def _times(sheet: Sheet, column: Column) -> pd.Series:
    return read_times(sheet, {column: "stamp"}, Hints(caller="entry")).values.dt.as_unit("ns")


def _cells(sheet: Sheet, column: Column) -> pd.Series:
    """Parse numbers, but leave flags and durations as text for the forecast table's check."""
    text = as_text(column.cells)
    return text if text.str.fullmatch(WORDS).any() else to_numbers(sheet, column)


def _recognise(columns: list[Column]) -> int:
    names = {column_name(column.label) for column in columns}
    is_header = names >= {"time", "lead_minutes"} and names & {"forecast", "probability"}
    return RECOGNISED if is_header or names >= {"issued", "start", "kp"} else 0
