"""`ringcast` for a live feed: it forecasts at any moment, from all that is known by then."""

import logging
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
from safetensors.numpy import load_file, save_file

from ringcast.errors import RingcastError
from ringcast.feed.clock import INDEX_STEPS, start_times
from ringcast.feed.known import INDEX_DELAY, Feed, feed_of, hourly_table, known_at, newest_bins
from ringcast.folds.purge import TrainingData
from ringcast.methods.ring_current import extremes
from ringcast.methods.ring_current.calibration import Situation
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
    State,
    in_batches,
    indices_seen,
    inputs_at,
)
from ringcast.methods.ring_current.settings import RingcastRealtimeSettings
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
from ringcast.models.base import Forecast, joined
from ringcast.models.realtime import RealtimeModel
from ringcast.series.training_range import TrainingRange

log = logging.getLogger(__name__)
UNIT_IN_SPREADS = 2.5  # of the change; the loss is squared error up to one unit
SCALING_STRIDE = 5  # rows
# Of the errors, without the index's own past. Its baseline wanders over the years, further than
# over the blocks that are held out; and SYM-H's wanders apart from Dst's.
WIDENING = {"dst": 1.05, "symh": 1.15}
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
    uncertainty: Uncertainty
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
        self.training_range = self._range_of(data.series)
        self._standardise(rows)
        self.block_days = block_days(rows.issued)
        self.networks = self._trained_networks(rows)
        self.boosted = {index: self._fit_boosted(rows, index) for index in indices_seen(self.task)}
        telling = telling_columns(self.feature_order)
        held_out = self._held_out(rows, telling)
        widening = [self._widening(state) for state in State]
        steps = self.settings.steps
        self.uncertainty = fit_uncertainty(held_out, telling, widening, steps, self.task.seed)

    def _widening(self, state: State) -> float:
        is_own_known = {"dst": state != State.NO_INDEX, "symh": state == State.NEW_SYMH}
        return 1 if is_own_known[self.task.target] else WIDENING[self.task.target]

    def _range_of(self, series: pd.DataFrame) -> TrainingRange:
        indices = series[indices_seen(self.task)]
        measured = TrainingRange.of([feed_of(series).wind, hourly_table(series), indices])
        northward = min(extremes.STRONGEST_NORTHWARD_NT, measured.bounds("b")[1])
        return TrainingRange(measured.limits | {extremes.NORTHWARD_B: (0.0, northward)})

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

    def _held_out(self, rows: Rows, telling: np.ndarray) -> HeldOut:
        """Each row is forecast by the networks that never saw its days."""
        leads = len(self.task.leads)
        unit = self.scaling.unit[:leads]
        change, sigma = self._by_unaware_networks(rows.features, rows.issued)
        origin = rows.origin[:, None]
        forecast = origin + unit * change
        observed = origin + unit * rows.changes[:, :leads]
        for state in State:
            errors = (observed - forecast)[rows.state == state]
            if np.isfinite(errors).any(axis=0).all():
                rmse = np.nanmean(errors**2, axis=0) ** 0.5
                log.info("Cross-validated RMSE of the networks, %s: %s nT", state.name, rmse)
        features = rows.features[:, telling]
        situation = _situation(features, rows.origin, forecast, unit * sigma, rows.state)
        return HeldOut(situation, forecast, observed, origin + rows.lowest)

    def issue(self, feed: Feed, known: pd.DataFrame, cross_validated: bool = False) -> Forecast:
        """With `cross_validated`, only by the networks that did not learn from a moment's days."""
        cut = extremes.cut_back(feed.wind, self.training_range)
        batches = in_batches(known)
        return joined([self._issue(feed, cut, moments, cross_validated) for moments in batches])

    def _issue(
        self, feed: Feed, cut: extremes.CutBack, known: pd.DataFrame, cross_validated: bool
    ) -> Forecast:
        task = self.task
        inputs = inputs_at(feed._replace(wind=cut.wind), known, task)
        table = inputs.features[self.feature_order]
        features = self.scaling.standardised(np.ascontiguousarray(table))
        if cross_validated:
            change, sigma = self._by_unaware_networks(features, known.index)
        else:
            change, sigma = self._by_all_parts(features, inputs.state)
        unit = self.scaling.unit[: len(task.leads)]
        origin = inputs.origins[task.target]
        forecast = origin[:, None] + unit * change
        telling = features[:, self.uncertainty.telling]
        situation = _situation(telling, origin, forecast, unit * sigma, inputs.state)
        caution = None
        if trained := self.training_range:
            forecast += extremes.further_ring_current(cut.surplus, self._timing(feed, known), task)
            forecast = extremes.saturated(forecast, origin)
            excursion = trained.excursion(self.outside_training_at(feed, known))
            caution = Caution(excursion, main_phase_margin(table, task.leads_minutes))
            if extremes.NORTHWARD_B in trained.limits:
                share = extremes.northward_lately(feed.wind, pd.DatetimeIndex(known["wind"]))
                caution = caution.under_northward_imf(share, task.leads_minutes)
        thresholds = self.further_thresholds
        return self.uncertainty.columns(forecast, situation, caution, task.threshold, thresholds)

    def _timing(self, feed: Feed, known: pd.DataFrame) -> extremes.Timing:
        target = self.task.target
        middles = start_times(known.index, target) + INDEX_STEPS[target] / 2
        targets = np.column_stack([middles + lead for lead in self.task.leads])
        observed = [
            newest_bins(feed, known, name) + INDEX_STEPS[name] / 2
            for name in indices_seen(self.task)
        ]
        last_observed = pd.DatetimeIndex(np.fmax.reduce(observed))
        return extremes.Timing(pd.DatetimeIndex(known["wind"]), last_observed, targets)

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

    def save(self, folder: Path) -> None:
        arrays = {
            **self.scaling._asdict(),
            **self.networks._asdict(),
            **self.uncertainty.arrays(),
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
        self.uncertainty = Uncertainty.from_arrays(arrays)
        self.block_days = arrays["block_days"].item()


def _situation(
    telling: np.ndarray,
    origin: np.ndarray,
    forecast: np.ndarray,
    sigma: np.ndarray,
    state: np.ndarray,
) -> Situation:
    """The index may be old, so the forecast at the first lead says how strong the storm is now."""
    return Situation(sigma, forecast[:, 0], state, conditions(telling, origin, forecast, sigma))
