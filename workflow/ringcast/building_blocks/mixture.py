"""The probability-distribution combination of Xu et al. (2020): an equal mixture of normals."""

import numpy as np
from scipy.special import ndtr

from ringcast.building_blocks.interface import Forecast

HALVINGS = 22  # a bracket of 4,000 nT shrinks to 0.001 nT


def mixture_quantile(means: np.ndarray, sigmas: np.ndarray, level: float) -> np.ndarray:
    """The x at which ∫H = level, by bisection. The first axis runs over learners."""
    low, high = (means - 6 * sigmas).min(axis=0), (means + 6 * sigmas).max(axis=0)
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        below = ndtr((middle - means) / sigmas).mean(axis=0) < level
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return (low + high) / 2


def combine(means: np.ndarray, sigmas: np.ndarray) -> Forecast:
    levels = {"forecast": 0.5, "q05": 0.05, "q95": 0.95}
    return {name: mixture_quantile(means, sigmas, level) for name, level in levels.items()}
