"""Our own model: learned ring-current equations, averaged with a linear model and boosted trees.

Each part forecasts the change of the index, in the units of `Scaling`. Training needs torch and
XGBoost; forecasting needs only NumPy.
"""

import logging
import math
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
from safetensors.numpy import load_file, save_file

from ringcast.folds.purge import TrainingData, inner_folds
from ringcast.methods.ring_current.calibration import calibrated, error_quantiles
from ringcast.methods.ring_current.features import Version, feature_table, mixed_sample, versions
from ringcast.methods.ring_current.network import Networks, Scaling, fit_scaling, mean_of_members
from ringcast.methods.ring_current.settings import HOLD_HOURS, RingcastSettings
from ringcast.methods.ring_current.trees import (
    RidgeAndTrees,
    fit_ridge_and_trees,
)
from ringcast.models.base import Forecast, Model
from ringcast.series.gaps import without_filling
from ringcast.series.grid import last_index
from ringcast.series.kinds import DERIVED

log = logging.getLogger(__name__)
GROUPS = 5  # of training storms; each network leaves one out
SAMPLE_HOURS = 0.25  # between the rows that it learns from; closer ones are much alike
OVERVIEW_ROWS = 4000  # are enough to find the features' components and quantiles
TIMES_AT_ONCE = 100_000  # bounds the memory that their features take
WEIGHTS_FILE = "weights.safetensors"


