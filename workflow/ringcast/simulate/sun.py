"""Simulated SoHO frames. A halo spreads through C2 after each eruption; the rest is decoration."""

from pathlib import Path

import numpy as np
import pandas as pd
from astropy.io import fits

from ringcast.simulate.weather import Eruption

SIZE = 32
X, Y = np.meshgrid(*[(np.arange(SIZE) + 0.5) / SIZE - 0.5] * 2)
RADIUS = np.hypot(X, Y)
HALO_HOURS = 14


def write_frames(
    folder: Path, times: pd.DatetimeIndex, eruptions: list[Eruption], seed: int
) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(seed)
    for time in times:
        age = min(
            (
                (time - each.launch) / pd.Timedelta(hours=1)
                for each in eruptions
                if each.launch <= time
            ),
            default=np.inf,
        )
        for instrument, (header, image) in frames(time, age, random).items():
            if random.random() < 0.01:
                image[8:12, 8:12] = np.nan if instrument == "mdi" else 0  # a lost block
            header |= {
                "DATE_OBS": time.isoformat(),
                "CROTA2": 0.0,
                "ORIGIN": "simulated by ringcast",
            }
            fits.writeto(
                folder / f"{instrument}_{time:%Y%m%d_%H%M}.fits",
                image.astype("float32"),
                fits.Header(header),
                overwrite=True,
            )


def frames(
    time: pd.Timestamp, age_hours: float, random: np.random.Generator
) -> dict[str, tuple[dict, np.ndarray]]:
    """Each instrument's header and raw image, this long after the last eruption."""
    longitude = np.pi * (time.timestamp() / 86400 / 13.5 % 1 - 0.5)
    region = np.exp(-((X - 0.33 * np.sin(longitude)) ** 2 + (Y - 0.12) ** 2) / 0.004)
    halo = (
        np.exp(-(((RADIUS - 0.24 - 0.015 * age_hours) / 0.07) ** 2))
        if age_hours < HALO_HOURS
        else 0
    )
    grain = 1 + 0.01 * random.normal(size=RADIUS.shape)
    return {
        "eit": (
            {"INSTRUME": "EIT", "WAVELNTH": 195, "EXPTIME": 12.5},
            845 + (90 * (RADIUS < 0.37) + 600 * region) * grain,
        ),
        "c2": (
            {"INSTRUME": "LASCO", "DETECTOR": "C2", "EXPTIME": 25.0, "OFFSET": 600.0},
            600 + 600 / RADIUS * (RADIUS > 0.16) * (1 + 0.15 * halo) * grain,
        ),
        "mdi": (
            {"INSTRUME": "MDI", "BUNIT": "Gauss"},
            np.where(RADIUS < 0.48, 300 * region * np.sign(Y - 0.12) + 500 * (grain - 1), np.nan),
        ),
    }
