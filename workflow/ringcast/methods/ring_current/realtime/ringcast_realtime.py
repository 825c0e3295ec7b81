"""`ringcast` for a live feed: it forecasts at any moment, from all that is known by then."""

import logging
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
from safetensors.numpy import load_file, save_file

from ringcast.errors import RingcastError
from ringcast.feed.known import INDEX_DELAY, Feed, known_at
from ringcast.folds.purge import TrainingData
from ringcast.methods.ring_current.calibration import calibrated, error_quantiles
from ringcast.methods.ring_current.network import Networks, Scaling, fit_scaling, mean_of_members
from ringcast.methods.ring_current.realtime.examples import (
    GROUPS,
    Rows,
    block_days,
    examples,
    group_of,
    pools,
    training_rows,
)
from ringcast.methods.ring_current.realtime.features import (
    Inputs,
    State,
    in_batches,
    indices_seen,
    inputs_at,
)
from ringcast.methods.ring_current.settings import RingcastRealtimeSettings
from ringcast.methods.ring_current.trees import RidgeAndTrees, fit_ridge_and_trees
from ringcast.models.base import Forecast
from ringcast.models.realtime import RealtimeModel, chance_column

log = logging.getLogger(__name__)
UNIT_IN_SPREADS = 2.5  # of the change; the loss is squared error up to one unit
SCALING_STRIDE = 5  # rows
FEWEST_ROWS = 500  # a state with fewer takes the errors of all states
# Without its own past, SYM-H's intervals cover 90% of all training storms but 85-88% of the strong
# ones. This puts 90% between the two.
SYMH_WIDENING = 1.06
WEIGHTS_FILE = "weights.safetensors"

# By the index that is new, the states that a linear model with trees serves. One such model cannot
# serve indices of every age, so the networks alone forecast the rest.
STATES = {"dst": (State.USUAL, State.NO_PLASMA), "symh": (State.NEW_SYMH,)}
TREES_STRIDE = 2  # neighbouring rows are much alike


