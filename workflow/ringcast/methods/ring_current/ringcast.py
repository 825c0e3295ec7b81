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
from ringcast.methods.ring_current import extremes
from ringcast.methods.ring_current.calibration import Situation
from ringcast.methods.ring_current.features import Version, feature_table, mixed_rows, versions
from ringcast.methods.ring_current.network import Networks, Scaling, fit_scaling, mean_of_members
from ringcast.methods.ring_current.settings import HOLD_HOURS, RingcastSettings
from ringcast.methods.ring_current.trees import RidgeAndTrees, fit_ridge_and_trees
from ringcast.methods.ring_current.uncertainty import (
    Caution,
    HeldOut,
    Uncertainty,
    conditions,
    fit_uncertainty,
    main_phase_margin,
    telling_columns,
)
from ringcast.models.base import Forecast, Model, joined
from ringcast.series.gaps import without_filling
from ringcast.series.grid import last_index, lowest_by_lead
from ringcast.series.kinds import DERIVED
from ringcast.series.training_range import TrainingRange

log = logging.getLogger(__name__)
GROUPS = 5  # of training storms; each network leaves one out
SAMPLE_HOURS = 0.25  # between the rows that it learns from; closer ones are much alike
OVERVIEW_ROWS = 4000  # are enough to find the features' components and quantiles
TIMES_AT_ONCE = 100_000  # bounds the memory that their features take
STATES = 2  # of the errors: the field is measured now, or it is not
# The index's baseline wanders over the years, further than over the blocks that are held out.
WIDENING_WITHOUT_INDEX = 1.08
WEIGHTS_FILE = "weights.safetensors"


