"""The solar wind's travel from L1, and its quality-controlled bins for the operational models."""

from datetime import timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.feed.clock import HOUR, STEP
from ringcast.feed.quality_control.solar_wind import check_hourly_wind, check_wind, repaired
from ringcast.feed.records import RECORD_COLUMNS, completed, latest_speed
from ringcast.series.kinds import FIELD, PLASMA
from ringcast.series.periods import INSTANT, ending_bins, period_ends
from ringcast.series.physics import QUIET, travel_hours

LONGEST_FINE_SECONDS = 900  # a longer record is taken as an hourly mean

LONGEST_HOUR = timedelta(minutes=75)  # an hour at the Earth is longer at L1 if the speed rises
LONGEST_WAIT = timedelta(hours=4)  # what passed L1 earlier is in an hour that has ended


class WindAtL1(NamedTuple):
    """Quality-controlled solar wind in 5-minute bins at L1. `flagged` is as in `CheckedWind`."""

    bins: pd.DataFrame
    flagged: pd.DataFrame
    newest_known: pd.DatetimeIndex  # for each issue time, the last bin that it may use
    valid: pd.DataFrame  # the records that were given, less their flagged values


def timed(records: pd.DataFrame) -> pd.DataFrame:
    """Convert records to GSM, and add each one's `end`, its `end_at_l1` and `is_hourly`.

    Unless the data say otherwise, hourly records are at the Earth, as in OMNI, and others at L1.
    """
    wind = completed(records.reindex(columns=RECORD_COLUMNS).astype(float))
    seconds = wind["cadence_seconds"].to_numpy()
    is_hourly = seconds > LONGEST_FINE_SECONDS
    end = period_ends(wind.index, seconds)
    is_at_earth = np.where(wind["at_l1"].isna(), is_hourly, wind["at_l1"] == 0)
    travel = pd.to_timedelta(np.rint(3600 * is_at_earth * travel_hours(latest_speed(wind))), "s")
    return wind[FIELD + PLASMA].assign(end=end, end_at_l1=end - travel, is_hourly=is_hourly)


def known_from(wind: pd.DataFrame) -> pd.Series:
    """Find when each `timed` record is known: on passing L1, or if hourly, when its hour ends."""
    return wind["end"].where(wind["is_hourly"], wind["end_at_l1"])


def wind_at_l1(wind: pd.DataFrame, issued: pd.DatetimeIndex) -> WindAtL1:
    """Bin `timed` solar wind at L1. Bins end at the issue times, which are whole bins apart.

    Hourly records serve only until the high-cadence records begin.
    """
    phase = issued[-1] - issued[-1].floor(STEP)
    is_hourly = wind["is_hourly"].to_numpy()

    def bins_of(ends: pd.Series | pd.Index) -> pd.DatetimeIndex:
        return ending_bins(pd.DatetimeIndex(ends) - phase, STEP) + phase

    fine = wind[~is_hourly & (wind["end_at_l1"] <= issued[-1])]
    fine = fine.groupby("end_at_l1")[FIELD + PLASMA].mean()  # files may overlap
    of_fine = check_wind(fine, bins_of(fine.index))
    valid = repaired(wind, bins_of(wind["end_at_l1"]).where(~is_hourly), of_fine)
    of_hours = check_hourly_wind(wind[is_hourly].groupby("end")[FIELD + PLASMA].mean())
    valid = repaired(valid, pd.DatetimeIndex(wind["end"]).where(is_hourly), of_hours)

    fine_from = fine.index[0] if len(fine) else issued[-1] + INSTANT
    hours = valid[is_hourly & (wind["end"] < fine_from)].groupby("end").mean()
    if hours.empty:
        return WindAtL1(*of_fine, issued - STEP, valid)

    last_bin = last_bins(pd.DatetimeIndex(hours["end_at_l1"]) - phase)
    last_bin = np.minimum(last_bin, (hours.index - phase).floor(STEP) - STEP)
    spread = spread_over_bins(hours[FIELD + PLASMA].set_axis(last_bin)).shift(freq=phase)
    hour_of_bin = spread_over_bins(pd.DataFrame({"end": hours.index}, last_bin)).shift(freq=phase)
    flagged = hour_of_bin.join(of_hours.flagged, on="end", how="inner").drop(columns="end")
    flagged = pd.concat([flagged, of_fine.flagged]).sort_index(kind="stable")

    is_measured = hours[FIELD + PLASMA].notna().any(axis=1).to_numpy()
    known_bins = pd.Series(last_bin, hours.index - phase)[is_measured]
    by_hours = newest_known_bins(known_bins, issued - phase) + phase
    newest_known = (issued - STEP).where(issued >= fine_from, by_hours)
    return WindAtL1(of_fine.wind.combine_first(spread), flagged, newest_known, valid)


def end_of_wind(wind: pd.DataFrame) -> pd.Timestamp:
    """Find the first whole minute by which the newest `timed` record of Bz is complete."""
    return wind.loc[wind["bz"].notna(), "end"].max().ceil(timedelta(minutes=1))


def arrival_times(bins: pd.DataFrame) -> pd.Series:
    """Find when each bin reaches the Earth. Overtaken solar wind arrives with what overtook it."""
    speed = bins["speed"].ffill().fillna(QUIET["speed"]).to_numpy()
    arrivals = bins.index.to_series() + pd.to_timedelta(travel_hours(speed), "h")
    return arrivals[::-1].cummin()[::-1]


def spread_over_bins(hours: pd.DataFrame) -> pd.DataFrame:
    """Repeat each hour's means in all of its bins. `hours` is labelled by its last bin at L1."""
    hours = hours[~hours.index.duplicated()]
    steps_back = np.arange(LONGEST_HOUR // STEP) * np.timedelta64(STEP)
    bins = np.unique(np.subtract.outer(hours.index.to_numpy(), steps_back))
    return hours.reindex(pd.DatetimeIndex(bins), method="bfill")


def last_bins(ends_at_l1: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The bin with which each hour ends. No hour reaches back before the one that it follows."""
    return pd.DatetimeIndex(np.maximum.accumulate((ends_at_l1.round(STEP) - STEP).to_numpy()))


def newest_known_bins(last_bin: pd.Series, issued: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Find the newest bin known from hourly data. `last_bin` is labelled by when it is known."""
    newest = last_bin[~last_bin.index.duplicated("last")].reindex(issued, method="ffill")
    in_a_gap = issued.floor(STEP) - LONGEST_WAIT
    return pd.DatetimeIndex(np.fmax(newest.to_numpy(), in_a_gap.to_numpy()))


def last_bins_at_l1(hourly_wind: pd.DataFrame) -> pd.DatetimeIndex:
    """Find the bin by which each hour of solar wind at the Earth had all passed L1."""
    speed = hourly_wind["speed"].ffill().fillna(QUIET["speed"]).to_numpy()
    return last_bins(hourly_wind.index + HOUR - pd.to_timedelta(travel_hours(speed), "h"))
