"""The outlook's features: the state of the solar wind and the index, the season, CMEs under way."""

from datetime import timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.series.grid import latest, recent
from ringcast.series.kinds import CME_CLASSES
from ringcast.series.physics import QUIET

DAY = timedelta(days=1)
SOLAR_ROTATION = timedelta(days=27.25)
OLDEST = timedelta(hours=12)  # older measurements count as missing
QUIET_INDEX_NT = -10
INDEX_SCALE_NT = 30  # beyond this, the index counts by its logarithm
BZ_SCALE_NT = 3
SECTOR_SCALE_NT = 5
# On this day of the year, an IMF that points away from the Sun leans furthest south in GSM
# (Russell and McPherron 1973). Half a year later, one that points towards it does.
AWAY_SECTOR_DAY = 280
READINESS = ["equinox", "lowest_index"]  # the state features that make any CME more geoeffective

UNDER_WAY = timedelta(days=5)  # an older CME has passed
HOUR = timedelta(hours=1)
TYPICAL_SPEED = 1000  # km/s
SLOWEST_SPEED = 200  # the solar wind carries a slower one along


def state_features(
    series: pd.DataFrame, index: str, times: pd.DatetimeIndex, lead: timedelta
) -> pd.DataFrame:
    """Compute the state at each time, from the rows up to it. Missing values count as quiet."""
    lowest_index = recent(series[index], times, DAY, "min")
    rotation_field = recent(series["b"], times, SOLAR_ROTATION, "mean")
    away_sector = recent(series["by"] - series["bx"], times, DAY, "mean") / SECTOR_SCALE_NT
    season = season_of(times + lead)
    features = {
        "index": _compressed(latest(series[index], times, OLDEST)),
        "lowest_index": _compressed(lowest_index),
        "field": log_ratio(latest(series["b"], times, OLDEST), "b"),
        "rotation_field": log_ratio(rotation_field, "b"),
        "density": log_ratio(latest(series["density"], times, OLDEST), "density"),
        "bz": np.arcsinh(np.nan_to_num(latest(series["bz"], times, OLDEST)) / BZ_SCALE_NT),
        "equinox": np.cos(2 * season),
        "southward_sector": np.nan_to_num(away_sector).clip(-1, 1) * np.cos(season),
        "recurrence": _compressed(_lowest_a_rotation_before(series[index], times, lead)),
    }
    return pd.DataFrame(features)


def season_of(times: pd.DatetimeIndex) -> np.ndarray:
    """The time of year as an angle, from the day on which the away sector leans furthest south."""
    return 2 * np.pi * (times.day_of_year.to_numpy() - AWAY_SECTOR_DAY) / 365.25


def log_ratio(values: np.ndarray, column: str) -> np.ndarray:
    """The logarithm of a positive quantity over its quiet value; 0 where it is missing."""
    return np.log(np.where(values > 0, values / QUIET[column], 1))


def _compressed(index: np.ndarray) -> np.ndarray:
    return np.arcsinh(np.nan_to_num(index, nan=QUIET_INDEX_NT) / INDEX_SCALE_NT)


def _lowest_a_rotation_before(
    index: pd.Series, times: pd.DatetimeIndex, lead: timedelta
) -> np.ndarray:
    """The lowest index within a day of one solar rotation before the target time."""
    age_of_end = max(SOLAR_ROTATION - lead - DAY, timedelta(0))
    return recent(index, times - age_of_end, 2 * DAY, "min")


class Pairs(NamedTuple):
    """The pairs of an issue time and a CME that is under way then."""

    row: np.ndarray  # the position of the time
    log_hours: np.ndarray  # from the launch to the target time
    strength: pd.DataFrame  # what makes the CME more likely to bring a storm
    transit: pd.DataFrame  # what makes that storm come later


def cmes_under_way(
    series: pd.DataFrame, times: pd.DatetimeIndex, lead: timedelta, step: timedelta
) -> Pairs:
    """Pair each time with the CMEs of its own row and of the days before."""
    cmes = _launches(series)
    first = cmes.index.searchsorted(times - UNDER_WAY, "right")
    counts = cmes.index.searchsorted(times, "right") - first
    row = np.repeat(np.arange(len(times)), counts)
    place_in_row = np.arange(len(row)) - (counts.cumsum() - counts)[row]
    paired = cmes.iloc[first[row] + place_in_row]
    travelled = np.maximum((times[row] + lead - paired.index) / HOUR, step / HOUR)
    return Pairs(
        row=row,
        log_hours=np.log(np.asarray(travelled)),
        strength=paired[["partial_halo", "wide", "speed", "direction"]],
        transit=paired[["constant", "speed", "wind_speed"]],
    )


def _launches(series: pd.DataFrame) -> pd.DataFrame:
    """The features of each CME, by the bin in which it was first seen."""
    by_class = []
    for name in CME_CLASSES:
        bins = series.loc[series[f"{name}_speed"] > 0, [f"{name}_speed", f"{name}_west", "speed"]]
        speed = bins[f"{name}_speed"].clip(lower=SLOWEST_SPEED)
        features = {
            "constant": 1,
            "partial_halo": name == "partial_halo",
            "wide": name == "wide",
            "speed": np.log(speed / TYPICAL_SPEED),
            "direction": bins[f"{name}_west"].fillna(0),
            "wind_speed": log_ratio(bins["speed"].to_numpy(), "speed"),
        }
        by_class.append(pd.DataFrame(features, bins.index, dtype=float))
    return pd.concat(by_class).sort_index(kind="stable")
