"""A table of a user's own forecasts, in the columns of the forecast table."""

from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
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
    sheet = first_sheet(path, content, _recognise)
    if not sheet or not _recognise(sheet.columns):
        raise RingcastError(
            f"{path} needs the columns time, lead_minutes, and forecast or probability. "
            "Three-day forecasts of Kp may have issued, start and kp instead."
        )
    filled = [column for column in sheet.columns if column.cells.notna().any()]
    if not _recognise(filled):
        raise RingcastError(f"{path} holds no forecasts.")
    columns = {column_name(column.label): column for column in reversed(filled)}
    if "lead_minutes" not in columns:
        blocks = {name: _times(sheet, columns[name]) for name in ("issued", "start")}
        return daily_peaks(path, pd.DataFrame(blocks | {"kp": to_numbers(sheet, columns["kp"])}))
    numbers = {name: _cells(sheet, columns[name]) for name in NUMBERS if name in columns}
    table = pd.DataFrame(numbers)
    table["time"] = _times(sheet, columns["time"])
    if "storm" in columns:
        table["storm"] = columns["storm"].cells.astype("string").str.strip()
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
