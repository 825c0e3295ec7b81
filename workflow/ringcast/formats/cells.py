"""Cells of text as numbers, however a person or a spreadsheet wrote them."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ringcast.formats.sheet import Column, Sheet

MISSING_VALUE_WORDS = r"|[-+]?nan|nat|n\.?a\.?|#?n/a|<na>|null|none|nil|missing|[-–—*?.]+|\\n"
PLAIN_NUMBER = r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"
GROUPED_BY_COMMAS = r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"
GROUPED_BY_POINTS = r"-?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"
GROUPING_SPACE = "[ \xa0\u202f'’](\\d{3})"

CELLS_AT_ONCE = 50_000

NUMBER = re.compile(r"'?[-+−]?[.,]?\d[\d.,'’\s]*([eEdD][-+]?\d+)?")
MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
DATE = re.compile(
    rf"""'?([a-z]{{3,9}},?\ )?  # a weekday
    ( \d{{1,4}}([-/.])\d{{1,2}}\3\d | \d{{4}}[-/]\d{{3}}(?!\d) | \d{{8}}[T _]\d
    | \d+(st|nd|rd|th)?[-/. ]*{MONTH}[-/, ]*\d | {MONTH}[-/ ]\d+(st|nd|rd|th)?[-/, ]+\d )""",
    re.IGNORECASE | re.VERBOSE,
)
CLOCK = re.compile(r"'?\d\d?:\d\d")


def is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell)) and not is_date(cell)


def is_date(cell: str) -> bool:
    """Whether the cell starts with a date."""
    return bool(DATE.match(cell))


def as_text(cells: pd.Series) -> pd.Series:
    """Trim the cells, with NaN for those that are empty or say that the value is missing."""
    text = cells.astype("str").str.strip(" \t\xa0\u200b'\"")
    return text.mask(text.str.fullmatch(MISSING_VALUE_WORDS, case=False))


def first_cell(column: Column) -> str:
    cells = as_text(column.cells.head(20)).dropna()
    return cells.iloc[0] if len(cells) else ""


def to_numbers(sheet: Sheet, column: Column, smallest: float = 0) -> pd.Series:
    """Parse the cells. If `smallest` rules out 146.775, then 146,775 is read as thousands."""
    numbers = _plain_numbers(column.cells)
    if numbers is not None and not numbers.between(1, smallest, inclusive="left").any():
        return numbers
    if numbers is not None and pd.api.types.is_numeric_dtype(column.cells):
        return numbers
    positions, distinct = factorized(column.cells)
    text = _without_separators(as_text(distinct), smallest)
    numbers = coerced(text)
    is_wrong = (numbers.isna() & text.notna()).to_numpy()
    if is_wrong.any():
        wrong = column.cells[is_wrong[positions]]
        cell = str(wrong.iloc[0])[:40]
        raise sheet.error(f"'{cell}' under '{column.label}' is not a number", wrong.index[0])
    return pd.Series(numbers.to_numpy()[positions], column.cells.index)


def coerced(cells: pd.Series) -> pd.Series:
    """Parse the cells as numbers, with NaN for any that is not one."""
    numbers = _plain_numbers(cells)
    if numbers is not None:
        return numbers
    text = as_text(cells).str.replace("−", "-").str.replace(",", ".")
    text = text.str.replace(r"(\d)[dD]([-+]?\d)", r"\1e\2", regex=True)  # Fortran's exponent
    readable = text.str.fullmatch(rf"{PLAIN_NUMBER}|[-+]?inf(inity)?", case=False)
    return text.where(readable).astype(float)


def cast(cells: pd.Series, kind: pa.DataType) -> pd.Series:
    """Convert the cells with pyarrow, and stop before the first piece that it cannot convert."""
    column = pa.array(cells)
    converted = np.empty(len(cells), "datetime64[us]" if pa.types.is_timestamp(kind) else float)
    done = 0
    with suppress(pa.ArrowException):
        while done < len(cells):
            piece = pc.cast(column[done : done + CELLS_AT_ONCE], kind)
            converted[done : done + len(piece)] = piece.to_numpy(zero_copy_only=False)
            done += len(piece)
    return pd.Series(converted[:done], cells.index[:done], copy=False)


def factorized(cells: pd.Series) -> tuple[np.ndarray, pd.Series]:
    """Find each cell's position among the distinct cells, and those. A long column has few."""
    if not isinstance(cells.dtype, pd.ArrowDtype):
        cells = cells.astype("str")
    positions, distinct = pd.factorize(cells, use_na_sentinel=False)
    return positions, pd.Series(distinct)


def _plain_numbers(cells: pd.Series) -> pd.Series | None:
    """Convert the cells quickly, or return None unless all are written as a program would."""
    if pd.api.types.is_numeric_dtype(cells):
        return cells.astype(float)
    if not isinstance(cells.dtype, pd.ArrowDtype):
        return None
    numbers = cast(cells, pa.float64())
    return numbers if len(numbers) == len(cells) else None


def _without_separators(text: pd.Series, smallest: float) -> pd.Series:
    """Remove the thousands separators. Any comma that is left is a decimal comma."""
    text = text.str.replace("−", "-").str.replace(GROUPING_SPACE, r"\1", regex=True)
    if _groups_thousands(text, ",", GROUPED_BY_COMMAS, smallest):
        return text.str.replace(",", "")
    if _groups_thousands(text, ".", GROUPED_BY_POINTS, smallest):
        return text.str.replace(".", "")
    return text


def _groups_thousands(text: pd.Series, mark: str, grouped: str, smallest: float) -> bool:
    marked = text[text.str.contains(mark, regex=False)]
    if marked.empty or not marked.str.fullmatch(grouped).all():
        return False
    as_decimals = coerced(marked)
    has_second_mark = as_decimals.isna().any()
    return has_second_mark or (as_decimals.abs() < smallest).all()
