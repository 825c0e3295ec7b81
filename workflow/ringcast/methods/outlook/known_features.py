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
from ringcast.targets import Target

TYPICAL_SPEED = 700  # km/s, of a CME that brings a storm
TYPICAL_HALF_ANGLE = 35  # degrees
TYPICAL_TRANSIT_HOURS = 70
EDGE_DEGREES = 10  # over which a cone's edge is soft
STORM_FOLLOWS_HOURS = 6
ARRIVAL_SPREAD_HOURS = 22
SUM_SCALE = 0.2  # brings a sum to the size of the standardised state
SECTOR_SCALE_NT = 3
ACTIVE_SHARE = 0.3  # of the way from quiet to a storm: −30 nT, or Kp 3
LEAST = 0.1  # keeps a logarithm finite


def state(rows: pd.DataFrame, lead: timedelta, index: Target) -> pd.DataFrame:
    """The features of the index, the solar wind and the season, for the day that ends at `lead`."""
    day = int(np.clip(lead.days, min(DAYS), max(DAYS)))
    features = _of_the_index(rows, day, index) | _of_the_solar_wind(rows, day, lead)
    return pd.DataFrame(features, rows.index, dtype=float)


def _of_the_index(rows: pd.DataFrame, day: int, index: Target) -> dict[str, pd.Series]:
    key = index.key

    def scaled(suffix: str) -> pd.Series:
        return _scaled(rows[key + suffix], index)

    active = index.towards_threshold(ACTIVE_SHARE)
    is_calmer = index.severity(rows[key]) < index.severity(active)
    recurring_excess = scaled(f"_rotation_1_day_{day}") - scaled("_mean_27d")
    return {
        key: scaled(""),
        "storm_now": _scaled(rows[key].mask(is_calmer, active), index),
        f"six_hours_of_{key}": scaled("_mean_6h"),
        f"{index.stormiest}_{key}": scaled(f"_{index.extreme}_24h"),
        f"week_of_{key}": scaled("_mean_7d"),
        f"rotation_of_{key}": scaled("_mean_27d"),
        "recurrence": scaled(f"_recurring_day_{day}"),
        "second_recurrence": scaled(f"_rotation_2_day_{day}"),
        # A recurrence counts for more if the last two rotations were alike.
        "weighted_recurrence": rows[f"{key}_repeats"] * recurring_excess,
    }


def _of_the_solar_wind(rows: pd.DataFrame, day: int, lead: timedelta) -> dict[str, pd.Series]:
    season = season_of(rows.index + lead)
    coming_speed = rows[f"speed_recurring_day_{day}"]
    return {
        "field": _log(rows["b"]),
        "six_hours_of_field": _log(rows["b_mean_6h"]),
        "week_of_field": _log(rows["b_mean_168h"]),
        "bz": np.arcsinh(rows["bz"] / BZ_SCALE_NT),
        "six_hours_of_bz": np.arcsinh(rows["bz_mean_6h"] / BZ_SCALE_NT),
        "southward_bz": rows["bz"].clip(upper=-BZ_SCALE_NT),
        "root_es": np.sqrt(rows["es_mean_3h"]),
        "speed": _log(rows["speed"]),
        "day_of_speed": _log(rows["speed_mean_24h"]),
        "density": _log(rows["density_mean_6h"]),
        "root_pressure": np.sqrt(rows["density"]) * rows["speed"],  # high ahead of a stream
        "coming_stream": (_log(coming_speed) - _log(rows["speed"])).clip(lower=0),
        "equinox": np.cos(2 * season),
        "southward_sector": _russell_mcpherron(rows["by_mean_24h"], season),
        "recurring_sector": _russell_mcpherron(rows[f"by_recurring_day_{day}"], season),
    }


def _russell_mcpherron(by: pd.Series, season: np.ndarray) -> pd.Series:
    """How far the IMF's sector leans south in this season, from −1 to 1."""
    return (by / SECTOR_SCALE_NT).clip(-1, 1) * np.cos(season)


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


def cmes_due(rows: pd.DataFrame, lead: timedelta, index: Target) -> pd.DataFrame:
    """Sums over the CMEs that are due near the day, and whose cone holds the Earth."""
    half_angle = _in_slots(rows, "half_angle")
    in_cone = 1 / (1 + np.exp((_in_slots(rows, "offset") - half_angle) / EDGE_DEGREES))
    storm_hours = _in_slots(rows, "transit_hours") + STORM_FOLLOWS_HOURS
    lateness = (_hours_to_midday(rows, lead) - storm_hours) / ARRIVAL_SPREAD_HOURS
    by_speed = in_cone * np.exp(-(lateness**2) / 2) * _in_slots(rows, "speed") / TYPICAL_SPEED
    by_size = by_speed * (half_angle / TYPICAL_HALF_ANGLE) ** 2
    sums = {"due_by_speed": np.nansum(by_speed, axis=1), "due_by_size": np.nansum(by_size, axis=1)}
    due = np.log1p(pd.DataFrame(sums)) / SUM_SCALE
    # After an active day, a CME that is due has probably come already.
    peak = rows[f"{index.key}_{index.extreme}_24h"].to_numpy(float)
    storm_share = (peak - index.quiet) / (index.threshold - index.quiet)
    activity = np.nan_to_num(storm_share.clip(0, 1) - ACTIVE_SHARE)
    return due.assign(due_after_activity=due["due_by_size"] * activity / ACTIVE_SHARE)


def _in_slots(rows: pd.DataFrame, name: str) -> np.ndarray:
    """One property of the CMEs, as [row, slot]."""
    return rows[[f"cme{slot}_{name}" for slot in range(CME_SLOTS)]].to_numpy(float)


def _hours_to_midday(rows: pd.DataFrame, lead: timedelta) -> np.ndarray:
    """The hours from each CME's start to the middle of the day that is forecast."""
    return _in_slots(rows, "age_hours") + lead / HOUR - 12


def _scaled(values: pd.Series, index: Target) -> pd.Series:
    """Make Dst nearly logarithmic, as Kp already is."""
    return np.arcsinh(values / INDEX_SCALE_NT) if index.is_ring_current else values


def _log(values: pd.Series) -> pd.Series:
    return np.log(values.clip(lower=LEAST))
