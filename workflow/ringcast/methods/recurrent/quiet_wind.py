"""The index that a network gives for a year of quiet solar wind along the Parker spiral."""

from collections.abc import Iterable
from itertools import product
from pathlib import Path

import astropy.units as u
import numpy as np
import pandas as pd
from astropy.coordinates import CartesianRepresentation, SkyCoord
from astropy.time import Time
from astropy.utils import iers
from sunpy.coordinates import GeocentricSolarMagnetospheric, Heliocentric

from ringcast.analyses.trained import TrainedFold
from ringcast.series.physics import QUIET, derive
from ringcast.storage.tables import write_table

SPEEDS = (350, 400)  # km/s
POLARITIES = (1, -1)  # away from the Sun, and towards it
FORECAST_DAY = 15  # of each month
MEMORY_DAYS = 5  # of solar wind that lead up to it
YEAR = pd.date_range("2005-01-01", "2005-12-31", freq="h", unit="ns")
WIND_TIMES = YEAR[(YEAR.day >= FORECAST_DAY - MEMORY_DAYS) & (YEAR.day <= FORECAST_DAY)]
iers.conf.auto_download = False


def spiral_field(times: pd.DatetimeIndex) -> np.ndarray:
    """A unit IMF at 45° to the radial, in the Sun's equatorial plane, as [bx, by, bz] in GSM."""
    when = Time(times.to_numpy())
    frame = Heliocentric(observer="earth", obstime=when)  # x: solar west; z: towards the Earth
    gsm = GeocentricSolarMagnetospheric(obstime=when)

    def in_gsm(west: float, earthward: float) -> np.ndarray:
        positions = np.outer([west, 0, earthward], np.ones(len(times))) * u.AU
        point = SkyCoord(frame.realize_frame(CartesianRepresentation(*positions)))
        return point.transform_to(gsm).cartesian.xyz.to_value(u.AU)

    component = 0.5**0.5  # of a unit vector at 45°
    tip = in_gsm(west=-component, earthward=component)  # the spiral trails to the east
    sun = in_gsm(west=0, earthward=0)
    return tip - sun


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    """Write means.parquet: the mean over folds and polarities, by speed, month and hour."""
    outward_field = QUIET["b"] * spiral_field(WIND_TIMES)
    times = WIND_TIMES[WIND_TIMES.day == FORECAST_DAY]
    tables = []
    for fold, speed, polarity in product(folds, SPEEDS, POLARITIES):
        forecast = fold.model.point(_wind(polarity * outward_field, speed), times)[:, 0]
        columns = {"speed": speed, "month": times.month, "hour": times.hour, "index": forecast}
        tables.append(pd.DataFrame(columns))
    means = pd.concat(tables).groupby(["speed", "month", "hour"], as_index=False).mean()
    write_table(folder / "means.parquet", means)


def _wind(field: np.ndarray, speed: float) -> pd.DataFrame:
    bx, by, bz = field
    wind = QUIET | {"bx": bx, "by": by, "bz": bz, "speed": speed, "vx": -speed}
    return derive(pd.DataFrame(wind, WIND_TIMES))
