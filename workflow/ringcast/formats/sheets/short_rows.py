"""Rows that end before the header does: harmless if they leave out only their last cells."""

import numpy as np
import pandas as pd

from ringcast.formats.cells import coerced
from ringcast.formats.sheet import Column, Sheet


def check_short_rows(sheet: Sheet, counts: pd.Series, labelled: int) -> None:
    """Refuse one whose cells seem to have shifted. `counts` is the cells of each, by line."""
    last = sheet.columns[labelled - 1]
    keeps_empty_cells = last.cells.drop(counts.index).isna().any()
    for count, rows in counts.groupby(counts):
        own = sheet.columns[count - 1]
        suspects = rows.index if keeps_empty_cells else _nearer_to(last, own, rows.index, counts)
        if len(suspects):
            raise sheet.error(
                f"there are fewer cells than the header has ({count} for {labelled}), so some may "
                "be in the wrong column. Leave an empty cell for each missing value",
                suspects[0],
            )
    sheet.notes.append(
        f"Rows that end early ({len(counts):,}, from {sheet.row_word} {counts.index[0]}) were "
        "taken to lack their last columns."
    )


def _nearer_to(last: Column, own: Column, lines: pd.Index, counts: pd.Series) -> pd.Index:
    """The lines whose last cell is far from its own column's values, and nearer to the last's."""
    values = coerced(own.cells[lines])
    usual = coerced(own.cells.drop(counts.index))
    from_own = _distance(values, usual)
    from_last = _distance(values, coerced(last.cells))
    spread = usual.max() - usual.min()
    return lines[(from_own > spread) & (from_last < from_own)]


def _distance(values: pd.Series, column: pd.Series) -> pd.Series:
    """From the range of a column; NaN if it has no numbers."""
    return np.abs(values - np.clip(values.to_numpy(), column.min(), column.max()))
