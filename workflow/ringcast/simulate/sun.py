"""Simulated SoHO frames. A halo spreads through C2 after each eruption; the rest is decoration."""

from pathlib import Path

import numpy as np
import pandas as pd
from astropy.io import fits

from ringcast.simulate.weather import Eruption

SIZE = 32  # pixels across
# Positions and lengths are in frame widths, from the centre.
ALONG = (np.arange(SIZE) + 0.5) / SIZE - 0.5
X, Y = np.meshgrid(ALONG, ALONG)
RADIUS = np.hypot(X, Y)

REGION_Y = 0.12  # one active region crosses the disc at this height, again and again
REGION_REACH = 0.33
REGION_SPREAD = 0.004  # a squared length
CROSSING_DAYS = 13.5  # half a solar rotation
SECONDS_A_DAY = 86400

HALO_HOURS = 14
HALO_START = 0.24
HALO_SPEED = 0.015  # frame widths an hour
HALO_WIDTH = 0.07

GRAIN = 0.01  # the noise, as a share of the signal
LOST_BLOCK = np.s_[8:12, 8:12]
LOST_BLOCK_SHARE = 0.01  # of the frames

Frame = tuple[dict, np.ndarray]  # a header and a raw image


def write_frames(
    folder: Path, times: pd.DatetimeIndex, eruptions: list[Eruption], seed: int
) -> None:
    """Write a FITS file for each instrument and time. A few have lost a block."""
    folder.mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(seed)
    for time in times:
        common = {"DATE_OBS": time.isoformat(), "CROTA2": 0.0, "ORIGIN": "simulated by ringcast"}
        age_hours = _hours_since_eruption(time, eruptions)
        for instrument, (header, image) in frames(time, age_hours, random).items():
            if random.random() < LOST_BLOCK_SHARE:
                image[LOST_BLOCK] = np.nan if instrument == "mdi" else 0
            path = folder / f"{instrument}_{time:%Y%m%d_%H%M}.fits"
            fits.writeto(
                path, image.astype("float32"), fits.Header(header | common), overwrite=True
            )


def frames(time: pd.Timestamp, age_hours: float, random: np.random.Generator) -> dict[str, Frame]:
    """Simulate each instrument's header and raw image, `age_hours` after the last eruption."""
    region = _active_region(time)
    grain = 1 + GRAIN * random.normal(size=RADIUS.shape)
    return {"eit": _eit(region, grain), "c2": _c2(age_hours, grain), "mdi": _mdi(region, grain)}


def _hours_since_eruption(time: pd.Timestamp, eruptions: list[Eruption]) -> float:
    launches = [eruption.launch for eruption in eruptions if eruption.launch <= time]
    return (time - max(launches)) / pd.Timedelta(hours=1) if launches else np.inf


def _active_region(time: pd.Timestamp) -> np.ndarray:
    crossings = time.timestamp() / SECONDS_A_DAY / CROSSING_DAYS
    longitude = np.pi * (crossings % 1 - 0.5)
    squared_distance = (X - REGION_REACH * np.sin(longitude)) ** 2 + (Y - REGION_Y) ** 2
    return np.exp(-squared_distance / REGION_SPREAD)


def _halo(age_hours: float) -> np.ndarray:
    if age_hours >= HALO_HOURS:
        return np.zeros_like(RADIUS)
    from_ring = RADIUS - HALO_START - HALO_SPEED * age_hours
    return np.exp(-((from_ring / HALO_WIDTH) ** 2))


def _eit(region: np.ndarray, grain: np.ndarray) -> Frame:
    bias = 845  # DN, as is the rest
    is_on_disc = RADIUS < 0.37
    light = np.where(is_on_disc, 90, 0) + 600 * region
    return {"INSTRUME": "EIT", "WAVELNTH": 195, "EXPTIME": 12.5}, bias + light * grain


def _c2(age_hours: float, grain: np.ndarray) -> Frame:
    bias = 600.0  # DN, as is the corona
    is_past_occulter = RADIUS > 0.16
    corona = np.where(is_past_occulter, 600 / RADIUS, 0)
    brightening = 1 + 0.15 * _halo(age_hours)
    header = {"INSTRUME": "LASCO", "DETECTOR": "C2", "EXPTIME": 25.0, "OFFSET": bias}
    return header, bias + corona * brightening * grain


def _mdi(region: np.ndarray, grain: np.ndarray) -> Frame:
    bipole = 300 * region * np.sign(Y - REGION_Y)  # Gauss, as is the noise
    noise = 500 * (grain - 1)
    is_on_disc = RADIUS < 0.48
    return {"INSTRUME": "MDI", "BUNIT": "Gauss"}, np.where(is_on_disc, bipole + noise, np.nan)
