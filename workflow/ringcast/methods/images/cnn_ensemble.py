"""The ensembles of Hu et al. (2022): a day of images, each forecasting the same moment.

As in the paper, p is the members' forecasts of the index's rank, here as [time, member].
"""

from typing import Any

import numpy as np
import pandas as pd

from ringcast.folds.purge import TrainingData
from ringcast.methods.images.ranks import DAY_HOURS, QUIET_RANK, STORM_RANK
from ringcast.methods.images.settings import CnnEnsembleSettings
from ringcast.methods.shared.logistic import best_threshold, fit_logistic, logistic
from ringcast.models.base import Forecast, PerLeadModel

R1 = 0.05  # Eq. 11's penalty on the sum of the weights
R2 = 0.95  # and on the sum of their squares
SMALLEST_VARIANCE = 1e-9  # for members that never vary


def least_squares_weights(p: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Eq. 17, with the class weights Q of Eq. 12."""
    event = target >= STORM_RANK
    rows_in_class = np.where(event, event.sum(), (~event).sum())
    q = len(event) / rows_in_class
    weighted = p.T * q
    return np.linalg.solve(weighted @ p + R2 * np.eye(p.shape[1]), weighted @ target - R1 / 2)


def fit_combination(kind: str, p: np.ndarray, target: np.ndarray) -> dict[str, Any]:
    """What `combined` needs, as plain numbers."""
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
    """[time, support vector]."""
    support = np.reshape(fitted["support"], (-1, p.shape[1]))
    squared_lengths = (p**2).sum(axis=1)[:, None] + (support**2).sum(axis=1)
    squared_distances = squared_lengths - 2 * p @ support.T
    return np.exp(-fitted["gamma"] * squared_distances)


def _fill_missing_members(p: np.ndarray) -> np.ndarray:
    """A missing image takes the mean of the others, or else the rank of a median quiet row."""
    present = np.isfinite(p)
    count = present.sum(axis=-1, keepdims=True)
    mean = np.nansum(p, axis=-1, keepdims=True) / count.clip(min=1)
    stand_in = np.where(count > 0, mean, QUIET_RANK)
    return np.where(present, p, stand_in)


class CnnEnsemble(PerLeadModel):
    """Combines on the training rows, and calibrates on the validation rows."""

    settings: CnnEnsembleSettings

    @property
    def cnn(self) -> Any:
        """The trained model of cnn.py."""
        return self.parts[self.settings.network]

    def members(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """Eq. 8 as [lead, time, member]: member n is output n of the image n steps ago."""
        ages = range(self.task.steps(DAY_HOURS))
        image_times = [times - age * self.task.step for age in ages]
        needed = pd.DatetimeIndex(np.unique(image_times))
        outputs = self.cnn.outputs(series, needed)
        members = [outputs[needed.get_indexer(image_times[age]), :, age].T for age in ages]
        return _fill_missing_members(np.stack(members, axis=-1))

    def fit(self, data: TrainingData) -> None:
        held = data.times.isin(data.validation)
        members = self.members(data.series, data.times)
        targets = self.task.targets(data.series, data.times)
        leads = zip(members, targets.T, strict=True)
        self.fitted = [self._fit_lead(p, index, held) for p, index in leads]

    def _fit_lead(self, p: np.ndarray, index: np.ndarray, held: np.ndarray) -> dict[str, Any]:
        known = np.isfinite(index)
        training = known & ~held
        validation = known & held
        event = index <= self.task.threshold
        fitted = fit_combination(self.settings.combine, p[training], self.cnn.rank(index[training]))
        rank = combined(p, fitted)
        fitted["threshold"] = best_threshold(rank[known], event[known])
        fitted["calibration"] = fit_logistic(rank[validation, None], event[validation])
        return fitted

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        probabilities = []
        alarms = []
        for p, fitted in zip(self.members(series, times), self.fitted, strict=True):
            rank = combined(p, fitted)
            probabilities.append(logistic(rank[:, None], fitted["calibration"]))
            alarms.append(rank >= fitted["threshold"])
        return {"probability": np.column_stack(probabilities), "alarm": np.column_stack(alarms)}
