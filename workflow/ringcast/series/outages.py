"""When the CME catalogue tells nothing: before its start, after its end, and in SoHO's outages.

The catalogue does not mark outages, so one is known by a silence that is too long for the time.
"""

from datetime import timedelta

import numpy as np
import pandas as pd

HOUR = timedelta(hours=1)
RECENT_CMES = 100
USUAL_GAPS = 10  # CMEs at random times leave one gap in a thousand this many medians long
SHORTEST_SILENCE_HOURS = 36
UNNOTICED = timedelta(days=3)  # the start of an outage passes for a quiet Sun about this long


def is_watched(bins: pd.DatetimeIndex, step: timedelta, cmes: pd.DatetimeIndex) -> np.ndarray:
    """Whether a bin without a CME means that there was none, by the entries up to that bin."""
    if cmes.empty:
        return np.zeros(len(bins), bool)
    cmes = cmes.sort_values()
    newest = cmes.searchsorted(bins + step) - 1
    has_begun = newest >= 0
    silent_hours = (bins - cmes[newest]) / HOUR
    is_usual = silent_hours <= _longest_silence_hours(cmes)[newest]
    # The catalogue grows by whole months.
    is_published = bins.to_period("M") <= cmes[-1].to_period("M")
    return has_begun & is_usual & is_published


def _longest_silence_hours(cmes: pd.DatetimeIndex) -> np.ndarray:
    """After each CME, how long a silence a working instrument could leave."""
    gap_hours = pd.Series(cmes).diff() / HOUR
    usual = gap_hours.rolling(RECENT_CMES, min_periods=1).median()
    return np.fmax(USUAL_GAPS * usual.to_numpy(), SHORTEST_SILENCE_HOURS)


def unwatched_share(
    speeds: pd.Series, times: pd.DatetimeIndex, window: timedelta, step: timedelta
) -> np.ndarray:
    """Of the bins in the window that ends with each time, the share of which nothing is known."""
    watched = speeds.dropna().index
    count = watched.searchsorted(times, "right") - watched.searchsorted(times - window, "right")
    return 1 - count / np.ceil(window / step)


def clear_of_outages(speeds: pd.Series, times: pd.DatetimeIndex, window: timedelta) -> np.ndarray:
    """Which rows may train. It looks ahead, to drop an outage's start too: never forecast by it."""
    unwatched = speeds.index[speeds.isna()]
    first = unwatched.searchsorted(times - window, "right")
    beyond = unwatched.searchsorted(times + UNNOTICED, "right")
    return first == beyond