class Ringcast(Model):
    """Forecasts either index, with or without its past, with intervals and a storm's chance."""

    settings: RingcastSettings
    undoes_gap_filling = True
    takes_any_threshold = True
    scaling: Scaling
    networks: Networks
    boosted: RidgeAndTrees
    uncertainty: Uncertainty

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
        self.training_range = TrainingRange.of([self._measured(data.series)])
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
        mixed_versions, mixed = mixed_rows(len(times), len(features))
        mixed_features = features[mixed_versions, mixed]
        overview = mixed_features[:: math.ceil(len(mixed_features) / OVERVIEW_ROWS)]
        whitening = fit_whitening(overview)
        self.networks = train_networks(self, features, changes, members, schedule, whitening)
        self.boosted = fit_ridge_and_trees(
            self, mixed_features, changes[mixed], rows_for_bins=overview
        )
        groups = np.select([held for _, held in folds], range(GROUPS), -1)
        held_out = self._held_out(data.series, times[mixed], mixed_features, groups[mixed])
        telling = telling_columns(self.feature_order)
        widening = [1 if self.settings.use_index else WIDENING_WITHOUT_INDEX] * STATES
        steps = schedule.steps
        self.uncertainty = fit_uncertainty(held_out, telling, widening, steps, self.task.seed)

    def _thinned(self, data: TrainingData) -> TrainingData:
        """Rows `SAMPLE_HOURS` apart, all for training. Their features still see every step."""
        stride = max(self.task.steps(SAMPLE_HOURS), 1)
        return replace(data, train=data.times[::stride], validation=data.validation[:0])

    def _features_in_versions(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """[version, row, feature]"""
        tables = versions(self._measured(series), self.settings.patchy_wind, self.task.seed)
        return np.array([self.features(table, times) for table in tables], order="C")

    def _held_out(
        self,
        series: pd.DataFrame,
        times: pd.DatetimeIndex,
        features: np.ndarray,
        groups: np.ndarray,
    ) -> HeldOut:
        """Each row is forecast by the networks that never saw its group of storms.

        A row in no group, as between storms, has no such networks, and so does not count.
        """
        rows = [np.flatnonzero(groups == group) for group in range(GROUPS)]
        by_group = [
            mean_of_members(self.networks.members(slice(group, None, GROUPS)), features[own])
            for group, own in enumerate(rows)
        ]
        change, sigma = self.scaling.unit * np.concatenate(by_group, axis=1)
        counted = np.concatenate(rows)
        times = times[counted]
        task = self.task
        origin = self._origin(series, times)
        forecast = origin + change
        observed = task.targets(series, times)
        rmse = np.nanmean((observed - forecast) ** 2, axis=0) ** 0.5
        log.info("Cross-validated RMSE of the networks: %s nT", rmse)
        telling = telling_columns(self.feature_order)
        situation = self._situation(features[counted], telling, origin, forecast, sigma)
        lowest = lowest_by_lead(series[task.target], times, task.leads, task.step, first=task.step)
        return HeldOut(situation, forecast, observed, lowest)

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        measured = self._measured(series)
        starts = range(0, len(times), TIMES_AT_ONCE)
        batches = [times[start : start + TIMES_AT_ONCE] for start in starts]
        return joined([self._predict(measured, batch) for batch in batches])

    def _predict(self, measured: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        measured = measured[times.min() - self.history : times.max()]
        trained = self.training_range
        cut = extremes.cut_back(measured, trained)
        table = self.features(cut.wind, times)[self.feature_order]
        features = _with_means(np.array(table, order="C"), self.scaling.mean)
        features = self.scaling.standardised(features)
        by_networks, sigma = mean_of_members(self.networks.members(slice(None)), features)
        share = self.settings.network_share
        change = share * by_networks + (1 - share) * self.boosted.change(features)
        origin = self._origin(measured, times)
        forecast = origin + self.scaling.unit * change
        sigma = self.scaling.unit * sigma
        situation = self._situation(features, self.uncertainty.telling, origin, forecast, sigma)
        caution = None
        if trained:
            timing = self._timing(measured, times)
            forecast += extremes.further_ring_current(cut.surplus, timing, self.task)
            forecast = extremes.saturated(forecast, origin[:, 0])
            excursion = trained.excursion(self.outside_training(measured, times))
            caution = Caution(excursion, main_phase_margin(table, self.task.leads_minutes))
        thresholds = self.further_thresholds
        return self.uncertainty.columns(
            forecast, situation, caution, self.task.threshold, thresholds
        )

    def _timing(self, measured: pd.DataFrame, times: pd.DatetimeIndex) -> extremes.Timing:
        middles = times + self.task.step / 2
        targets = np.column_stack([middles + lead for lead in self.task.leads])
        observed = measured.filter([self.task.target]).dropna(how="all").index
        last_observed = observed.to_series().reindex(
            times, method="ffill", tolerance=timedelta(hours=HOLD_HOURS)
        )
        return extremes.Timing(times, pd.DatetimeIndex(last_observed) + self.task.step / 2, targets)

    def _situation(
        self,
        features: np.ndarray,
        telling: np.ndarray,
        origin: np.ndarray,
        forecast: np.ndarray,
        sigma: np.ndarray,
    ) -> Situation:
        """How strong the storm is now is the last index, or else the forecast at the first lead."""
        intensity = origin[:, 0] if self.settings.use_index else forecast[:, 0]
        flag = self.feature_order.index("bz_measured")
        is_measured = features[:, flag] * self.scaling.spread[flag] + self.scaling.mean[flag]
        state = (is_measured < 0.5).astype(int)
        return Situation(
            sigma, intensity, state, conditions(features[:, telling], origin[:, 0], forecast, sigma)
        )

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

    def save(self, folder: Path) -> None:
        arrays = {
            **self.scaling._asdict(),
            **self.networks._asdict(),
            **self.boosted.arrays(),
            **self.uncertainty.arrays(),
        }
        save_file(arrays, folder / WEIGHTS_FILE)

    def load(self, folder: Path) -> None:
        arrays = load_file(folder / WEIGHTS_FILE)
        self.scaling = Scaling(*(arrays[name] for name in Scaling._fields))
        self.networks = Networks(*(arrays[name] for name in Networks._fields))
        self.boosted = RidgeAndTrees.from_arrays(arrays)
        self.uncertainty = Uncertainty.from_arrays(arrays)


def _with_means(features: np.ndarray, means: np.ndarray) -> np.ndarray:
    """In place: a gap in a further input takes that feature's mean."""
    np.copyto(features, means, where=np.isnan(features))
    return features