class Ringcast(Model):
    """Forecasts either index, with or without its past, with intervals and a storm's chance."""

    settings: RingcastSettings
    undoes_gap_filling = True
    takes_any_threshold = True
    scaling: Scaling
    networks: Networks
    boosted: RidgeAndTrees
    quantiles: np.ndarray

    def features(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> pd.DataFrame:
        """What it sees at each time, by name and before scaling."""
        measured = self._measured(series)
        settings = self.settings
        return feature_table(measured, times, self.task, settings.memory_hours, settings.inputs)

    @property
    def feature_names(self) -> list[str]:
        """In the order of the inputs of the networks, the linear model and the trees."""
        return list(self.feature_order)

    def available_features(self) -> list[str]:
        any_time = pd.DatetimeIndex(["2000-01-01"])
        blank = pd.DataFrame(np.nan, any_time, self._columns())
        return list(self.features(blank, any_time))

    def fit(self, data: TrainingData) -> None:
        from ringcast.methods.ring_current.training import (
            fit_whitening,
            schedule_for,
            train_networks,
        )

        schedule = schedule_for(self.settings, hours=len(data.times) * self.task.step_minutes / 60)
        data = self._thinned(data)
        times = data.times
        origin = self._origin(data.series, times)
        changes = (self.task.targets(data.series, times) - origin).astype(np.float32)
        features = self._features_in_versions(data.series, times)
        whole = pd.DataFrame(features[Version.WHOLE])
        features = _with_means(features, whole.mean().fillna(0).to_numpy(np.float32))
        self.scaling = fit_scaling(features[Version.WHOLE], changes)
        features = self.scaling.standardised(features)
        changes /= self.scaling.unit

        reach = max(self.task.leads) + timedelta(hours=HOLD_HOURS)
        folds = inner_folds(data, GROUPS, reach)
        pools = [np.flatnonzero(train) for train, _ in folds]
        members = pools * self.settings.repeats
        mixed_features, mixed_changes = mixed_sample(features, changes)
        overview = mixed_features[:: math.ceil(len(mixed_features) / OVERVIEW_ROWS)]
        whitening = fit_whitening(overview)
        self.networks = train_networks(self, features, changes, members, schedule, whitening)
        self.boosted = fit_ridge_and_trees(
            self, mixed_features, mixed_changes, rows_for_bins=overview
        )
        self._calibrate(features[Version.WHOLE], changes, origin, [held for _, held in folds])

    def _thinned(self, data: TrainingData) -> TrainingData:
        """Rows `SAMPLE_HOURS` apart, all for training. Their features still see every step."""
        stride = max(self.task.steps(SAMPLE_HOURS), 1)
        return replace(data, train=data.times[::stride], validation=data.validation[:0])

    def _features_in_versions(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """[version, row, feature]"""
        tables = [self.features(version, times) for version in versions(self._measured(series))]
        return np.array(tables, order="C")

    def _calibrate(
        self,
        features: np.ndarray,
        changes: np.ndarray,
        origin: np.ndarray,
        held_out: list[np.ndarray],
    ) -> None:
        """Each row is forecast by the networks that never saw its storm.

        A row in no group, as between storms, has no such networks, and so does not count.
        """
        predicted = np.full_like(changes, np.nan)
        sigma = np.full_like(changes, np.nan)
        for group, rows in enumerate(held_out):
            unaware = self.networks.members(slice(group, None, GROUPS))
            predicted[rows], sigma[rows] = mean_of_members(unaware, features[rows])
        counted = np.any(held_out, axis=0)
        errors = (changes - predicted)[counted]
        rmse = self.scaling.unit * np.nanmean(errors**2, axis=0) ** 0.5
        log.info("Cross-validated RMSE of the networks: %s nT", rmse)
        forecast = origin + self.scaling.unit * predicted
        intensity = self._intensity(origin, forecast)
        self.quantiles = error_quantiles(errors / sigma[counted], intensity[counted])

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        batches = [
            self._change_and_sigma(series, times[start : start + TIMES_AT_ONCE])
            for start in range(0, len(times), TIMES_AT_ONCE)
        ]
        change, sigma = self.scaling.unit * np.concatenate(batches, axis=1)
        origin = self._origin(series, times)
        forecast = origin + change
        intensity = self._intensity(origin, forecast)
        return calibrated(forecast, sigma, intensity, self.quantiles, self.task.threshold)

    def _change_and_sigma(
        self, series: pd.DataFrame, times: pd.DatetimeIndex
    ) -> tuple[np.ndarray, np.ndarray]:
        """Each as [time, lead], in the units of `Scaling`."""
        table = self.features(series, times)[self.feature_order]
        features = _with_means(np.array(table, order="C"), self.scaling.mean)
        features = self.scaling.standardised(features)
        by_networks, sigma = mean_of_members(self.networks.members(slice(None)), features)
        share = self.settings.network_share
        return share * by_networks + (1 - share) * self.boosted.change(features), sigma

    def _columns(self) -> list[str]:
        """What it reads of the series. It derives the rest itself."""
        asked = self.settings.columns()
        columns = [name for name in asked if name not in DERIVED]
        if len(columns) < len(asked):
            columns.append("vx")
        if self.settings.use_index:
            columns.append(self.task.target)
        return list(dict.fromkeys(columns))

    def _measured(self, series: pd.DataFrame) -> pd.DataFrame:
        return without_filling(series, self._columns())

    def _origin(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """What the change is measured from, as [time, 1]: the last index, or else 0 nT."""
        if not self.settings.use_index:
            return np.zeros((len(times), 1))
        return last_index(series[self.task.target], times, HOLD_HOURS)[:, None]

    def _intensity(self, origin: np.ndarray, forecast: np.ndarray) -> np.ndarray:
        """How strong the storm is now: the last index, or else the forecast at the first lead."""
        return origin[:, 0] if self.settings.use_index else forecast[:, 0]

    def save(self, folder: Path) -> None:
        arrays = {
            **self.scaling._asdict(),
            **self.networks._asdict(),
            **self.boosted.arrays(),
            "quantiles": self.quantiles,
        }
        save_file(arrays, folder / WEIGHTS_FILE)

    def load(self, folder: Path) -> None:
        arrays = load_file(folder / WEIGHTS_FILE)
        self.scaling = Scaling(*(arrays[name] for name in Scaling._fields))
        self.networks = Networks(*(arrays[name] for name in Networks._fields))
        self.boosted = RidgeAndTrees.from_arrays(arrays)
        self.quantiles = arrays["quantiles"]


def _with_means(features: np.ndarray, means: np.ndarray) -> np.ndarray:
    """In place: a gap in a further input takes that feature's mean."""
    np.copyto(features, means, where=np.isnan(features))
    return features
