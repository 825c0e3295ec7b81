"""Resampling measurements to a regular time grid, and looking up past and future values on it."""

from collections.abc import Iterable, Sequence
from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.series.windows import Window

LOOKUPS_AT_ONCE = 1_000_000  # bounds the memory that their times take


def resample(
    records: pd.DataFrame, span: Window, step: timedelta, events: Sequence[str] = ()
) -> pd.DataFrame:
    """Average the records in each bin [t, t + step) of `span`, labelled t. Empty bins are NaN.

    A column in `events` takes its maximum instead, and is 0 in an empty bin.
    """
    grid = pd.date_range(span.start, span.end, freq=step, name="time", unit="ns")
    bins = records.groupby(records.index.floor(step))
    largest = {name: bins[name].max().reindex(grid).fillna(0) for name in events}
    return bins.mean().reindex(grid).assign(**largest)


def inside(times: pd.DatetimeIndex, windows: Iterable[Window]) -> np.ndarray:
    """Mask the times that lie in any of the windows, ends included. `times` must be sorted."""
    mask = np.zeros(len(times), dtype=bool)
    for window in windows:
        first = times.searchsorted(window.start)
        beyond = times.searchsorted(window.end, "right")
        mask[first:beyond] = True
    return mask


def at_offsets(
    table: pd.DataFrame, times: pd.DatetimeIndex, offsets: Sequence[timedelta]
) -> np.ndarray:
    """Look up the table's values at each time plus each offset, as float32 [time, offset, column].

    Rows are found by their time, not their position, so what the table lacks comes out as NaN.
    """
    # A time that the table lacks gets row −1, so the last row is a blank one.
    blank = np.full(table.shape[1], np.nan, np.float32)
    values = np.vstack([table.to_numpy(np.float32), blank])
    shifts = np.array(offsets, "timedelta64[ns]")
    found = np.empty((len(times), len(shifts), table.shape[1]), np.float32)
    times_at_once = max(LOOKUPS_AT_ONCE // len(shifts), 1)
    for first in range(0, len(times), times_at_once):
        piece = slice(first, first + times_at_once)
        wanted = np.add.outer(times[piece].to_numpy(), shifts)
        rows = table.index.get_indexer(pd.DatetimeIndex(wanted.ravel()))
        found[piece] = values[rows.reshape(wanted.shape)]
    return found


def history(
    table: pd.DataFrame, times: pd.DatetimeIndex, steps: int, step: timedelta
) -> np.ndarray:
    """Look up the `steps` rows that end with each time, oldest first, as [time, step, column]."""
    return at_offsets(table, times, [-age * step for age in reversed(range(steps))])


def latest(values: pd.Series, times: pd.DatetimeIndex, within: timedelta) -> np.ndarray:
    """Find the last value at or before each time; NaN if it is older than `within`."""
    return values.dropna().reindex(times, method="ffill", tolerance=within).to_numpy(float)


def recent(values: pd.Series, ends: pd.DatetimeIndex, window: timedelta, how: str) -> np.ndarray:
    """Aggregate by `how`, such as "mean", over (end − window, end]. An end need not be a row."""
    with_ends = values.reindex(values.index.union(ends.unique()))
    return with_ends.rolling(window).agg(how).reindex(ends).to_numpy(float)


def lowest_by_lead(
    index: pd.Series,
    starts: pd.DatetimeIndex,
    leads: list[timedelta],
    step: timedelta,
    first: timedelta,
) -> np.ndarray:
    """Find the minimum from offset `first` to each lead time, as [start, lead]; NaN after a gap."""
    offsets = pd.timedelta_range(min(first, *leads), max(leads), freq=step)
    values = at_offsets(index.to_frame(), starts, list(offsets))[..., 0]
    return np.minimum.accumulate(values, axis=1)[:, offsets.get_indexer(leads)]
