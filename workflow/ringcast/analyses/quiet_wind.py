"""The index that a network gives for a year of quiet wind along the Parker spiral."""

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
from ringcast.tables import write_table

SPEEDS = (350, 400)
YEAR = pd.date_range("2005-01-01", "2005-12-31", freq="h", unit="ns")
TIMES = YEAR[(YEAR.day >= 10) & (YEAR.day <= 15)]  # five days of memory lead up to each 15th
iers.conf.auto_download = False


def spiral_field(times: pd.DatetimeIndex) -> np.ndarray:
    """[bx, by, bz] in GSM of a unit field that leaves the Sun at 45°, in its equatorial plane."""
    when = Time(times.to_numpy())
    frame = Heliocentric(observer="earth", obstime=when)  # x: solar west; z: towards the Earth

    def in_gsm(x: float, z: float) -> np.ndarray:
        point = CartesianRepresentation(*np.outer([x, 0, z], np.ones(len(times))) * u.AU)
        moved = SkyCoord(frame.realize_frame(point)).transform_to(
            GeocentricSolarMagnetospheric(obstime=when)
        )
        return moved.cartesian.xyz.to_value(u.AU)

    return in_gsm(-(0.5**0.5), 0.5**0.5) - in_gsm(0, 0)  # the spiral trails to the east


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    field, tables = QUIET["b"] * spiral_field(TIMES), []
    times = TIMES[TIMES.day == 15]
    for fold, speed, polarity in product(folds, SPEEDS, (1, -1)):
        wind = (
            QUIET
            | dict(zip(("bx", "by", "bz"), polarity * field, strict=True))
            | {"speed": speed, "vx": -speed}
        )
        forecast = fold.model.point(derive(pd.DataFrame(wind, TIMES)), times)[:, 0]
        tables.append(
            pd.DataFrame(
                {"speed": speed, "month": times.month, "hour": times.hour, "index": forecast}
            )
        )
    write_table(
        folder / "means.parquet",
        pd.concat(tables).groupby(["speed", "month", "hour"], as_index=False).mean(),
    )
