"""The `ringcast` for final data: its inputs and training rows. ensemble.py has the rest."""

import logging
import math
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.folds.purge import TrainingData, inner_folds
from ringcast.methods.ring_current import extremes
from ringcast.methods.ring_current.ensemble import GROUPS, Batch, Ensemble
from ringcast.methods.ring_current.features import Version, feature_table, mixed_rows, versions
from ringcast.methods.ring_current.network import fit_scaling
from ringcast.methods.ring_current.settings import HOLD_HOURS, RingcastSettings
from ringcast.methods.ring_current.trees import fit_ridge_and_trees
from ringcast.models.base import Forecast, joined
from ringcast.series.gaps import without_filling
from ringcast.series.grid import lowest_by_lead
from ringcast.series.kinds import DERIVED
from ringcast.series.training_range import TrainingRange

log = logging.getLogger(__name__)
SAMPLE_HOURS = 0.25  # between the rows that it learns from; closer ones are much alike
SUBSAMPLE_ROWS = 4000  # are enough to find the features' components and quantiles
TIMES_AT_ONCE = 100_000  # bounds the memory that their features take
STATES = 2  # of the errors: the IMF is measured now, or it is not
# The index's baseline drifts further over the years than over the held-out blocks.
WIDENING_WITHOUT_INDEX = 1.08


class Ringcast(Ensemble):
    """A model of either index, with or without its past, with intervals and probabilities."""

    settings: RingcastSettings
    undoes_gap_filling = True

    def features(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> pd.DataFrame:
        """Compute the features at each time, by name and before scaling."""
        measured = self._measured(series)
        settings = self.settings
        return feature_table(measured, times, self.task, settings.memory_hours, settings.inputs)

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
        self.training_range = TrainingRange.of([self._measured(data.series)])
        data = self._thinned(data)
        times = data.times
        origin = self._origin(data.series, times)[:, None]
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
        mixed_versions, mixed = mixed_rows(len(times), len(features))
        mixed_features = features[mixed_versions, mixed]
        subsample = mixed_features[:: math.ceil(len(mixed_features) / SUBSAMPLE_ROWS)]
        whitening = fit_whitening(subsample)
        self.networks = train_networks(self, features, changes, members, schedule, whitening)
        boosted = fit_ridge_and_trees(self, mixed_features, changes[mixed], rows_for_bins=subsample)
        self.boosted = {"": boosted}
        groups = np.select([held for _, held in folds], range(GROUPS), -1)
        self._calibrate(data.series, times[mixed], mixed_features, groups[mixed], schedule.steps)

    def _thinned(self, data: TrainingData) -> TrainingData:
        """Keep rows `SAMPLE_HOURS` apart, all for training. Their features still use every step."""
        stride = max(self.task.steps(SAMPLE_HOURS), 1)
        return replace(data, train=data.times[::stride], validation=data.validation[:0])

    def _features_in_versions(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """Compute the features as [version, row, feature]."""
        tables = versions(self._measured(series), self.settings.patchy_wind, self.task.seed)
        return np.array([self.features(table, times) for table in tables], order="C")

    def _calibrate(
        self,
        series: pd.DataFrame,
        times: pd.DatetimeIndex,
        features: np.ndarray,
        groups: np.ndarray,
        steps: int,
    ) -> None:
        """Calibrate on out-of-fold forecasts. A row in no group, as between storms, has none."""
        rows = np.concatenate([np.flatnonzero(groups == group) for group in range(GROUPS)])
        times = times[rows]
        task = self.task
        batch = self._batch(features[rows], series, times)
        predicted = self.out_of_fold(batch, groups[rows])
        observed = task.targets(series, times)
        rmse = np.nanmean((observed - predicted.forecast) ** 2, axis=0) ** 0.5
        log.info("Out-of-fold RMSE of the networks: %s nT", rmse)
        lowest = lowest_by_lead(series[task.target], times, task.leads, task.step, first=task.step)
        widening = [1 if self.settings.use_index else WIDENING_WITHOUT_INDEX] * STATES
        self.calibrate(batch, predicted, observed, lowest, widening, steps)

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        measured = self._measured(series)
        starts = range(0, len(times), TIMES_AT_ONCE)
        batches = [times[start : start + TIMES_AT_ONCE] for start in starts]
        return joined([self._predict(measured, batch) for batch in batches])

    def _predict(self, measured: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        measured = measured[times.min() - self.history : times.max()]
        clipped = extremes.clip_to_training_range(measured, self.training_range)
        table = self.features(clipped.wind, times)[self.feature_order]
        features = _with_means(np.array(table, order="C"), self.scaling.mean)
        batch = self._batch(self.scaling.standardised(features), measured, times)
        predicted = self.blended(batch, {"": np.ones(len(times), bool)})
        timing = self._timing(measured, times)
        excess = extremes.excess_ring_current(clipped.excess, timing, self.task)
        inflation = None
        if trained := self.training_range:
            excursion = trained.excursion(self.outside_training(measured, times))
            inflation = self.inflation(table, excursion)
        return self.columns(batch, predicted, excess, inflation, self.levels)

    def _timing(self, measured: pd.DataFrame, times: pd.DatetimeIndex) -> extremes.Timing:
        middles = times + self.task.step / 2
        targets = np.column_stack([middles + lead for lead in self.task.leads])
        observed = measured.filter([self.task.target]).dropna(how="all").index
        last_observed = observed.to_series().reindex(
            times, method="ffill", tolerance=timedelta(hours=HOLD_HOURS)
        )
        return extremes.Timing(times, pd.DatetimeIndex(last_observed) + self.task.step / 2, targets)

    def _batch(self, features: np.ndarray, series: pd.DataFrame, times: pd.DatetimeIndex) -> Batch:
        """Add the origin and the state to standardised features."""
        flag = self.feature_order.index("bz_measured")
        is_measured = features[:, flag] * self.scaling.spread[flag] + self.scaling.mean[flag]
        return Batch(features, self._origin(series, times), (is_measured < 0.5).astype(int))

    def intensity(self, batch: Batch, forecast: np.ndarray) -> np.ndarray:
        return batch.origin if self.settings.use_index else super().intensity(batch, forecast)

    def _columns(self) -> list[str]:
        """List the columns that it reads of the series. It derives the rest itself."""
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
        """Find what the change is measured from: the last index, or else 0 nT."""
        if not self.settings.use_index:
            return np.zeros(len(times))
        return self.task.last_index(series, times, HOLD_HOURS)


def _with_means(features: np.ndarray, means: np.ndarray) -> np.ndarray:
    """Fill each gap in an exogenous input with that feature's mean, in place."""
    np.copyto(features, means, where=np.isnan(features))
    return features
