"""Metrics as functions of sums over rows.

Sums add, so one function gives a storm's score, the pooled score and each bootstrap draw.
scores/terms.py defines what is summed.
"""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np
import pandas as pd

Sums: TypeAlias = pd.DataFrame
Metric = Callable[[Sums], pd.Series]
OUTCOMES = ("hits", "misses", "false_alarms", "correct_negatives")


def mean_of(s: Sums, term: str, count: str = "rows") -> pd.Series:
    return s[term] / s[count]


def rmse(s: Sums, subset: str = "") -> pd.Series:
    """√mean((forecast − observed)²), in nT."""
    return np.sqrt(s[f"squared{subset}"] / s[f"rows{subset}"])


def correlation(s: Sums) -> pd.Series:
    """Pearson's r."""
    f, o, ff, oo, fo = (s[term] / s["rows"] for term in ("f", "o", "ff", "oo", "fo"))
    return (fo - f * o) / np.sqrt(((ff - f**2) * (oo - o**2)).where(lambda product: product > 1e-9))


def mse_skill(s: Sums, baseline: str) -> pd.Series:
    """1 − MSE / MSE of the baseline (Murphy 1988; Eq. 7 of Iong et al. 2022)."""
    return 1 - s["squared"] / s[f"baseline_{baseline}"]


def rmse_skill(s: Sums, baseline: str) -> pd.Series:
    """1 − RMSE / RMSE of the baseline, which is what Tables 7 and 9 of Iong et al. print."""
    return 1 - np.sqrt(s["squared"] / s[f"baseline_{baseline}"])


def pod(s: Sums, event: str) -> pd.Series:
    """Probability of detection: the share of events that were forecast."""
    tp, fn, _, _ = _outcomes(s, event)
    return tp / (tp + fn)


def far(s: Sums, event: str) -> pd.Series:
    """False alarm ratio: the share of alarms with no event."""
    tp, _, fp, _ = _outcomes(s, event)
    return fp / (tp + fp)


def tss(s: Sums, event: str) -> pd.Series:
    """True skill statistic: the hit rate less the false alarm rate."""
    tp, fn, fp, tn = _outcomes(s, event)
    return tp / (tp + fn) - fp / (fp + tn)


def mcc(s: Sums, event: str) -> pd.Series:
    """Matthews correlation coefficient."""
    tp, fn, fp, tn = _outcomes(s, event)
    return (tp * tn - fp * fn) / np.sqrt((tp + fp) * (tp + fn) * (tn + fp) * (tn + fn))


def _outcomes(s: Sums, event: str) -> list[pd.Series]:
    return [s[outcome + event] for outcome in OUTCOMES]


def metrics_for(terms: list[str]) -> dict[str, Metric]:
    """Every metric that these sums allow, by its name in scores.csv."""

    def suffixes(prefix: str) -> list[str]:
        return [term.removeprefix(prefix) for term in terms if term.startswith(prefix)]

    metrics: dict[str, Metric] = {}
    for subset in suffixes("squared"):
        metrics[f"rmse{subset}"] = partial(rmse, subset=subset)
    for name in ("mae", "bias", "brier", "interval_width", "interval_score"):
        if name in terms:
            metrics[name] = partial(mean_of, term=name)
    if "fo" in terms:
        metrics["correlation"] = correlation
    for baseline in suffixes("baseline_"):
        metrics[f"mse_skill_{baseline}"] = partial(mse_skill, baseline=baseline)
        metrics[f"rmse_skill_{baseline}"] = partial(rmse_skill, baseline=baseline)
    for subset in suffixes("covered"):
        metrics[f"coverage{subset}"] = partial(
            mean_of, term=f"covered{subset}", count=f"rows{subset}"
        )
    for event in suffixes("hits"):
        metrics |= {
            f"{score.__name__}{event}": partial(score, event=event)
            for score in (pod, far, tss, mcc)
        }
    return metrics
