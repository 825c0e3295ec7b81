"""A table of a user's own forecasts, in the columns of the forecast table."""

from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.any_file import first_sheet
from ringcast.formats.cells import as_text, to_numbers
from ringcast.formats.hints import Hints
from ringcast.formats.meaning.times import read_times
from ringcast.formats.packing import read_bytes
from ringcast.formats.sheet import Column, Sheet
from ringcast.formats.sheets.header import RECOGNISED
from ringcast.formats.small_tables import column_name

NUMBERS = ["lead_minutes", "forecast", "q05", "q95", "probability", "alarm", "threshold"]
WORDS = r"(?i)true|false|\d+ days .*"  # as pandas writes a flag or a Timedelta


def read_entry(path: Path) -> pd.DataFrame:
    """Read `time`, `lead_minutes`, and whichever other columns the file fills."""
    sheet = first_sheet(path, read_bytes(path), _recognise)
    if not sheet or not _recognise(sheet.columns):
        raise RingcastError(
            f"{path} needs the columns time, lead_minutes, and forecast or probability."
        )
    filled = [column for column in sheet.columns if column.cells.notna().any()]
    if not _recognise(filled):
        raise RingcastError(f"{path} holds no forecasts.")
    columns = {column_name(column.label): column for column in reversed(filled)}
    numbers = {name: _cells(sheet, columns[name]) for name in NUMBERS if name in columns}
    table = pd.DataFrame(numbers)
    times = read_times(sheet, {columns["time"]: "stamp"}, Hints(caller="entry"))
    table["time"] = times.values.dt.as_unit("ns")
    if "storm" in columns:
        table["storm"] = columns["storm"].cells.astype("string").str.strip()
    return table


def _cells(sheet: Sheet, column: Column) -> pd.Series:
    """Parse numbers, but leave flags and durations as text for the forecast table's check."""
    text = as_text(column.cells)
    return text if text.str.fullmatch(WORDS).any() else to_numbers(sheet, column)


def _recognise(columns: list[Column]) -> int:
    names = {column_name(column.label) for column in columns}
    is_header = names >= {"time", "lead_minutes"} and names & {"forecast", "probability"}
    return RECOGNISED if is_header else 0
