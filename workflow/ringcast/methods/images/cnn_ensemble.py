"""The ensembles of Hu et al. (2022): a day of images, each forecasting the same target time.

As in the paper, p is the members' forecasts of the index's rank, here as [time, member].
"""

from typing import Any

import numpy as np
import pandas as pd

from ringcast.folds.purge import TrainingData
from ringcast.methods.images.members import least_squares_weights, with_imputed
from ringcast.methods.images.settings import CnnEnsembleSettings
from ringcast.methods.shared.logistic import best_threshold, fit_logistic, logistic
from ringcast.models.base import Forecast, PerLeadModel

SMALLEST_VARIANCE = 1e-9  # for members that never vary


def fit_combination(kind: str, p: np.ndarray, target: np.ndarray) -> dict[str, Any]:
    """Fit the parameters of `combined`, as plain numbers."""
    if kind == "svr":
        return _fit_svr(p, target)
    members = p.shape[1]
    if kind == "ls":
        weights = least_squares_weights(p, target)
    elif kind == "constant":
        weights = np.full(members, 1 / members)
    else:
        weights = np.zeros(members)
        weights[0] = 1  # the newest image alone
    return {"weights": weights.tolist(), "offset": 0.0}


def _fit_svr(p: np.ndarray, target: np.ndarray) -> dict[str, Any]:
    from sklearn.svm import SVR

    gamma = 1 / (p.shape[1] * max(p.var(), SMALLEST_VARIANCE))  # scikit-learn's "scale"
    svr = SVR(gamma=gamma).fit(p, target)
    return {
        "gamma": gamma,
        "support": svr.support_vectors_.tolist(),
        "weights": svr.dual_coef_[0].tolist(),
        "offset": svr.intercept_[0],
    }


def combined(p: np.ndarray, fitted: dict[str, Any]) -> np.ndarray:
    """The ensemble's rank for each time."""
    terms = _gaussian_kernel(p, fitted) if "support" in fitted else p
    return terms @ fitted["weights"] + fitted["offset"]


def _gaussian_kernel(p: np.ndarray, fitted: dict[str, Any]) -> np.ndarray:
    """The Gaussian kernel, as [time, support vector]."""
    support = np.reshape(fitted["support"], (-1, p.shape[1]))
    squared_lengths = (p**2).sum(axis=1)[:, None] + (support**2).sum(axis=1)
    squared_distances = squared_lengths - 2 * p @ support.T
    return np.exp(-fitted["gamma"] * squared_distances)


class CnnEnsemble(PerLeadModel):
    """An ensemble fitted on the rows with images, and calibrated on such validation rows."""

    settings: CnnEnsembleSettings

    @property
    def cnn(self) -> Any:
        """The trained model of cnn.py."""
        return self.parts[self.settings.network]

    def fit(self, data: TrainingData) -> None:
        held = data.times.isin(data.validation)
        members = self.cnn.members(data.series, data.times)
        targets = self.task.targets(data.series, data.times)
        leads = zip(members, targets.T, strict=True)
        self.fitted = [self._fit_lead(p, index, held) for p, index in leads]

    def _fit_lead(self, p: np.ndarray, index: np.ndarray, held: np.ndarray) -> dict[str, Any]:
        known = np.isfinite(index) & np.isfinite(p).any(axis=1)
        validation = known & held
        rows = validation if self.settings.fit_on == "held_out" else known & ~held
        event = index <= self.task.threshold
        p = with_imputed(p)
        fitted = fit_combination(self.settings.combine, p[rows], self.cnn.rank(index[rows]))
        rank = combined(p, fitted)
        fitted["threshold"] = best_threshold(rank[rows], event[rows])
        fitted["calibration"] = fit_logistic(rank[validation, None], event[validation])
        return fitted

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        probabilities = []
        alarms = []
        for p, fitted in zip(self.cnn.members(series, times), self.fitted, strict=True):
            rank = combined(with_imputed(p), fitted)
            probabilities.append(logistic(rank[:, None], fitted["calibration"]))
            alarms.append(rank >= fitted["threshold"])
        return {"probability": np.column_stack(probabilities), "alarm": np.column_stack(alarms)}
