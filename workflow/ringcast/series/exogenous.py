"""Exogenous inputs (Kp, AE, F10.7 and the user's own), placed in the rows that could know them.

A row holds only what was known by the end of its bin. Files give a value at the start of the time
that it stands for, and many repeat it from there.
"""

from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.series.grid import latest
from ringcast.series.periods import ending_bins, period_ends, usual_step

HOUR = timedelta(hours=1)
DAY = timedelta(days=1)
PERIODS = {"kp": 3 * HOUR, "f107": DAY}
F107_MEASURED_AT = 20 * HOUR  # UT
FEWEST_CHANGES = 3  # that show how often a repeated value is updated


def when_known(values: pd.Series, step: timedelta) -> pd.Series:
    """Label each value by the bin in which it became known. Other bins are left out."""
    values = values.dropna().sort_index(kind="stable")
    stamps = pd.DatetimeIndex(values.index).as_unit("ns")
    period = period_of(values)
    if values.name == "kp":
        return values.groupby(ending_bins(stamps.floor(period) + period, step)).last()
    if values.name == "f107":
        measured = stamps.normalize() + F107_MEASURED_AT
        return values.groupby(stamps.where(stamps > measured, measured).floor(step)).last()

    ends = stamps + period if period > HOUR else period_ends(stamps, period.total_seconds())
    ends = _ends_if_repeated(values, ends, period)
    is_overtaken = ends > np.minimum.accumulate(ends.to_numpy()[::-1])[::-1]
    bins = values[~is_overtaken].groupby(ending_bins(ends[~is_overtaken], step))
    return bins.last() if period > step else bins.mean()


def _ends_if_repeated(
    values: pd.Series, ends: pd.DatetimeIndex, cadence: timedelta
) -> pd.DatetimeIndex:
    """End a mean that a file repeats, such as a daily one in each hour, when the next begins.

    Its period is the longest that fits all changes so far, so that later values cannot alter it.
    """
    starts = ends - cadence if cadence > timedelta(minutes=1) else values.index.as_unit("ns")
    follows_on = np.diff(starts) <= np.timedelta64(cadence)
    changes = starts[1:][follows_on & (np.diff(values) != 0)]
    if len(changes) >= FEWEST_CHANGES:
        seen = changes.searchsorted(starts, "right").clip(min=FEWEST_CHANGES) - 1
        since_first = (changes - changes[0]).asi8
        periods = pd.to_timedelta(np.gcd.accumulate(since_first).clip(min=1)[seen])
        renewed = starts + periods - (starts - changes[0]) % periods
        begins_a_month = changes.is_month_start & (changes == changes.normalize())
        is_monthly = np.logical_and.accumulate(begins_a_month)[seen]
        renewed = renewed.where(~is_monthly, starts.normalize() + pd.offsets.MonthBegin())
        return renewed.where(periods > cadence, ends)
    if len(changes) and changes.is_normalized and cadence < DAY:
        return starts.normalize() + DAY
    return ends


def period_of(values: pd.Series) -> timedelta:
    """Find the period that one value stands for: by its name, or else the usual time step."""
    return PERIODS.get(str(values.name)) or usual_step(values.dropna().index)


def held(known: pd.Series, times: pd.DatetimeIndex, gap_limit: timedelta) -> pd.Series:
    """Hold each value until the next is due, and then through a gap. It never looks ahead."""
    within = max(period_of(known) - timedelta(microseconds=1), timedelta(0)) + gap_limit
    return pd.Series(latest(known, times, within), times, name=known.name)
