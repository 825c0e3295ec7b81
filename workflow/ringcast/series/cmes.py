"""The CMEs that are known to be under way at each moment, and when each may arrive."""

from datetime import timedelta

import numpy as np
import pandas as pd

USUAL_DELAY = timedelta(hours=12)  # from a CME's start to its analysis
LONGEST_DELAY = timedelta(days=3)  # a later submission is of a record entered or revised afterwards
UNDER_WAY = timedelta(days=6)  # an older CME has passed
SILENCE = timedelta(days=2)  # with no word of any CME for so long, the record counts as down
HOUR = timedelta(hours=1)

# The drag-based model of Vršnak et al. (2013)
DRAG = 2e-8  # γ, per km
WIND_SPEED = 400  # km/s
SOLAR_RADIUS_KM = 695_700
DISTANCE_KM = 149.6e6 - 21.5 * SOLAR_RADIUS_KM

USUAL_HALF_ANGLE = 30  # degrees


def with_known_times(analyses: pd.DataFrame) -> pd.DataFrame:
    """Adds `known`, from when each analysis counts, and whether its submission was `on_time`.

    It counts earlier if it was `seen` earlier, as a live reader notes.
    """
    start = analyses.index.to_series()
    on_time = (analyses["submitted"] - start).between(timedelta(0), LONGEST_DELAY)
    known = analyses["submitted"].where(on_time, start + USUAL_DELAY)
    if "seen" in analyses:
        known = known.mask(analyses["seen"] < known, analyses["seen"]).clip(lower=start)
    return analyses.assign(known=known, on_time=on_time)


def is_heard(analyses: pd.DataFrame, issued: pd.DatetimeIndex) -> np.ndarray:
    """Whether the record is alive at each moment. Silence is never taken for a quiet Sun."""
    known = pd.DatetimeIndex(with_known_times(analyses)["known"]).sort_values()
    return known.searchsorted(issued, "right") > known.searchsorted(issued - SILENCE, "right")


def under_way(analyses: pd.DataFrame, issued: pd.DatetimeIndex) -> pd.DataFrame:
    """A row for each moment and CME, with the best of its analyses that were known by then.

    `issued` is in order. Within a moment, the CMEs that are likeliest to hit come first.
    """
    measured = with_known_times(analyses[analyses["speed"].notna()]).reset_index(names="start")
    measured = _with_geometry(measured)
    first = issued.searchsorted(measured["known"])
    beyond = issued.searchsorted(measured["start"] + UNDER_WAY)
    counts = (beyond - first).clip(min=0)
    pairs = measured.loc[measured.index.repeat(counts)]
    later = pairs.groupby(level=0).cumcount().to_numpy()
    pairs = pairs.assign(issued=issued[np.repeat(first, counts) + later])

    preferred = ["has_direction", "is_of_front", "on_time", "is_most_accurate", "known"]
    tie_breakers = ["speed", "offset", "half_angle", "arrival"]  # so that no file's order matters
    best = pairs.sort_values(preferred + tie_breakers).groupby(["issued", "cme"]).tail(1)
    order = ["issued", "threat", "cme"]
    return best.sort_values(order, ascending=[True, False, True], ignore_index=True)


def _with_geometry(analyses: pd.DataFrame) -> pd.DataFrame:
    """`offset` is the angle from the cone's axis to the Earth, and `miss` from its edge."""
    latitude = np.radians(analyses["latitude"].fillna(0))
    offset = np.degrees(np.arccos(np.cos(latitude) * np.cos(np.radians(analyses["longitude"]))))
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
        is_of_front=~analyses["is_of_shock"],
        arrival=at_21_radii + pd.to_timedelta(transit_hours(speed.to_numpy()), "h"),
        threat=np.log(speed * half_angle) - miss.fillna(45).clip(lower=0) / 15,
    )


def transit_hours(speed: np.ndarray) -> np.ndarray:
    """From 21.5 solar radii to the Earth, for a speed in km/s that drag draws to the wind's.

    distance = w t ± ln(1 + γ |v − w| t) / γ
    """
    excess = speed - WIND_SPEED
    seconds = DISTANCE_KM / np.maximum(speed, WIND_SPEED)
    for _ in range(8):  # Newton's method
        slowing = 1 + DRAG * np.abs(excess) * seconds
        distance = WIND_SPEED * seconds + np.sign(excess) * np.log(slowing) / DRAG
        seconds = seconds + (DISTANCE_KM - distance) / (WIND_SPEED + excess / slowing)
    return seconds / 3600
