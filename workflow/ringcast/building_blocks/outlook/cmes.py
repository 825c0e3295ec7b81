"""The CMEs that may be on their way at each time of issue."""

from datetime import timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.building_blocks.outlook.state import log_ratio
from ringcast.series.kinds import CME_CLASSES

UNDER_WAY = timedelta(days=5)  # an older CME has passed
HOUR = timedelta(hours=1)
TYPICAL_SPEED = 1000  # km/s
SLOWEST_SPEED = 200  # the wind carries a slower one along


class Pairs(NamedTuple):
    """One entry for each time of issue and each CME that is under way then."""

    row: np.ndarray  # the position of the time
    log_hours: np.ndarray  # from the launch to the moment that is forecast
    strength: pd.DataFrame  # what makes the CME more likely to bring a storm
    transit: pd.DataFrame  # what makes that storm come later


def cmes_under_way(
    series: pd.DataFrame, times: pd.DatetimeIndex, lead: timedelta, step: timedelta
) -> Pairs:
    """Each time with the CMEs of its own row and of the days before."""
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
