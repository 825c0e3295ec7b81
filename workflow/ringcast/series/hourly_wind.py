"""Hourly wind in the 5-minute bins of the real-time models."""

from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.series.screen import STEP

LONGEST_HOUR = timedelta(minutes=75)  # at L1, an hour at the Earth is longer if the wind speeds up
LONGEST_WAIT = timedelta(hours=4)  # all wind that passed L1 earlier is in an hour that has ended


def spread_over_bins(hours: pd.DataFrame) -> pd.DataFrame:
    """Each hour's means in all of its bins. `hours` is labelled by its last bin at L1."""
    hours = hours[~hours.index.duplicated()]
    steps_back = np.arange(LONGEST_HOUR // STEP) * np.timedelta64(STEP)
    bins = np.unique(np.subtract.outer(hours.index.to_numpy(), steps_back))
    return hours.reindex(pd.DatetimeIndex(bins), method="bfill")


def last_bins(ends_at_l1: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The bin with which each hour ends. No hour reaches back before the one that it follows."""
    return pd.DatetimeIndex(np.maximum.accumulate((ends_at_l1.round(STEP) - STEP).to_numpy()))


def newest_known_bins(last_bin: pd.Series, issued: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """How far hourly wind is known at each moment. `last_bin` is by the time when it is known."""
    newest = last_bin[~last_bin.index.duplicated("last")].reindex(issued, method="ffill")
    in_a_gap = issued.floor(STEP) - LONGEST_WAIT
    return pd.DatetimeIndex(np.fmax(newest.to_numpy(), in_a_gap.to_numpy()))
