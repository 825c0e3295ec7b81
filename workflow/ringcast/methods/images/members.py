"""A day of images, each forecasting the same target time, and their weights (Hu et al. 2022).

As in the paper, p is the members' forecasts of the index's rank, here as [time, member].
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ringcast.methods.images.ranks import DAY_HOURS, QUIET_RANK, STORM_RANK
from ringcast.models.base import Task

R1 = 0.05  # Eq. 11's penalty on the sum of the weights
R2 = 0.95  # and on the sum of their squares


def members_of(
    outputs_at: Callable[[pd.DatetimeIndex], np.ndarray], times: pd.DatetimeIndex, task: Task
) -> np.ndarray:
    """Stack Eq. 8 as [lead, time, member]: member n is output n of the image n steps ago."""
    ages = range(task.steps(DAY_HOURS))
    image_times = [times - age * task.step for age in ages]
    needed = pd.DatetimeIndex(np.unique(image_times))
    outputs = outputs_at(needed)
    members = [outputs[needed.get_indexer(image_times[age]), :, age].T for age in ages]
    return np.stack(members, axis=-1)


def least_squares_weights(p: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Solve Eq. 17 for the members' weights, with the class weights Q of Eq. 12."""
    event = target >= STORM_RANK
    rows_in_class = np.where(event, event.sum(), (~event).sum())
    q = len(event) / rows_in_class
    weighted = p.T * q
    return np.linalg.solve(weighted @ p + R2 * np.eye(p.shape[1]), weighted @ target - R1 / 2)


def with_imputed(p: np.ndarray) -> np.ndarray:
    """Impute a missing member by the mean of the others, or else by the median quiet rank."""
    present = np.isfinite(p)
    count = present.sum(axis=-1, keepdims=True)
    mean = np.nansum(p, axis=-1, keepdims=True) / count.clip(min=1)
    imputed = np.where(count > 0, mean, QUIET_RANK)
    return np.where(present, p, imputed)
