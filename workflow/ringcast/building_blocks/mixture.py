"""The probability-distribution combination of Xu et al. (2020): an equal mixture of normals."""

import numpy as np
from scipy.special import ndtr

from ringcast.building_blocks.interface import Forecast

BRACKET_SIGMAS = 6  # every quantile that is asked for lies this near to some learner's mean
HALVINGS = 22  # a bracket of 4,000 nT shrinks to 0.001 nT
LEVELS = {"forecast": 0.5, "q05": 0.05, "q95": 0.95}


def mixture_quantile(means: np.ndarray, sigmas: np.ndarray, level: float) -> np.ndarray:
    """The x at which ∫H = level, by bisection. The first axis runs over learners."""
    low = (means - BRACKET_SIGMAS * sigmas).min(axis=0)
    high = (means + BRACKET_SIGMAS * sigmas).max(axis=0)
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        share_below = ndtr((middle - means) / sigmas).mean(axis=0)
        too_low = share_below < level
        low = np.where(too_low, middle, low)
        high = np.where(too_low, high, middle)
    return (low + high) / 2


def combine(means: np.ndarray, sigmas: np.ndarray) -> Forecast:
    """The mixture's median and its 90% interval."""
    return {name: mixture_quantile(means, sigmas, level) for name, level in LEVELS.items()}
