"""Measurements on a regular grid, and looking back and ahead along it."""

from collections.abc import Iterable, Sequence
from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.series.windows import Window


def resample(
    records: pd.DataFrame, span: Window, step: timedelta, events: Sequence[str] = ()
) -> pd.DataFrame:
    """The mean of each bin [t, t + step), labelled t, or its largest event. Empty bins are NaN."""
    grid = pd.date_range(span.start, span.end, freq=step, name="time", unit="ns")
    bins = records.groupby(records.index.floor(step))
    largest = {name: bins[name].max().reindex(grid).fillna(0) for name in events}
    return bins.mean().reindex(grid).assign(**largest)


def inside(times: pd.DatetimeIndex, windows: Iterable[Window]) -> np.ndarray:
    """Which of these sorted times lie in any of the windows."""
    mask = np.zeros(len(times), dtype=bool)
    for window in windows:
        first = times.searchsorted(window.start)
        beyond = times.searchsorted(window.end, "right")
        mask[first:beyond] = True
    return mask


def at_offsets(
    table: pd.DataFrame, times: pd.DatetimeIndex, offsets: Sequence[timedelta]
) -> np.ndarray:
    """Values at each time plus each offset, as [time, offset, column].

    Rows are found by their time, not their position, so what the table lacks comes out as NaN.
    """
    # A time that the table lacks gets row −1, so the last row is a blank one.
    blank = np.full(table.shape[1], np.nan, np.float32)
    values = np.vstack([table.to_numpy(np.float32), blank])
    rows = np.stack([table.index.get_indexer(times + offset) for offset in offsets], axis=1)
    return values[rows]


def history(
    table: pd.DataFrame, times: pd.DatetimeIndex, steps: int, step: timedelta
) -> np.ndarray:
    """The `steps` rows up to and including each time, oldest first, as [time, row, column]."""
    return at_offsets(table, times, [-age * step for age in reversed(range(steps))])


def latest(values: pd.Series, times: pd.DatetimeIndex, within: timedelta) -> np.ndarray:
    """The last value at or before each time, if it is recent enough."""
    return values.dropna().reindex(times, method="ffill", tolerance=within).to_numpy(float)


def recent(values: pd.Series, ends: pd.DatetimeIndex, window: timedelta, how: str) -> np.ndarray:
    """The mean, minimum or count over the window up to each end, which need not be a row's."""
    with_ends = values.reindex(values.index.union(ends.unique()))
    return with_ends.rolling(window).agg(how).reindex(ends).to_numpy(float)


def last_index(index: pd.Series, times: pd.DatetimeIndex, hours: float) -> np.ndarray:
    """The last observation of the past `hours`. Without one, the quiet level of 0 nT."""
    return np.nan_to_num(latest(index, times, timedelta(hours=hours)))


def lowest_by_lead(
    index: pd.Series,
    starts: pd.DatetimeIndex,
    leads: list[timedelta],
    step: timedelta,
    first: timedelta,
) -> np.ndarray:
    """The lowest of all bins from `first` up to each lead, as [start, lead]; NaN in a gap."""
    offsets = pd.timedelta_range(min(first, *leads), max(leads), freq=step)
    values = at_offsets(index.to_frame(), starts, list(offsets))[..., 0]
    return np.minimum.accumulate(values, axis=1)[:, offsets.get_indexer(leads)]
