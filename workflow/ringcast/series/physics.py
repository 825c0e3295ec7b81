"""Quantities derived from the solar wind and the time."""

import numpy as np
import pandas as pd

PROTON_MASS = 1.6726e-6  # in the units that turn cm⁻³ (km/s)² into nPa
MV_PER_M = 1e-3  # the electric field of 1 km/s across 1 nT
L1_DISTANCE_KM = 1.5e6
SLOWEST_WIND = 200  # km/s; a lower reading is taken as this
OBLIQUITY_DEGREES = 23.4
JUNE_SOLSTICE_DAY = 172
POLE_COLATITUDE_DEGREES = 11.2
POLE_NOON_HOUR = 16.72  # UT, when the northern geomagnetic pole faces the Sun
QUIET = {  # a typical wind that drives no storm
    "b": 5.0,
    "bx": 0.0,
    "by": 0.0,
    "bz": 0.0,
    "speed": 420.0,
    "density": 5.0,
    "temperature": 1e5,
}


def derive(series: pd.DataFrame) -> pd.DataFrame:
    """Add dynamic pressure (nPa), Ey and Es (mV/m), clock angle and dipole tilt (degrees).

    Those ending in `_vx` take Vx for the speed, as Iong et al. (2022) do.
    """
    speed = series["speed"].fillna(-series["vx"])
    ey = -speed * series["bz"] * MV_PER_M
    ey_vx = series["vx"] * series["bz"] * MV_PER_M  # Vx is negative, towards the Earth
    return series.assign(
        pressure=PROTON_MASS * series["density"] * speed**2,
        ey=ey,
        es=ey.clip(lower=0),
        pressure_vx=PROTON_MASS * series["density"] * series["vx"] ** 2,
        ey_vx=ey_vx,
        es_vx=ey_vx.clip(lower=0),
        clock_angle=np.degrees(np.arctan2(series["by"], series["bz"])),
        dipole_tilt=dipole_tilt(series.index),
    )


def dipole_tilt(times: pd.DatetimeIndex) -> np.ndarray:
    """Degrees, positive when the northern pole leans towards the Sun."""
    days_from_solstice = times.day_of_year.to_numpy() - JUNE_SOLSTICE_DAY
    hours_from_noon = _universal_time(times) - POLE_NOON_HOUR
    seasonal = OBLIQUITY_DEGREES * np.cos(2 * np.pi * days_from_solstice / 365.25)
    daily = POLE_COLATITUDE_DEGREES * np.cos(2 * np.pi * hours_from_noon / 24)
    return seasonal + daily


def calendar(times: pd.DatetimeIndex) -> pd.DataFrame:
    """Time of year and of day as points on circles."""
    year = 2 * np.pi * times.day_of_year.to_numpy() / 365
    day = 2 * np.pi * _universal_time(times) / 24
    circles = {
        "year_sin": np.sin(year),
        "year_cos": np.cos(year),
        "day_sin": np.sin(day),
        "day_cos": np.cos(day),
    }
    return pd.DataFrame(circles, index=times)


def _universal_time(times: pd.DatetimeIndex) -> np.ndarray:
    return (times.hour + times.minute / 60).to_numpy()


def travel_hours(speed: np.ndarray) -> np.ndarray:
    """How long wind of this speed (km/s) takes from L1 to the Earth."""
    seconds = L1_DISTANCE_KM / np.maximum(speed, SLOWEST_WIND)
    return seconds / 3600
