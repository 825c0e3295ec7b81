"""Tables on disk: Parquet between stages, CSV for people."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from ringcast.storage.files import atomic, check_version, damaged

TABLE_VERSION = 1  # of the Parquet files
SCORES_VERSION = 1  # of scores.csv and the tests beside it
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?(e[-+]?[0-9]+)?")
QUOTE_BEFORE_FORMULA = r"^'(?=[-=+@\t\r])"


def write_table(path: Path, table: pd.DataFrame, **about: Any) -> None:
    """Write Parquet. `about` comes back as the table's `attrs`."""
    table = table.copy(deep=False)
    table.attrs = {**table.attrs, **about, "format_version": TABLE_VERSION}
    with atomic(path) as partial:
        table.to_parquet(partial)


def read_table(path: Path) -> pd.DataFrame:
    try:
        table = pd.read_parquet(path)
    except ValueError as error:
        raise damaged(path, error) from error
    check_version(path, table.attrs.get("format_version"), TABLE_VERSION)
    return table


def write_csv(path: Path, table: pd.DataFrame) -> None:
    """Write CSV in which a spreadsheet takes no text for a formula."""
    text = table.select_dtypes(["object", "string"]).columns
    safe = table.copy()
    safe[text] = table[text].map(_as_text)
    safe = safe.rename(columns=_as_text)
    with atomic(path) as partial:
        safe.to_csv(partial, index=False, float_format="%.6g")


def read_csv(path: Path, text: list[str]) -> pd.DataFrame:
    """Read what `write_csv` wrote. The columns in `text` hold names, even if these are digits."""
    table = pd.read_csv(path, dtype=dict.fromkeys(text, str), keep_default_na=False, na_values=[""])
    for version in table["format_version"].unique():
        check_version(path, version, SCORES_VERSION)
    table[text] = table[text].replace(QUOTE_BEFORE_FORMULA, "", regex=True)
    return table


def _as_text(cell: Any) -> Any:
    is_formula = isinstance(cell, str) and cell.startswith(FORMULA_STARTS)
    return f"'{cell}" if is_formula and not NEGATIVE_NUMBER.fullmatch(cell) else cell
