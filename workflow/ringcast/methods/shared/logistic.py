"""Probabilities by logistic regression, and alarms by the ROC curve."""

from abc import abstractmethod
from typing import Any

import numpy as np
import pandas as pd

from ringcast.folds.purge import TrainingData
from ringcast.models.base import Forecast, PerLeadModel

NEVER = 1e30  # a threshold that nothing reaches
PRIOR_ROWS = 0.5  # added to each class, so that the odds are finite when one is empty
SMALLEST_SPREAD = 1e-9  # for a constant feature


def fit_logistic(features: np.ndarray, event: np.ndarray) -> list[float]:
    """Fit a logistic regression, and return the intercept, then a weight for each column."""
    from sklearn.linear_model import LogisticRegression

    if not _has_both_classes(event):
        odds = (event.sum() + PRIOR_ROWS) / ((~event).sum() + PRIOR_ROWS)
        return [float(np.log(odds)), *np.zeros(features.shape[1]).tolist()]
    mean = features.mean(axis=0)
    spread = features.std(axis=0) + SMALLEST_SPREAD
    regression = LogisticRegression().fit((features - mean) / spread, event)
    weights = regression.coef_[0] / spread
    intercept = regression.intercept_[0] - weights @ mean
    return [float(intercept), *weights.tolist()]


def logistic(features: np.ndarray, weights: list[float]) -> np.ndarray:
    """The probability for each row, from what `fit_logistic` returned."""
    log_odds = weights[0] + features @ weights[1:]
    return (1 + np.tanh(log_odds / 2)) / 2  # the sigmoid, in a form that cannot overflow


def best_threshold(score: np.ndarray, event: np.ndarray) -> float:
    """The point of the ROC curve with the highest TSS."""
    from sklearn.metrics import roc_curve

    if not _has_both_classes(event):
        return NEVER
    false_rate, hit_rate, thresholds = roc_curve(event, score, drop_intermediate=False)
    best = np.argmax(hit_rate - false_rate)
    if best == 0:  # the curve's first point raises no alarm
        return NEVER
    # Halfway to the next score, so that rounding cannot tip the rows that lie on the threshold.
    return float(thresholds[best : best + 2].mean())


def _has_both_classes(event: np.ndarray) -> bool:
    return len(set(event)) == 2


class Logistic(PerLeadModel):
    """A logistic regression for each lead time, on the subclass's features."""

    @abstractmethod
    def features(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """Compute the features as [time, feature], with nothing missing."""

    def fit(self, data: TrainingData) -> None:
        features = self.features(data.series, data.times).astype(float)
        targets = self.task.targets(data.series, data.times)
        self.fitted = [self._fit_lead(features, target) for target in targets.T]

    def _fit_lead(self, features: np.ndarray, target: np.ndarray) -> dict[str, Any]:
        known = np.isfinite(target)
        features = features[known]
        event = self.task.is_storm(target[known])
        weights = fit_logistic(features, event)
        threshold = best_threshold(logistic(features, weights), event)
        return {"weights": weights, "threshold": threshold}

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        features = self.features(series, times).astype(float)
        probability = np.column_stack([logistic(features, lead["weights"]) for lead in self.fitted])
        thresholds = [lead["threshold"] for lead in self.fitted]
        return {"probability": probability, "alarm": probability >= thresholds}
