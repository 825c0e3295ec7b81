"""Outages of the CME catalogue: before its start, after its end, and while SoHO was not observing.

The catalogue does not mark them, so one is inferred from an unusually long gap between CMEs.
"""

from datetime import timedelta

import numpy as np
import pandas as pd

HOUR = timedelta(hours=1)
RECENT_CMES = 100
USUAL_GAPS = 10  # CMEs at random times leave one gap in a thousand this many medians long
SHORTEST_OUTAGE_HOURS = 36
UNNOTICED = timedelta(days=3)  # the start of an outage passes for a quiet Sun about this long


def is_covered(bins: pd.DatetimeIndex, step: timedelta, cmes: pd.DatetimeIndex) -> np.ndarray:
    """Whether the catalogue covers each bin, judging only by the entries up to that bin."""
    if cmes.empty:
        return np.zeros(len(bins), bool)
    cmes = cmes.sort_values()
    newest = cmes.searchsorted(bins + step) - 1
    has_begun = newest >= 0
    hours_since_cme = (bins - cmes[newest]) / HOUR
    is_usual = hours_since_cme <= _longest_gap_hours(cmes)[newest]
    # The catalogue grows by whole months.
    is_published = bins.to_period("M") <= cmes[-1].to_period("M")
    return has_begun & is_usual & is_published


def _longest_gap_hours(cmes: pd.DatetimeIndex) -> np.ndarray:
    """Estimate the longest gap that a working instrument could leave after each CME."""
    gap_hours = pd.Series(cmes).diff() / HOUR
    usual = gap_hours.rolling(RECENT_CMES, min_periods=1).median()
    return np.fmax(USUAL_GAPS * usual.to_numpy(), SHORTEST_OUTAGE_HOURS)


def outage_share(
    speeds: pd.Series, times: pd.DatetimeIndex, window: timedelta, step: timedelta
) -> np.ndarray:
    """Compute the share of bins in an outage, in the window that ends with each time."""
    watched = speeds.dropna().index
    count = watched.searchsorted(times, "right") - watched.searchsorted(times - window, "right")
    return 1 - count / np.ceil(window / step)


def clear_of_outages(speeds: pd.Series, times: pd.DatetimeIndex, window: timedelta) -> np.ndarray:
    """Mask the rows that may train. It looks ahead for an outage's start: never forecast by it."""
    unwatched = speeds.index[speeds.isna()]
    first = unwatched.searchsorted(times - window, "right")
    beyond = unwatched.searchsorted(times + UNNOTICED, "right")
    return first == beyond
