"""The CMEs that are known to be under way at each moment, and when each may arrive."""

from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.series.cme_clock import for_training

UNDER_WAY = timedelta(days=6)  # an older CME has passed
OUTAGE_AFTER = timedelta(days=2)  # with no CME reported for this long, DONKI counts as down
HOUR = timedelta(hours=1)

# The drag-based model of Vršnak et al. (2013)
DRAG = 2e-8  # γ, per km
WIND_SPEED = 400  # km/s
SOLAR_RADIUS_KM = 695_700
DISTANCE_KM = 149.6e6 - 21.5 * SOLAR_RADIUS_KM

USUAL_HALF_ANGLE = 30  # degrees
SOLAR_TILT = 7.25  # degrees, from the Sun's equator to the ecliptic
J2000 = pd.Timestamp("2000-01-01 12:00")

# How an analysis is read. A model keeps the version that it was trained with. Version 1 puts the
# Earth on the Sun's equator, and takes every feature but the shock for the CME's front.
GEOMETRY = 2


def is_reporting(analyses: pd.DataFrame, issued: pd.DatetimeIndex) -> np.ndarray:
    """Whether DONKI is reporting at each issue time. An outage is never taken for a quiet Sun."""
    known = pd.DatetimeIndex(_timed(analyses)["known"]).sort_values()
    return known.searchsorted(issued, "right") > known.searchsorted(issued - OUTAGE_AFTER, "right")


def unanalysed(analyses: pd.DataFrame, issued: pd.DatetimeIndex) -> pd.DataFrame:
    """List each moment and CME for which the CME is on record, but has no speed yet."""
    table = _timed(analyses).reset_index(names="start")
    table["measured"] = table["known"].where(table["speed"].notna())
    cmes = table.groupby("cme")[["start", "reported", "measured"]].min().reset_index()
    until = (cmes["start"] + UNDER_WAY).clip(upper=cmes["measured"].fillna(pd.Timestamp.max))
    return _at_each_moment(cmes, issued, cmes["reported"], until)


def under_way(
    analyses: pd.DataFrame, issued: pd.DatetimeIndex, geometry: int = GEOMETRY
) -> pd.DataFrame:
    """List each moment and CME, with the best of its analyses that were known by then.

    `issued` is in order. Within a moment, the CMEs that are likeliest to hit come first.
    """
    measured = _timed(analyses[analyses["speed"].notna()]).reset_index(names="start")
    measured = _with_geometry(measured, geometry)
    pairs = _at_each_moment(measured, issued, measured["known"], measured["start"] + UNDER_WAY)

    preferred = ["has_direction", "is_of_front", "on_time", "is_most_accurate", "known"]
    tie_breakers = ["speed", "offset", "half_angle", "arrival"]  # so that no file's order matters
    best = pairs.sort_values(preferred + tie_breakers).groupby(["issued", "cme"]).tail(1)
    order = ["issued", "threat", "cme"]
    return best.sort_values(order, ascending=[True, False, True], ignore_index=True)


def _timed(analyses: pd.DataFrame) -> pd.DataFrame:
    """Time the analyses as for training, unless cme_clock.py has already timed them."""
    return analyses if "known" in analyses else for_training(analyses)


def _at_each_moment(
    table: pd.DataFrame, issued: pd.DatetimeIndex, since: pd.Series, until: pd.Series
) -> pd.DataFrame:
    """Repeat each row for the moments from its `since` up to its `until`, in a column `issued`."""
    first = issued.searchsorted(since)
    counts = (issued.searchsorted(until) - first).clip(min=0)
    pairs = table.loc[table.index.repeat(counts)]
    later = pairs.groupby(level=0).cumcount().to_numpy()
    return pairs.assign(issued=issued[np.repeat(first, counts) + later])


def earth_latitude(times: pd.Series) -> pd.Series:
    """Compute B0, the Earth's heliographic latitude in degrees (Meeus 1998, chapters 25 and 29)."""
    days = (times - J2000) / timedelta(days=1)
    anomaly = np.radians(357.529 + 0.98560028 * days)
    sun_longitude = 280.459 + 0.98564736 * days + 1.915 * np.sin(anomaly)
    node = 75.76 + 1.397 * days / 36_525  # where the Sun's equator crosses the ecliptic
    sine = np.sin(np.radians(sun_longitude - node)) * np.sin(np.radians(SOLAR_TILT))
    return np.degrees(np.arcsin(sine))


def _with_geometry(analyses: pd.DataFrame, geometry: int) -> pd.DataFrame:
    """Add `offset`, the angle from the cone's axis to the Earth, and `miss`, from its edge.

    Directions are in HEEQ, where the Earth is at longitude 0 and latitude B0.
    """
    b0 = np.radians(earth_latitude(analyses["start"]))
    is_of_front = analyses["feature"] == "LE"
    if geometry == 1:
        b0 = 0
        is_of_front = analyses["feature"] != "SH"
    latitude = np.radians(analyses["latitude"]).fillna(b0)
    longitude = np.radians(analyses["longitude"])
    cosine = np.sin(latitude) * np.sin(b0) + np.cos(latitude) * np.cos(b0) * np.cos(longitude)
    offset = np.degrees(np.arccos(cosine.clip(-1, 1)))
    half_angle = analyses["half_angle"].fillna(USUAL_HALF_ANGLE).clip(lower=5)
    speed = analyses["speed"]
    rising = pd.to_timedelta(20 * SOLAR_RADIUS_KM / speed.clip(lower=100), "s")
    is_credible = (analyses["at_21_radii"] - analyses["start"]).between(timedelta(0), UNDER_WAY)
    at_21_radii = analyses["at_21_radii"].where(is_credible, analyses["start"] + rising)
    miss = offset - half_angle
    return analyses.assign(
        offset=offset,
        half_angle=half_angle,
        miss=miss,
        has_direction=offset.notna(),
        is_of_front=is_of_front,
        arrival=at_21_radii + pd.to_timedelta(transit_hours(speed.to_numpy()), "h"),
        threat=np.log(speed * half_angle) - miss.fillna(45).clip(lower=0) / 15,
    )


def transit_hours(speed: np.ndarray) -> np.ndarray:
    """Compute the drag-based transit from 21.5 solar radii to the Earth, for a speed in km/s.

    distance = w t ± ln(1 + γ |v − w| t) / γ
    """
    excess = speed - WIND_SPEED
    seconds = DISTANCE_KM / np.maximum(speed, WIND_SPEED)
    for _ in range(8):  # Newton's method
        slowing = 1 + DRAG * np.abs(excess) * seconds
        distance = WIND_SPEED * seconds + np.sign(excess) * np.log(slowing) / DRAG
        seconds = seconds + (DISTANCE_KM - distance) / (WIND_SPEED + excess / slowing)
    return seconds / 3600
