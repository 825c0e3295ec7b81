"""Plasma instruments fail in storms, so `ringcast` also trains on rows with their data hidden."""

from enum import IntEnum

import numpy as np
import pandas as pd

MASK_EVERY = 11  # rows; a prime, so that the masked ones fall at all times of day


class Version(IntEnum):
    """The first axis of the training features, which are [version, row, feature]."""

    WHOLE = 0
    WITHOUT_DENSITY = 1
    WITHOUT_PLASMA = 2


def versions(measured: pd.DataFrame) -> list[pd.DataFrame]:
    """The measurements in each `Version`."""
    without_density = measured.assign(density=np.nan, temperature=np.nan)
    without_plasma = without_density.assign(speed=np.nan)
    return [measured, without_density, without_plasma]


def mixed_sample(features: np.ndarray, changes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every row whole, and a few again in each masked version."""
    whole = np.arange(len(changes))
    without_density = whole[::MASK_EVERY]
    without_plasma = whole[MASK_EVERY // 2 :: MASK_EVERY]  # midway between those
    sampled = [
        features[Version.WHOLE, whole],
        features[Version.WITHOUT_DENSITY, without_density],
        features[Version.WITHOUT_PLASMA, without_plasma],
    ]
    rows = np.concatenate([whole, without_density, without_plasma])
    return np.concatenate(sampled), changes[rows]
