"""The rotation from GSE to GSM (Hapgood 1992, 1997), good to about half a degree.

sunpy has these frames, but takes longer to import than a whole forecast may.
"""

import numpy as np
import pandas as pd

J2000 = pd.Timestamp("2000-01-01 12:00")
OBLIQUITY = np.radians(23.439)


def gse_to_gsm_angle(times: pd.DatetimeIndex) -> np.ndarray:
    """The angle ψ in radians, about the common x axis: by = cos ψ by_gse − sin ψ bz_gse."""
    days = ((times - J2000) / pd.Timedelta(days=1)).to_numpy(float)
    # The dipole's axis: in the equatorial frame, then the ecliptic's, then GSE
    x, y, z = _dipole_axis(days)
    y_ecliptic = np.cos(OBLIQUITY) * y + np.sin(OBLIQUITY) * z
    z_ecliptic = np.cos(OBLIQUITY) * z - np.sin(OBLIQUITY) * y
    sun = _sun_longitude(days)
    y_gse = np.cos(sun) * y_ecliptic - np.sin(sun) * x
    return np.arctan2(y_gse, z_ecliptic)


def _dipole_axis(days: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The dipole's unit vector in the equatorial frame, `days` after J2000."""
    years_from_1985 = days / 365.25 + 15
    pole_latitude = np.radians(78.8 + 4.283e-2 * years_from_1985)
    pole_longitude = np.radians(289.1 - 1.413e-2 * years_from_1985)
    sidereal_time = np.radians(280.4606 + 360.98564737 * days)
    x = np.cos(pole_latitude) * np.cos(pole_longitude + sidereal_time)
    y = np.cos(pole_latitude) * np.sin(pole_longitude + sidereal_time)
    z = np.sin(pole_latitude)
    return x, y, z


def _sun_longitude(days: np.ndarray) -> np.ndarray:
    """The Sun's ecliptic longitude in radians, `days` after J2000."""
    anomaly = np.radians(357.528 + 0.9856003 * days)
    mean_longitude = 280.460 + 0.9856474 * days
    return np.radians(mean_longitude + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly))
