"""Gradient-boosted trees on all lags of the inputs, a forest per lead time (Iong et al. 2022)."""

import logging
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xgboost as xgb

from ringcast.errors import RingcastError
from ringcast.folds.purge import TrainingData
from ringcast.methods.trees.settings import GbmSettings
from ringcast.models.base import Forecast, Model
from ringcast.models.divergence import refuse_diverged_trees
from ringcast.series.grid import history

log = logging.getLogger(__name__)
ROWS_AT_ONCE = 10_000
DART = {"booster": "dart", "rate_drop": 0.1, "skip_drop": 0.5}


class BoostedTrees(Model):
    settings: GbmSettings
    forests: list[xgb.Booster]

    def available_features(self) -> list[str]:
        return list(self._hours_seen())

    def _hours_seen(self) -> dict[str, float]:
        hours = {}
        if self.settings.index_hours:
            hours[self.task.target] = self.settings.index_hours
        return hours | dict.fromkeys(self.settings.inputs, self.settings.wind_hours)

    def lags(self) -> dict[str, int]:
        """Count the values of each input that the trees see, in the order of `features`."""
        hours = self._hours_seen()
        return {name: max(self.task.steps(hours[name]), 1) for name in self.feature_order}

    def features(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """Build I(t) of Eq. 1. What is missing stays NaN, which the trees handle themselves."""
        lags = self.lags()
        features = np.empty((len(times), sum(lags.values())), np.float32)
        first = 0
        for name, steps in lags.items():
            past = history(series[[name]], times, steps, self.task.step)
            features[:, first : first + steps] = past[..., 0]
            first += steps
        return features

    def parameters(self) -> dict[str, Any]:
        """The settings, under XGBoost's names."""
        booster = DART if self.settings.dart else {}
        return booster | {
            "learning_rate": self.settings.learning_rate,
            "max_depth": self.settings.max_depth,
            "min_child_weight": self.settings.min_child_weight,
            "colsample_bytree": self.settings.column_share,
            "max_bin": self.settings.bins,
            "seed": self.task.seed,
            "nthread": self.threads,
        }

    def matrix(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> xgb.DMatrix:
        """The binned features, without a target. All lags of an input share its bins."""
        lags = self.lags()
        options = {"max_bin": self.settings.bins, "nthread": self.threads}
        edges = bin_edges(series.loc[times, list(lags)], self.settings.bins)
        edges_by_feature = np.repeat(edges, list(lags.values()), axis=1)
        binning = xgb.QuantileDMatrix(edges_by_feature, **options)
        return xgb.QuantileDMatrix(self.features(series, times), ref=binning, **options)

    def fit(self, data: TrainingData) -> None:
        times = data.times[:: self.settings.row_stride]
        matrix = self.matrix(data.series, times)
        targets = self.task.targets(data.series, times)
        self.forests = []
        for lead, target in zip(self.task.leads, targets.T, strict=True):
            log.info("Lead time %s: %d rows, %d features", lead, matrix.num_row(), matrix.num_col())
            set_target(matrix, target)
            forest = xgb.train(self.parameters(), matrix, self.settings.trees)
            refuse_diverged_trees(forest.predict(matrix), target, self.task.index.scale)
            self.forests.append(forest)

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        forecast = np.empty((len(times), len(self.forests)))
        for start in range(0, len(times), ROWS_AT_ONCE):
            rows = slice(start, start + ROWS_AT_ONCE)
            features = self.features(series, times[rows])
            by_lead = [forest.inplace_predict(features) for forest in self.forests]
            forecast[rows] = np.column_stack(by_lead)
        return {"forecast": forecast}

    def save(self, folder: Path) -> None:
        for lead, forest in zip(self.task.leads_minutes, self.forests, strict=True):
            forest.save_model(folder / f"lead_{lead}.ubj")

    def load(self, folder: Path) -> None:
        paths = [folder / f"lead_{lead}.ubj" for lead in self.task.leads_minutes]
        self.forests = [xgb.Booster({"nthread": self.threads}, model_file=path) for path in paths]
        if self.settings.dart:
            _require_tree_weights(self.forests[0], paths[0])


def _require_tree_weights(forest: xgb.Booster, path: Path) -> None:
    """Refuse DART trees that lost their weights, as those of XGBoost 3.4 silently do in 3.2."""
    if b"weight_drop" in path.read_bytes() and b"weight_drop" not in forest.save_raw("ubj"):
        raise RingcastError(
            f"{path} was saved by a newer XGBoost, and {xgb.__version__} would misread it. "
            "Install ringcast with Python 3.12 or newer, or train the model again."
        )


def bin_edges(rows: pd.DataFrame, bins: int) -> np.ndarray:
    """Quantiles at even steps of log-odds, as [edge, input].

    XGBoost's own are at even steps of probability, and need thousands of bins to resolve a storm.
    """
    odds = np.geomspace(1 / len(rows), len(rows), bins + 1)[:-1]
    return rows.quantile(odds / (1 + odds)).to_numpy()


def set_target(matrix: xgb.DMatrix, target: np.ndarray) -> None:
    """Set a lead time's target, as all share one slowly binned matrix. A NaN has no weight."""
    matrix.set_info(label=np.nan_to_num(target), weight=np.isfinite(target))
