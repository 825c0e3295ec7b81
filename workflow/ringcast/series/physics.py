"""Quantities derived from the solar wind and the time."""

import numpy as np
import pandas as pd

from ringcast.series.kinds import COUPLING

PROTON_MASS = 1.6726e-6  # in the units that turn cm⁻³ (km/s)² into nPa
MV_PER_M = 1e-3  # the electric field of 1 km/s across 1 nT
L1_DISTANCE_KM = 1.5e6
SLOWEST_WIND = 200  # km/s; a lower reading is taken as this
LOWEST_DENSITY = 0.1  # cm⁻³; keeps the logarithm finite
LOWEST_TEMPERATURE = 1e3  # K; the same
OBLIQUITY_DEGREES = 23.4
JUNE_SOLSTICE_DAY = 172
POLE_COLATITUDE_DEGREES = 11.2
POLE_NOON_HOUR = 16.72  # UT, when the northern geomagnetic pole faces the Sun
QUIET = {  # typical solar wind that drives no storm
    "b": 5.0,
    "bx": 0.0,
    "by": 0.0,
    "bz": 0.0,
    "speed": 420.0,
    "density": 5.0,
    "temperature": 1e5,
}


def derive(series: pd.DataFrame) -> pd.DataFrame:
    """Add pressure (nPa), Ey and Es (mV/m), clock angle and dipole tilt (degrees), and COUPLING.

    Those ending in `_vx` take Vx for the speed, as Iong et al. (2022) do.
    """
    speed = series["speed"].fillna(-series["vx"])
    ey = -speed * series["bz"] * MV_PER_M
    ey_vx = series["vx"] * series["bz"] * MV_PER_M  # Vx is negative, towards the Earth
    coupling = wind_quantities(series.reindex(columns=list(QUIET)).assign(speed=speed))
    return series.assign(
        **{name: coupling[name] for name in COUPLING},
        pressure=PROTON_MASS * series["density"] * speed**2,
        ey=ey,
        es=ey.clip(lower=0),
        pressure_vx=PROTON_MASS * series["density"] * series["vx"] ** 2,
        ey_vx=ey_vx,
        es_vx=ey_vx.clip(lower=0),
        clock_angle=np.degrees(np.arctan2(series["by"], series["bz"])),
        dipole_tilt=dipole_tilt(series.index),
    )


def wind_quantities(wind: pd.DataFrame) -> dict[str, pd.Series]:
    """Compute coupling functions, and rescale the measurements by roots and logarithms.

    `newell` is dΦ/dt of Newell et al. (2007), with the speed in km/s and the IMF in nT.
    """
    speed = wind["speed"].clip(lower=SLOWEST_WIND)
    density = wind["density"].clip(lower=LOWEST_DENSITY)
    southward_field = (-wind["bz"]).clip(lower=0)
    es = speed * southward_field * MV_PER_M
    transverse_field = np.hypot(wind["by"], wind["bz"])
    clock_angle = np.arctan2(wind["by"].abs(), wind["bz"])
    opening = np.sin(clock_angle / 2)
    root_pressure = np.sqrt(PROTON_MASS * density * speed**2)
    # Coupling is strongest when the dipole stands across the flow.
    upright = np.cos(np.radians(dipole_tilt(wind.index))) ** 2
    return {
        "es": es,
        "root_es": np.sqrt(es),
        "newell": speed ** (4 / 3) * transverse_field ** (2 / 3) * opening ** (8 / 3),
        "injection": speed * transverse_field * opening**6 * root_pressure ** (2 / 3) * upright,
        "root_pressure": root_pressure,
        "log_root_pressure": np.log(root_pressure),
        "bz": wind["bz"],
        "by": wind["by"],
        "b": wind["b"],
        "speed": speed,
        "root_density": np.sqrt(density),
        "log_temperature": np.log(wind["temperature"].clip(lower=LOWEST_TEMPERATURE)),
    }


def dipole_tilt(times: pd.DatetimeIndex) -> np.ndarray:
    """The dipole tilt in degrees, positive when the northern pole leans towards the Sun."""
    days_from_solstice = times.day_of_year.to_numpy() - JUNE_SOLSTICE_DAY
    hours_from_noon = _universal_time(times) - POLE_NOON_HOUR
    seasonal = OBLIQUITY_DEGREES * np.cos(2 * np.pi * days_from_solstice / 365.25)
    daily = POLE_COLATITUDE_DEGREES * np.cos(2 * np.pi * hours_from_noon / 24)
    return seasonal + daily


def calendar(times: pd.DatetimeIndex) -> pd.DataFrame:
    """Encode the time of year and of day as sines and cosines."""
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
    """The travel time from L1 to the Earth of solar wind at this speed (km/s)."""
    seconds = L1_DISTANCE_KM / np.maximum(speed, SLOWEST_WIND)
    return seconds / 3600
