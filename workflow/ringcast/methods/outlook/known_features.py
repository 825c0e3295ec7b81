"""The features of `ringcast_three_days`, from rows of series/as_known.py; NaN where missing."""

from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.methods.outlook.features import (
    BZ_SCALE_NT,
    INDEX_SCALE_NT,
    SLOWEST_SPEED,
    Pairs,
    season_of,
)
from ringcast.series.cmes import HOUR, WIND_SPEED
from ringcast.series.kinds import CME_SLOTS, DAYS

TYPICAL_SPEED = 700  # km/s, of a CME that brings a storm
TYPICAL_HALF_ANGLE = 35  # degrees
TYPICAL_TRANSIT_HOURS = 70
EDGE_DEGREES = 10  # over which a cone's edge is soft
STORM_FOLLOWS_HOURS = 6
ARRIVAL_SPREAD_HOURS = 22
SUM_SCALE = 0.2  # brings a sum to the size of the standardised state
SECTOR_SCALE_NT = 3
LEAST = 0.1  # keeps a logarithm finite


def state(rows: pd.DataFrame, lead: timedelta) -> pd.DataFrame:
    """The features of Dst, the solar wind and the season, for the day ending at this lead time."""
    day = int(np.clip(lead.days, min(DAYS), max(DAYS)))
    season = season_of(rows.index + lead)
    features = {
        "dst": _compressed(rows["dst"]),
        "storm_now": _compressed(rows["dst"].clip(upper=-INDEX_SCALE_NT)),
        "six_hours_of_dst": _compressed(rows["dst_mean_6h"]),
        "lowest_dst": _compressed(rows["dst_min_24h"]),
        "week_of_dst": _compressed(rows["dst_mean_7d"]),
        "recurrence": _compressed(rows[f"dst_recurring_day_{day}"]),
        "field": _log(rows["b"]),
        "six_hours_of_field": _log(rows["b_mean_6h"]),
        "week_of_field": _log(rows["b_mean_168h"]),
        "bz": np.arcsinh(rows["bz"] / BZ_SCALE_NT),
        "six_hours_of_bz": np.arcsinh(rows["bz_mean_6h"] / BZ_SCALE_NT),
        "root_es": np.sqrt(rows["es_mean_3h"]),
        "speed": _log(rows["speed"]),
        "day_of_speed": _log(rows["speed_mean_24h"]),
        "density": _log(rows["density_mean_6h"]),
        "equinox": np.cos(2 * season),
        "southward_sector": (rows["by_mean_24h"] / SECTOR_SCALE_NT).clip(-1, 1) * np.cos(season),
    }
    return pd.DataFrame(features, rows.index, dtype=float)


def cmes(rows: pd.DataFrame, lead: timedelta) -> Pairs:
    """Pair each row with each of its CMEs."""
    has_cme = np.isfinite(_in_slots(rows, "speed"))
    row, _ = np.nonzero(has_cme)
    half_angle = _in_slots(rows, "half_angle")[has_cme]
    offset = _in_slots(rows, "offset")[has_cme]
    beyond_edge = np.nan_to_num(offset - half_angle, nan=-np.inf) / EDGE_DEGREES
    speed = _in_slots(rows, "speed")[has_cme].clip(min=SLOWEST_SPEED)
    strength = {
        "speed": np.log(speed / TYPICAL_SPEED),
        "width": np.log(half_angle / TYPICAL_HALF_ANGLE),
        "miss": np.logaddexp(0, beyond_edge),  # 0 if the Earth is well inside its cone
        "no_direction": np.isnan(offset),
    }
    wind_speed = rows["speed_mean_24h"].fillna(WIND_SPEED).to_numpy(float)[row]
    transit = {
        "delay": np.ones(len(row)),
        "drag": np.log(_in_slots(rows, "transit_hours")[has_cme] / TYPICAL_TRANSIT_HOURS),
        "flank": np.nan_to_num(offset.clip(max=90) / 45) - 0.5,
        "wind_speed": np.log(wind_speed / WIND_SPEED),
    }
    hours = _hours_to_midday(rows, lead)[has_cme]
    return Pairs(
        row=row,
        log_hours=np.log(hours.clip(min=1) / TYPICAL_TRANSIT_HOURS),
        strength=pd.DataFrame(strength, dtype=float),
        transit=pd.DataFrame(transit, dtype=float),
    )


def cmes_due(rows: pd.DataFrame, lead: timedelta) -> pd.DataFrame:
    """Two sums over the CMEs that are due near the day, and whose cone holds the Earth."""
    half_angle = _in_slots(rows, "half_angle")
    in_cone = 1 / (1 + np.exp((_in_slots(rows, "offset") - half_angle) / EDGE_DEGREES))
    storm_hours = _in_slots(rows, "transit_hours") + STORM_FOLLOWS_HOURS
    lateness = (_hours_to_midday(rows, lead) - storm_hours) / ARRIVAL_SPREAD_HOURS
    by_speed = in_cone * np.exp(-(lateness**2) / 2) * _in_slots(rows, "speed") / TYPICAL_SPEED
    by_size = by_speed * (half_angle / TYPICAL_HALF_ANGLE) ** 2
    sums = {"due_by_speed": np.nansum(by_speed, axis=1), "due_by_size": np.nansum(by_size, axis=1)}
    return np.log1p(pd.DataFrame(sums)) / SUM_SCALE


def _in_slots(rows: pd.DataFrame, name: str) -> np.ndarray:
    """One property of the CMEs, as [row, slot]."""
    return rows[[f"cme{slot}_{name}" for slot in range(CME_SLOTS)]].to_numpy(float)


def _hours_to_midday(rows: pd.DataFrame, lead: timedelta) -> np.ndarray:
    """The hours from each CME's start to the middle of the day that is forecast."""
    return _in_slots(rows, "age_hours") + lead / HOUR - 12


def _compressed(dst: pd.Series) -> pd.Series:
    return np.arcsinh(dst / INDEX_SCALE_NT)


def _log(values: pd.Series) -> pd.Series:
    return np.log(values.clip(lower=LEAST))
