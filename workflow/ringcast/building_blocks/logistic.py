"""Probabilities by logistic regression, and alarms by the ROC curve."""

from abc import abstractmethod

import numpy as np
import pandas as pd

from ringcast.building_blocks.interface import Forecast, PerLeadModel
from ringcast.folds.purge import TrainingData

NEVER = 1e30  # a threshold that nothing reaches


def fit_logistic(x: np.ndarray, event: np.ndarray) -> list[float]:
    """The intercept, then a weight for each column."""
    from sklearn.linear_model import LogisticRegression

    if len(set(event)) < 2:
        return [float(np.log((event.sum() + 0.5) / ((~event).sum() + 0.5))), *[0.0] * x.shape[1]]
    mean, spread = x.mean(axis=0), x.std(axis=0) + 1e-9
    fitted = LogisticRegression().fit((x - mean) / spread, event)
    weights = fitted.coef_[0] / spread
    return [float(fitted.intercept_[0] - weights @ mean), *map(float, weights)]


def logistic(x: np.ndarray, weights: list[float]) -> np.ndarray:
    return (1 + np.tanh((weights[0] + x @ weights[1:]) / 2)) / 2


def best_threshold(score: np.ndarray, event: np.ndarray) -> float:
    """The point of the ROC curve with the highest TSS."""
    from sklearn.metrics import roc_curve

    if len(set(event)) < 2:
        return NEVER
    false_rate, hit_rate, thresholds = roc_curve(event, score, drop_intermediate=False)
    best = np.argmax(hit_rate - false_rate)
    # Halfway to the next score, so that rounding cannot tip the rows that lie on the threshold.
    return float(thresholds[best : best + 2].mean()) if best else NEVER


class Logistic(PerLeadModel):
    """One regression a lead, on the subclass's features."""

    @abstractmethod
    def features(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray: ...

    def fit(self, data: TrainingData) -> None:
        features, self.fitted = self.features(data.series, data.times).astype(float), []
        for target in self.task.targets(data.series, data.times).T:
            known = np.isfinite(target)
            x, event = features[known], target[known] <= self.task.threshold
            weights = fit_logistic(x, event)
            self.fitted.append(
                {"weights": weights, "threshold": best_threshold(logistic(x, weights), event)}
            )

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        x = self.features(series, times).astype(float)
        probability = np.column_stack([logistic(x, lead["weights"]) for lead in self.fitted])
        return {
            "probability": probability,
            "alarm": probability >= [lead["threshold"] for lead in self.fitted],
        }
