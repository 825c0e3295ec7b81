"""The probability from which an outlook raises an alarm."""

import numpy as np
import pandas as pd

from ringcast.scores.metrics import heidke

CANDIDATES = np.arange(2, 61) / 100


def alarm_threshold(probabilities: np.ndarray) -> float:
    """Find the threshold with the highest expected Heidke skill on these training days.

    Each day counts as a storm by its probability. The few real storms would give a ragged curve.
    """
    is_alarm = probabilities >= CANDIDATES[:, None]
    outcomes = {
        "hits": is_alarm @ probabilities,
        "misses": ~is_alarm @ probabilities,
        "false_alarms": is_alarm @ (1 - probabilities),
        "correct_negatives": ~is_alarm @ (1 - probabilities),
    }
    skill = heidke(pd.DataFrame(outcomes, CANDIDATES))
    return float(skill.idxmax()) if skill.max() > 0 else 1.0
