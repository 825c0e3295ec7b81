"""The index as a rank from 0 (quiet) to 1, which the CNNs of Hu et al. (2022) forecast."""

import numpy as np

STORM_RANK = 0.5  # of the threshold
QUIET_RANK = 0.25  # of the median row that is not in a storm
DAY_HOURS = 24  # an image forecasts a day of steps, and an ensemble combines a day of images
SMALLEST_SHARE = 1e-9  # spares a division by zero when all training rows are of one class
JUST_BELOW = 1 - 1e-6  # keeps every quiet row under `STORM_RANK`


def cccdf(index: np.ndarray, training: np.ndarray, threshold: float) -> np.ndarray:
    """Rank by Eqs. 1–2, with the factor 0.5 that they lack. `training` is the sorted index."""
    share_above = _share_above(training, index)
    quiet_share = _share_above(training, threshold)
    storm_share = np.maximum(1 - quiet_share, SMALLEST_SHARE)
    in_storm = STORM_RANK + (1 - STORM_RANK) * (share_above - quiet_share) / storm_share
    in_quiet = STORM_RANK * share_above / np.maximum(quiet_share, SMALLEST_SHARE) * JUST_BELOW
    rank = np.where(index <= threshold, in_storm, in_quiet)
    return np.where(np.isnan(index), np.nan, rank)


def _share_above(training: np.ndarray, level: np.ndarray | float) -> np.ndarray:
    return 1 - np.searchsorted(training, level, side="right") / len(training)
