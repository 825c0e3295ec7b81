"""The data that a new copy of a file has lost, and whether a revision can explain the loss."""

from typing import NamedTuple

import pandas as pd

# A revision blanks scattered bad values. A fault removes rows, or blanks a stretch or a column.
HANDFUL = 5  # values of a column
MOST_SHARE = 0.01  # of a column's values, where that is more than a handful
LONGEST_STRETCH = pd.Timedelta(hours=6)  # about a storm's main phase


class Loss(NamedTuple):
    what: str  # completes "the new copy ..."
    is_serious: bool


def loss_between(old: pd.DataFrame, new: pd.DataFrame, lists_events: bool) -> Loss | None:
    """Describe what `new` lacks. None if every row and value of `old` is there, changed or not."""
    old_rows = _rows_by_time(old)
    lost_rows = _shortfall(old_rows, _rows_by_time(new))["rows"]
    old_values = old.groupby(level=0).count()
    lost_values = _shortfall(old_values, new.groupby(level=0).count())
    is_blanked = lost_values.any(axis=1) & (lost_rows == 0)

    findings = []
    if lost_rows.any():
        findings.append(f"lacks {_which_rows(lost_rows, len(old))}")
    if is_blanked.any():
        columns = ", ".join(old.columns[lost_values[is_blanked].any()])
        findings.append(f"has fill values for {columns} in {_which_rows(is_blanked, len(old))}")
    if not findings:
        return None

    # A row of nothing but fill values is padding, unless the row itself stands for an event.
    is_informative = old_values.any(axis=1) | lists_events
    loses_rows = lost_rows[is_informative].any()
    loses_values = any(_is_too_much(old_values[name], lost_values[name]) for name in old.columns)
    return Loss(" and ".join(findings), is_serious=bool(loses_rows or loses_values))


def _rows_by_time(table: pd.DataFrame) -> pd.DataFrame:
    """Count the rows at each time, since several CMEs can share one."""
    return table.groupby(level=0).size().to_frame("rows")


def _shortfall(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """Compute how far each count has fallen. Reprocessing may move a time by under half a step."""
    step = old.index.diff().min() if len(old) > 1 else pd.Timedelta(0)
    tolerance = max(step / 2 - pd.Timedelta(milliseconds=1), pd.Timedelta(0))
    matched = new.reindex(old.index, method="nearest", tolerance=tolerance, fill_value=0)
    return (old - matched).clip(lower=0)


def _is_too_much(held: pd.Series, lost: pd.Series) -> bool:
    """Whether one column loses more than a revision would withdraw. Both are counts by time."""
    allowed = max(HANDFUL, MOST_SHARE * held.sum())
    if lost.sum() > allowed or lost.sum() > held.sum() / 2:
        return True
    is_lost = lost[held > 0] > 0
    stretch_number = (~is_lost).cumsum()[is_lost]
    stretches = stretch_number.index.to_series().groupby(stretch_number)
    return bool((stretches.max() - stretches.min() >= LONGEST_STRETCH).any())


def _which_rows(counts: pd.Series, total: int) -> str:
    times = counts.index[counts > 0]
    return (
        f"{counts.sum()} of {total} rows ({times[0]:%Y-%m-%d %H:%M} to {times[-1]:%Y-%m-%d %H:%M})"
    )
