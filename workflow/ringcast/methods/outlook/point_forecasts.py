"""What an outlook of Kp derives from its probabilities: an alarm, and the expected peak."""

from typing import Any

import numpy as np
import pandas as pd

from ringcast.targets import Target

CANDIDATES = np.arange(2, 61) / 100
ROUNDING = 1e-9


def alarm_threshold(probabilities: np.ndarray) -> float:
    """Find the threshold with the highest expected Heidke skill on these training days.

    Each day counts as a storm by its probability. The few real storms would give a ragged curve.
    """
    is_alarm = probabilities >= CANDIDATES[:, None]
    storm_share = probabilities.mean()
    alarm_share = is_alarm.mean(axis=1)
    wrong = np.where(is_alarm, 1 - probabilities, probabilities).mean(axis=1)
    wrong_by_chance = alarm_share * (1 - storm_share) + (1 - alarm_share) * storm_share
    skill = 1 - wrong / wrong_by_chance
    return float(CANDIDATES[skill.argmax()]) if skill.max() > ROUNDING else 1.0


def expected_peak(
    state: np.ndarray,
    probabilities: np.ndarray,
    weights: list[float],
    calm_range: list[float],
    storm_means: list[float],
) -> np.ndarray:
    """E[peak] = Σ P(class) × mean(class), over the calm days and each storm level.

    The mean of a calm day is linear in the state. `probabilities` are as [level, row].
    """
    calm_mean = (weights[0] + state @ weights[1:]).clip(*calm_range)
    of_each_class = -np.diff(probabilities, axis=0, append=0)
    return (1 - probabilities[0]) * calm_mean + storm_means @ of_each_class


def fit_peak(
    state: np.ndarray, peaks: np.ndarray, levels: list[float], index: Target
) -> dict[str, Any]:
    """Fit the arguments of `expected_peak`. A class that never occurred has its level as mean."""
    classes = sum(1 * index.reaches(peaks, level) for level in levels)
    is_calm = classes == 0
    terms = np.column_stack([np.ones(len(state)), state])
    weights, *_ = np.linalg.lstsq(terms[is_calm], peaks[is_calm], rcond=1e-6)
    means = pd.Series(peaks, dtype=float).groupby(classes).mean()
    return {
        "weights": weights.tolist(),
        "calm_range": [index.bounds[0], index.edge(levels[0])],
        "storm_means": [means.get(number, level) for number, level in enumerate(levels, start=1)],
    }
