"""The period that a record stands for. It is known when that ends, and enters no earlier row."""

from datetime import timedelta

import numpy as np
import pandas as pd

INSTANT = pd.Timedelta(1, "ns")
SHORTEST_MEAN_SECONDS = 120  # a shorter record is taken as an instant
ROUNDING = 0.01  # of a period: a stamp that is so little after its start still marks it


def usual_step(stamps: pd.DatetimeIndex) -> timedelta:
    """The median time from one stamp to the next; 0 if there is no next."""
    steps = stamps.unique().sort_values().diff().dropna().sort_values()
    return steps[(len(steps) - 1) // 2] if len(steps) else timedelta(0)


def period_ends(stamps: pd.DatetimeIndex, cadence_seconds: np.ndarray | float) -> pd.DatetimeIndex:
    """Find when each record ends. A stamp marks its start, or its middle (07:30 in hourly data)."""
    stamps = stamps.as_unit("ns")
    is_mean = np.asarray(cadence_seconds) >= SHORTEST_MEAN_SECONDS
    length = np.where(is_mean, cadence_seconds, 1).astype(float)
    into_period = (stamps - stamps.normalize()).total_seconds().to_numpy() % length
    is_on_grid = (into_period == length / 2) | (into_period < ROUNDING * length)
    left = pd.to_timedelta(np.round(length - is_on_grid * into_period, 6), "s").as_unit("ns")
    return stamps + left.where(np.broadcast_to(is_mean, len(stamps)), INSTANT)


def ending_bins(ends: pd.DatetimeIndex, step: timedelta) -> pd.DatetimeIndex:
    """Find the start of the bin in which each period ends. An end at 03:00 is in the bin before."""
    return (ends - INSTANT).floor(step)


def index_means(values: pd.Series, step: timedelta) -> pd.Series:
    """Average an index in each bin that was observed.

    A value stands for the time to its neighbours, and for an hour at most.
    """
    observed = values.dropna().astype(float)
    cadence = min(usual_step(observed.index), timedelta(hours=1))
    stamps = observed.index.unique().sort_values().to_series()
    to_nearest = np.fmin(stamps.diff(), -stamps.diff(-1)).fillna(cadence).clip(upper=cadence)
    ends = period_ends(observed.index, to_nearest[observed.index].dt.total_seconds().to_numpy())
    return observed.groupby(ending_bins(ends, step)).mean()


def valid_times(forecasts: pd.DataFrame) -> pd.Series:
    """Compute the start of the bin that each row of a forecast table is for."""
    return forecasts["time"] + pd.to_timedelta(forecasts["lead_minutes"], "min")
