"""Quality control of an index: flagging what the solar wind cannot explain, from past data alone.

An outlier departs from the earlier values by more than the solar wind allows: down, by a generous
form of Burton's injection; or up, by the ring current's decay and the compression of the
magnetosphere. A frozen value goes on repeating where a real index would move.
"""

import math
from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.feed.clock import HOUR
from ringcast.feed.quality_control.frozen import frozen_wind, runs
from ringcast.feed.travel import known_from
from ringcast.series import ak2
from ringcast.series.grid import latest, recent
from ringcast.series.kinds import FIELD, PLASMA
from ringcast.series.physics import MV_PER_M, PROTON_MASS, QUIET
from ringcast.targets import Target

COMPARED_WITH = 5  # the median of this many earlier values; a new level passes from its fourth
MARGIN_NT = 60
SAFETY_FACTOR = 1.5  # times AK2's injection and compression
TRAVEL = timedelta(hours=2)  # at most, from L1
CALM_BEFORE = timedelta(days=2)  # the first value is compared with an index of 0 so much earlier
LONGEST_RECORD = timedelta(minutes=75)  # a record stands for the time since the last, up to this
# Unmeasured values are taken at storm levels, so that no fall is flagged in a solar wind gap.
UNKNOWN = {"speed": 800, "density": 30, "driving": 30}  # km/s, cm⁻³, mV/m
FASTEST_DECAY = timedelta(hours=3)  # AK2's τ under the strongest driving
RISE_MARGIN_NT = 25
UNKNOWN_SHOCK = 2  # √nPa; the rise of √P that is allowed for, if it was not measured
FROZEN_REPEATS = 12  # in quiet times; Dst has repeated 8 times
FROZEN_HOURS = 3
NEVER_STEADY_BELOW_NT = -100


def is_outlier(values: pd.Series, step: timedelta, wind: pd.DataFrame) -> np.ndarray:
    """Flag outliers. `values` are labelled by bin start, and `wind` by when each row is known."""
    if values.empty:
        return np.zeros(0, bool)
    outlier = _is_unexplained(values, step, wind)
    rise = _rise_by_compression(wind, values.index[~outlier].as_unit("ns") + step)
    outlier[~outlier] = _recovers_too_fast(values[~outlier], rise)
    return outlier


def _is_unexplained(values: pd.Series, step: timedelta, wind: pd.DataFrame) -> np.ndarray:
    if wind["bz"].isna().all():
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
    lowest = before.clip(max=0) + SAFETY_FACTOR * injected - MARGIN_NT
    highest = before.clip(min=0) + SAFETY_FACTOR * compression + MARGIN_NT
    return (values.to_numpy() < lowest) | (values.to_numpy() > highest)


def _recovers_too_fast(values: pd.Series, compression: np.ndarray) -> np.ndarray:
    """Flag what rises out of a storm faster than the ring current decays.

    The storm's level is the shallower of the last two valid values, so that one spike sets none.
    Exactly 0 is what fills a gap, so for that the last value is enough, whatever the pressure did.
    """
    numbers = values.to_list()
    hours = ((values.index - values.index.min()) / HOUR).to_list()
    decay_hours = FASTEST_DECAY / HOUR
    outlier = np.zeros(len(numbers), bool)
    last, second_last = 0, 0
    for row in range(1, len(numbers)):
        is_zero = numbers[row] == 0
        level = numbers[last] if is_zero else max(numbers[last], numbers[second_last])
        left = level * math.exp(-max(hours[row] - hours[last], 1) / decay_hours)
        rise = RISE_MARGIN_NT + (0 if is_zero else compression[row])
        has_jumped = level < -RISE_MARGIN_NT and numbers[row] > left + rise
        outlier[row] = has_jumped or (outlier[row - 1] and numbers[row] == numbers[row - 1])
        if not outlier[row]:
            last, second_last = row, last
    return outlier


def is_frozen(values: pd.Series, step: timedelta, wind: pd.DataFrame) -> np.ndarray:
    """Flag an index that repeats for long, in a storm, or with the IMF. Called as `is_outlier`."""
    run = runs(values)
    is_long = run.hours >= FROZEN_HOURS
    is_in_a_storm = values.to_numpy() < NEVER_STEADY_BELOW_NT
    frozen = is_long & ((run.repeats >= FROZEN_REPEATS) | is_in_a_storm)
    if wind["bz"].isna().all() or not (run.hours >= 1).any():
        return frozen

    field = wind.dropna(subset="bz")[FIELD + PLASMA].groupby(level=0).mean()
    ends = values.index.as_unit("ns") + step
    is_field_frozen = latest(frozen_wind(field)["bz"], ends, LONGEST_RECORD) == 1
    es = field["speed"].fillna(QUIET["speed"]) * (-field["bz"]).clip(lower=0) * MV_PER_M
    injected = ak2.injection(recent(es, ends, FROZEN_HOURS * HOUR, "mean")) * FROZEN_HOURS
    frozen |= (run.hours >= 1) & is_field_frozen
    frozen |= is_long & (injected < -MARGIN_NT)
    return frozen


def flagged_values(values: pd.Series, index: Target, timed: pd.DataFrame) -> pd.DataFrame:
    """List the `value` and the `reason` of each flagged bin, given solar wind from `timed`.

    The tests are the ring current's physics, so they flag no value of another index.
    """
    if not index.is_ring_current:
        values = values[:0]
    wind = timed.set_index(known_from(timed))
    frozen = is_frozen(values, index.step, wind)
    outlier = np.zeros(len(values), bool)
    outlier[~frozen] = is_outlier(values[~frozen], index.step, wind)
    listed = pd.DataFrame({"value": values, "reason": np.where(frozen, "frozen", "outlier")})
    return listed[frozen | outlier]


def _with_speed(wind: pd.DataFrame) -> pd.DataFrame:
    """Sort the records, and carry the last speed and density into the IMF's rows."""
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


def _rise_by_compression(wind: pd.DataFrame, ends: pd.DatetimeIndex) -> np.ndarray:
    """Estimate how far a rise in pressure, in the hours before each end, can lift the index."""
    root_pressure = np.sqrt(PROTON_MASS * wind["density"]) * wind["speed"]
    root_pressure = root_pressure.dropna().groupby(level=0).mean()
    rise = root_pressure - root_pressure.rolling(TRAVEL + HOUR).min()
    highest = recent(rise, ends, TRAVEL + HOUR, "max")
    return SAFETY_FACTOR * ak2.B * np.nan_to_num(highest, nan=UNKNOWN_SHOCK)


def _highest_root_pressure(wind: pd.DataFrame, ends: pd.DatetimeIndex) -> np.ndarray:
    """Find the highest √P in the hours before each end; infinite without solar wind data."""
    root_pressure = np.sqrt(PROTON_MASS * wind["density"]) * wind["speed"]
    recent = root_pressure.reindex(wind.index.union(ends)).rolling(TRAVEL + HOUR).max()
    return recent[ends].fillna(np.inf).to_numpy()
