"""The scales on which `ringcast` learns."""

from typing import NamedTuple

import numpy as np

SMALLEST_SPREAD = 1e-2  # a feature that varies less is as good as constant, and is only centred
SMALLEST_UNIT_NT = 1e-3


class Scaling(NamedTuple):
    """From the training rows. The fields are keys of the stored file."""

    mean: np.ndarray  # of each feature
    spread: np.ndarray  # of each feature
    unit: np.ndarray  # nT; the spread of the change at each lead

    def standardised(self, features: np.ndarray) -> np.ndarray:
        """Features less their mean, in units of their spread."""
        scaled = features - self.mean
        scaled /= self.spread
        return scaled


def fit_scaling(features: np.ndarray, changes: np.ndarray) -> Scaling:
    """From [row, feature] and [row, lead]."""
    mean = features.mean(axis=0, dtype=float)
    spread = features.std(axis=0, dtype=float)
    spread = np.where(spread > SMALLEST_SPREAD, spread, 1)
    unit = np.nanstd(changes, axis=0) + SMALLEST_UNIT_NT
    return Scaling(mean.astype(np.float32), spread.astype(np.float32), unit.astype(np.float32))
