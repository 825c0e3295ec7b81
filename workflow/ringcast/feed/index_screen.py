"""Setting aside values of an index that no wind explains. It looks only at the past.

A value is false if it has left the ones before it by more than the wind since then can do: down,
by a generous form of Burton's injection; or up, by the compression of the magnetosphere.
"""

from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.feed.clock import HOUR, INDEX_STEPS
from ringcast.feed.travel import known_from
from ringcast.series import ak2
from ringcast.series.physics import MV_PER_M, PROTON_MASS

COMPARED_WITH = 5  # the median of so many values before; the fourth of a new level is believed
MARGIN_NT = 60
GENEROSITY = 1.5  # times AK2's injection and compression
TRAVEL = timedelta(hours=2)  # at most, from L1
CALM_BEFORE = timedelta(days=2)  # the first value is compared with an index of 0 so much earlier
LONGEST_RECORD = timedelta(minutes=75)  # a record stands for the time since the last, up to this
# What was not measured is taken as a storm's, so that without wind nothing is set aside.
UNKNOWN = {"speed": 800, "density": 30, "driving": 30}  # km/s, cm⁻³, mV/m


def is_false(values: pd.Series, step: timedelta, wind: pd.DataFrame) -> np.ndarray:
    """`values` are by the start of their bin. `wind` is by the time at which each row is known."""
    if values.empty or wind["bz"].isna().all():
        return np.zeros(len(values), bool)
    starts = values.index.as_unit("ns").to_series()
    ends = pd.DatetimeIndex(starts + step)
    first = starts.iloc[0] - CALM_BEFORE
    oldest = (
        starts.shift(COMPARED_WITH).fillna(starts.iloc[0]).where(starts > starts.iloc[0], first)
    )
    since = pd.DatetimeIndex(oldest - TRAVEL)
    before = values.rolling(COMPARED_WITH, min_periods=1).median().shift(fill_value=0).to_numpy()

    wind = _with_speed(wind)
    injected = ak2.A * (_driving_up_to(wind, ends) - _driving_up_to(wind, since))
    compression = ak2.B * _highest_root_pressure(wind, ends)
    lowest = before.clip(max=0) + GENEROSITY * injected - MARGIN_NT
    highest = before.clip(min=0) + GENEROSITY * compression + MARGIN_NT
    return (values.to_numpy() < lowest) | (values.to_numpy() > highest)


def sound_values(values: pd.Series, name: str, timed: pd.DataFrame) -> pd.Series:
    """Of an index in its own bins, given wind from `timed`."""
    return values[~is_false(values, INDEX_STEPS[name], timed.set_index(known_from(timed)))]


def _with_speed(wind: pd.DataFrame) -> pd.DataFrame:
    """In order, with the plasma's last values in the field's rows."""
    wind = wind[["b", "bz", "speed", "density"]].groupby(level=0).mean()
    wind = wind.set_axis(wind.index.as_unit("ns"))
    for name in ("speed", "density"):
        last = wind[name].dropna().reindex(wind.index, method="ffill", tolerance=LONGEST_RECORD)
        wind[name] = last.fillna(UNKNOWN[name])
    return wind


def _driving_up_to(wind: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
    """The integral of v (B − Bz) / 2 in mV/m × h, from the first record. It is never below Es."""
    wind = wind.dropna(subset="bz")
    size = np.fmax(wind["b"], wind["bz"].abs())
    driving = (wind["speed"] * (size - wind["bz"]) / 2 * MV_PER_M).to_numpy()
    hours = ((wind.index - wind.index[0]) / HOUR).to_numpy()
    lengths = np.diff(hours, prepend=0)
    measured = lengths.clip(max=LONGEST_RECORD / HOUR)
    total = np.cumsum(driving * measured + UNKNOWN["driving"] * (lengths - measured))

    last = (wind.index.searchsorted(times, side="right") - 1).clip(min=0)
    beyond = ((times - wind.index[last]) / HOUR).to_numpy()  # negative before the first record
    held = beyond.clip(0, LONGEST_RECORD / HOUR)
    return total[last] + driving[last] * held + UNKNOWN["driving"] * (beyond - held)


def _highest_root_pressure(wind: pd.DataFrame, ends: pd.DatetimeIndex) -> np.ndarray:
    """In the hours before each end. Infinite if there was no wind then."""
    root_pressure = np.sqrt(PROTON_MASS * wind["density"]) * wind["speed"]
    recent = root_pressure.reindex(wind.index.union(ends)).rolling(TRAVEL + HOUR).max()
    return recent[ends].fillna(np.inf).to_numpy()
