"""The rotation from GSE to GSM (Hapgood 1992, 1997), good to about half a degree.

sunpy has these frames, but takes longer to import than a whole forecast may.
"""

import numpy as np
import pandas as pd


def gse_to_gsm_angle(times: pd.DatetimeIndex) -> np.ndarray:
    """ψ in radians, about the common x axis: by = cos ψ by_gse − sin ψ bz_gse."""
    days = ((times - pd.Timestamp("2000-01-01 12:00")) / pd.Timedelta(days=1)).to_numpy(float)
    years_from_1985 = days / 365.25 + 15
    pole_latitude = np.radians(78.8 + 4.283e-2 * years_from_1985)
    pole_longitude = np.radians(289.1 - 1.413e-2 * years_from_1985)
    sidereal_time = np.radians(280.4606 + 360.98564737 * days)
    anomaly = np.radians(357.528 + 0.9856003 * days)
    sun = np.radians(
        280.460 + 0.9856474 * days + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly)
    )
    obliquity = np.radians(23.439)

    # The dipole's axis: in the equatorial frame, then the ecliptic's, then GSE
    x = np.cos(pole_latitude) * np.cos(pole_longitude + sidereal_time)
    y = np.cos(pole_latitude) * np.sin(pole_longitude + sidereal_time)
    z = np.sin(pole_latitude)
    y, z = (
        np.cos(obliquity) * y + np.sin(obliquity) * z,
        np.cos(obliquity) * z - np.sin(obliquity) * y,
    )
    return np.arctan2(np.cos(sun) * y - np.sin(sun) * x, z)
