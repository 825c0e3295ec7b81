"""The ensembles of Hu et al. (2022): a day of images, each forecasting the same moment."""

from typing import Any

import numpy as np
import pandas as pd

from ringcast.building_blocks.logistic import best_threshold, fit_logistic, logistic
from ringcast.folds.purge import TrainingData
from ringcast.models.base import Forecast, PerLeadModel
from ringcast.settings.cnn_ensemble import Settings

R1, R2 = 0.05, 0.95


def least_squares_weights(p: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Eq. 17, with the class weights Q of Eq. 12."""
    event = target >= 0.5
    q = len(event) / np.where(event, event.sum(), (~event).sum())
    return np.linalg.solve(p.T * q @ p + R2 * np.eye(p.shape[1]), p.T * q @ target - R1 / 2)


def fit_combination(kind: str, p: np.ndarray, target: np.ndarray) -> dict[str, Any]:
    members = p.shape[1]
    if kind == "svr":
        from sklearn.svm import SVR

        gamma = 1 / (members * max(p.var(), 1e-9))
        svr = SVR(gamma=gamma).fit(p, target)
        return {
            "gamma": gamma,
            "support": svr.support_vectors_.tolist(),
            "weights": svr.dual_coef_[0].tolist(),
            "offset": svr.intercept_[0],
        }
    fixed = {"constant": np.full(members, 1 / members), "single": np.eye(members)[0]}
    return {
        "weights": (least_squares_weights(p, target) if kind == "ls" else fixed[kind]).tolist(),
        "offset": 0.0,
    }


def combined(p: np.ndarray, fitted: dict[str, Any]) -> np.ndarray:
    if "support" in fitted:
        support = np.reshape(fitted["support"], (-1, p.shape[1]))
        distances = (p**2).sum(axis=1)[:, None] + (support**2).sum(axis=1) - 2 * p @ support.T
        p = np.exp(-fitted["gamma"] * distances)
    return p @ fitted["weights"] + fitted["offset"]


class CnnEnsemble(PerLeadModel):
    settings: Settings

    @property
    def cnn(self) -> Any:
        return self.parts[self.settings.network]

    def members(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """Eq. 8 as [lead, time, member]: member n is output n of the image n steps ago."""
        issued = [times - n * self.task.step for n in range(self.task.steps(24))]
        needed = pd.DatetimeIndex(np.unique(issued))
        outputs = self.cnn.outputs(series, needed)
        p = np.stack(
            [outputs[needed.get_indexer(at), :, n].T for n, at in enumerate(issued)], axis=-1
        )
        # A missing image takes the mean of the others, or else the rank of a median quiet row.
        count = np.isfinite(p).sum(axis=-1, keepdims=True)
        return np.where(
            np.isfinite(p),
            p,
            np.where(count, np.nansum(p, axis=-1, keepdims=True) / count.clip(1), 0.25),
        )

    def fit(self, data: TrainingData) -> None:
        held, self.fitted = data.times.isin(data.validation), []
        for p, index in zip(
            self.members(data.series, data.times),
            self.task.targets(data.series, data.times).T,
            strict=True,
        ):
            known, event = np.isfinite(index), index <= self.task.threshold
            fitted = fit_combination(
                self.settings.combine, p[known & ~held], self.cnn.rank(index[known & ~held])
            )
            score = combined(p, fitted)
            fitted["threshold"] = best_threshold(score[known], event[known])
            fitted["calibration"] = fit_logistic(score[known & held, None], event[known & held])
            self.fitted.append(fitted)

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        scores = [
            (combined(p, fitted), fitted)
            for p, fitted in zip(self.members(series, times), self.fitted, strict=True)
        ]
        return {
            "probability": np.column_stack(
                [logistic(score[:, None], fitted["calibration"]) for score, fitted in scores]
            ),
            "alarm": np.column_stack([score >= fitted["threshold"] for score, fitted in scores]),
        }