class RingcastRealtime(RealtimeModel):
    """Forecasts either index, with intervals and a storm's chance, in any state of the feed."""

    settings: RingcastRealtimeSettings
    takes_any_threshold = True
    scaling: Scaling
    networks: Networks
    boosted: dict[str, RidgeAndTrees]  # by the index that is new
    quantiles: np.ndarray  # [state, intensity, lead, level]
    block_days: int

    def features(self, feed: Feed, known: pd.DataFrame) -> pd.DataFrame:
        """What it sees at each moment, by name and before scaling."""
        return inputs_at(feed, known, self.task).features

    def available_features(self) -> list[str]:
        any_time = pd.DatetimeIndex(["2000-01-01"])
        wind = pd.DataFrame(np.nan, any_time, self.settings.columns())
        blank = Feed(wind, dict.fromkeys(indices_seen(self.task), wind["bz"].dropna()))
        return list(self.features(blank, known_at(any_time, INDEX_DELAY)))

    def fit(self, data: TrainingData) -> None:
        random = np.random.default_rng(self.task.seed)
        rows = training_rows(examples(data, self.task.target, random), self.task)
        if np.isnan(rows.changes).all(axis=0).any():
            raise RingcastError(f"The training rows have no {self.task.target} to learn from.")
        self._standardise(rows)
        self.block_days = block_days(rows.issued)
        self.networks = self._trained_networks(rows)
        self.boosted = {index: self._fit_boosted(rows, index) for index in indices_seen(self.task)}
        self._calibrate(rows)

    def _trained_networks(self, rows: Rows) -> Networks:
        from ringcast.methods.ring_current.training import Schedule, train_networks

        settings = self.settings
        members = pools(rows, self.block_days, max(self.task.leads) + timedelta(hours=1))
        schedule = Schedule(settings.steps, settings.weight_decay, version_shares=(1.0,))
        return train_networks(
            self, rows.features[None], rows.changes, members * settings.repeats, schedule
        )

    def _fit_boosted(self, rows: Rows, index: str) -> RidgeAndTrees:
        """On the rows in which this index is new."""
        changes = rows.changes[:, : len(self.task.leads)]
        chosen = np.isin(rows.state, STATES[index]) & np.isfinite(changes).all(axis=1)
        changes = np.where(chosen[:, None], changes, np.nan)
        tree_rows = np.flatnonzero(chosen)[::TREES_STRIDE]
        return fit_ridge_and_trees(self, rows.features, changes, tree_rows)

    def _standardise(self, rows: Rows) -> None:
        """In place, since the features take most of the job's memory."""
        scaling = fit_scaling(rows.features[::SCALING_STRIDE], rows.changes)
        self.scaling = scaling._replace(unit=scaling.unit * UNIT_IN_SPREADS)
        rows.features[:] -= self.scaling.mean
        rows.features[:] /= self.scaling.spread
        rows.changes[:] /= self.scaling.unit

    def _calibrate(self, rows: Rows) -> None:
        """Each row is forecast by the networks that never saw its days."""
        leads = len(self.task.leads)
        change, sigma = self._by_unaware_networks(rows.features, rows.issued)
        errors = rows.changes[:, :leads] - change
        intensity = rows.origin + self.scaling.unit[0] * change[:, 0]
        has_target = np.isfinite(errors).any(axis=1)
        by_state = []
        for state in State:
            chosen = has_target & (rows.state == state)
            if chosen.sum() < FEWEST_ROWS:
                chosen = has_target
            else:
                rmse = self.scaling.unit[:leads] * np.nanmean(errors[chosen] ** 2, axis=0) ** 0.5
                log.info("Cross-validated RMSE of the networks, %s: %s nT", state.name, rmse)
            quantiles = error_quantiles((errors / sigma)[chosen], intensity[chosen])
            lacks_own_index = self.task.target == "symh" and state != State.NEW_SYMH
            by_state.append(quantiles * (SYMH_WIDENING if lacks_own_index else 1))
        self.quantiles = np.stack(by_state)

    def issue(self, feed: Feed, known: pd.DataFrame, cross_validated: bool = False) -> Forecast:
        """With `cross_validated`, only by the networks that did not learn from a moment's days."""
        batches = []
        for moments in in_batches(known):
            inputs = inputs_at(feed, moments, self.task)
            table = inputs.features[self.feature_order]
            features = self.scaling.standardised(np.ascontiguousarray(table))
            if cross_validated:
                change, sigma = self._by_unaware_networks(features, inputs.features.index)
            else:
                change, sigma = self._by_all_parts(features, inputs.state)
            batches.append(self._in_nanotesla(change, sigma, inputs))
        return {name: np.concatenate([each[name] for each in batches]) for name in batches[0]}

    def _by_networks(self, features: np.ndarray, members: slice) -> tuple[np.ndarray, np.ndarray]:
        """The change and its σ, each as [row, lead], in the units of `Scaling`."""
        leads = len(self.task.leads)
        change, sigma = mean_of_members(self.networks.members(members), features)
        return change[:, :leads], sigma[:, :leads]

    def _by_all_parts(
        self, features: np.ndarray, state: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        change, sigma = self._by_networks(features, slice(None))
        share = self.settings.network_share
        for index, boosted in self.boosted.items():
            rows = np.isin(state, STATES[index])
            if rows.any():
                change[rows] = share * change[rows] + (1 - share) * boosted.change(features[rows])
        return change, sigma

    def _by_unaware_networks(
        self, features: np.ndarray, issued: np.ndarray | pd.DatetimeIndex
    ) -> tuple[np.ndarray, np.ndarray]:
        groups = group_of(issued, self.block_days)
        change = np.zeros((len(features), len(self.task.leads)), np.float32)
        sigma = np.ones_like(change)
        for group in np.unique(groups):
            rows = groups == group
            unaware = slice(group, None, GROUPS)
            change[rows], sigma[rows] = self._by_networks(features[rows], unaware)
        return change, sigma

    def _in_nanotesla(self, change: np.ndarray, sigma: np.ndarray, inputs: Inputs) -> Forecast:
        unit = self.scaling.unit[: len(self.task.leads)]
        forecast = inputs.origins[self.task.target][:, None] + unit * change
        columns = self._calibrated(forecast, unit * sigma, inputs.state, self.task.threshold)
        for threshold in self.further_thresholds:
            further = self._calibrated(forecast, unit * sigma, inputs.state, threshold)
            columns[chance_column(threshold)] = further["probability"]
        return columns

    def _calibrated(
        self, forecast: np.ndarray, sigma: np.ndarray, state: np.ndarray, threshold: float
    ) -> Forecast:
        by_state = [
            calibrated(forecast, sigma, forecast[:, 0], quantiles, threshold)
            for quantiles in self.quantiles
        ]
        return {
            name: np.choose(state[:, None], [each[name] for each in by_state])
            for name in by_state[0]
        }

    def save(self, folder: Path) -> None:
        arrays = {
            **self.scaling._asdict(),
            **self.networks._asdict(),
            "quantiles": self.quantiles,
            "block_days": np.array([self.block_days]),
        }
        for index, boosted in self.boosted.items():
            arrays |= boosted.arrays(f"{index}_")
        save_file(arrays, folder / WEIGHTS_FILE)

    def load(self, folder: Path) -> None:
        arrays = load_file(folder / WEIGHTS_FILE)
        self.scaling = Scaling(*(arrays[name] for name in Scaling._fields))
        self.networks = Networks(*(arrays[name] for name in Networks._fields))
        self.boosted = {
            index: RidgeAndTrees.from_arrays(arrays, f"{index}_")
            for index in indices_seen(self.task)
        }
        self.quantiles = arrays["quantiles"]
        self.block_days = arrays["block_days"].item()
