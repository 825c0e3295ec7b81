"""The operational `ringcast`: it forecasts at any time, from all that a live feed has given."""

import logging
from collections.abc import Iterator
from datetime import timedelta

import numpy as np
import pandas as pd
from numpy.random import Generator

from ringcast.errors import RingcastError
from ringcast.feed.clock import start_times
from ringcast.feed.known import Feed, feed_of, hourly_table, known_at, newest_bins
from ringcast.folds.purge import TrainingData
from ringcast.methods.ring_current import extremes
from ringcast.methods.ring_current.ensemble import Batch, Ensemble
from ringcast.methods.ring_current.network import Networks, fit_scaling, pieces
from ringcast.methods.ring_current.realtime.examples import (
    Example,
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
from ringcast.methods.ring_current.uncertainty import IntervalInflation, Levels
from ringcast.models.base import Forecast, joined
from ringcast.models.realtime import RealtimeModel
from ringcast.series.training_range import TrainingRange
from ringcast.targets import TARGETS

log = logging.getLogger(__name__)
UNIT_IN_SPREADS = 2.5  # of the change; the loss is squared error up to one unit
SCALING_STRIDE = 5  # rows
# Interval inflation without the index's own past. Its baseline drifts further over the years than
# over the held-out blocks, and SYM-H's drifts apart from Dst's.
WIDENING = {"dst": 1.05, "symh": 1.15, "kp": 1}

# By the index that is new, the states that a linear model with trees serves. One such model cannot
# serve indices of every age, so the networks alone forecast the rest.
STATES = {
    "dst": (State.USUAL, State.NO_PLASMA),
    "symh": (State.NEW_SYMH,),
    "kp": (State.USUAL, State.NO_PLASMA, State.WIND_LATE),
}
TREES_STRIDE = 2  # neighbouring rows are much alike


class RingcastRealtime(Ensemble, RealtimeModel):
    """A model of either index, with intervals and probabilities, in any state of the feed."""

    settings: RingcastRealtimeSettings
    block_days: int

    def features(self, feed: Feed, known: pd.DataFrame) -> pd.DataFrame:
        """Compute the features at each issue time, by name and before scaling."""
        return inputs_at(feed, known, self.task).features

    def available_features(self) -> list[str]:
        any_time = pd.DatetimeIndex(["2000-01-01"])
        wind = pd.DataFrame(np.nan, any_time, self.settings.columns())
        blank = Feed(wind, dict.fromkeys(indices_seen(self.task), wind["bz"].dropna()))
        return list(self.features(blank, known_at(any_time)))

    def fit(self, data: TrainingData) -> None:
        random = np.random.default_rng(self.task.seed)
        rows = training_rows(self.examples(data, random), self.task)
        if np.isnan(rows.changes).all(axis=0).any():
            raise RingcastError(f"The training rows have no {self.task.target} to learn from.")
        self.training_range = self.range_of(data.series)
        self._standardise(rows)
        self.block_days = block_days(rows.issued)
        self.networks = self._trained_networks(rows)
        self.boosted = {
            f"{index}_": self._fit_boosted(rows, index) for index in indices_seen(self.task)
        }
        self._calibrate(rows)

    def examples(self, data: TrainingData, random: Generator) -> Iterator[Example]:
        return examples(data, self.task.target, random)

    def _widening(self, state: State) -> float:
        is_own_known = state != State.NO_INDEX
        if self.task.target == "symh":
            is_own_known = state == State.NEW_SYMH
        return 1 if is_own_known else WIDENING[self.task.target]

    def range_of(self, series: pd.DataFrame) -> TrainingRange:
        indices = series[indices_seen(self.task)]
        measured = TrainingRange.of([feed_of(series).wind, hourly_table(series), indices])
        return extremes.with_northward_limit(measured)

    def _trained_networks(self, rows: Rows) -> Networks:
        from ringcast.methods.ring_current.training import Schedule, train_networks

        settings = self.settings
        members = pools(rows, self.block_days, max(self.task.leads) + timedelta(hours=1))
        schedule = Schedule(settings.steps, settings.weight_decay, version_shares=(1.0,))
        return train_networks(
            self, rows.features[None], rows.changes, members * settings.repeats, schedule
        )

    def _fit_boosted(self, rows: Rows, index: str) -> RidgeAndTrees:
        """Fit a linear model and trees on the rows in which this index is recent."""
        changes = rows.changes[:, : len(self.task.leads)]
        chosen = np.isin(rows.state, STATES[index]) & np.isfinite(changes).all(axis=1)
        changes = np.where(chosen[:, None], changes, np.nan)
        tree_rows = np.flatnonzero(chosen)[::TREES_STRIDE]
        return fit_ridge_and_trees(self, rows.features, changes, tree_rows)

    def _standardise(self, rows: Rows) -> None:
        """Standardise the rows in place, since the features take most of the job's memory."""
        scaling = fit_scaling(rows.features[::SCALING_STRIDE], rows.changes)
        self.scaling = scaling._replace(unit=scaling.unit * UNIT_IN_SPREADS)
        rows.features[:] -= self.scaling.mean
        rows.features[:] /= self.scaling.spread
        for piece in pieces(rows.features):
            piece[:] = self.transformed(piece)
        rows.changes[:] /= self.scaling.unit

    def transformed(self, standardised: np.ndarray) -> np.ndarray:
        """Keep the features linear, as the ring current's response to them is."""
        return standardised

    def _calibrate(self, rows: Rows) -> None:
        """Calibrate on out-of-fold forecasts, by the networks that never saw a row's days."""
        batch = Batch(rows.features, rows.origin, rows.state)
        predicted = self.out_of_fold(batch, group_of(rows.issued, self.block_days))
        leads = len(self.task.leads)
        origin = rows.origin[:, None]
        observed = origin + self.scaling.unit[:leads] * rows.changes[:, :leads]
        for state in State:
            errors = (observed - predicted.forecast)[rows.state == state]
            if np.isfinite(errors).any(axis=0).all():
                rmse = np.nanmean(errors**2, axis=0) ** 0.5
                log.info("Out-of-fold RMSE of the networks, %s: %s nT", state.name, rmse)
        widening = [self._widening(state) for state in State]
        lowest = origin + rows.lowest
        self.calibrate(batch, predicted, observed, lowest, widening, self.settings.steps)

    def issue(self, feed: Feed, known: pd.DataFrame, out_of_fold: bool = False) -> Forecast:
        """Forecast at each issue time; with `out_of_fold`, by networks that never saw its day."""
        return joined(list(self.batches(feed, known, self.levels, out_of_fold)))

    def batches(
        self, feed: Feed, known: pd.DataFrame, levels: Levels, out_of_fold: bool
    ) -> Iterator[Forecast]:
        """Forecast a batch of issue times at a time, with the probabilities of these levels."""
        task = self.task
        clipped = extremes.clip_to_training_range(feed.wind, self.training_range)
        for issues in in_batches(known):
            inputs = inputs_at(feed._replace(wind=clipped.wind), issues, task)
            table = inputs.features[self.feature_order]
            features = self.transformed(self.scaling.standardised(np.ascontiguousarray(table)))
            batch = Batch(features, inputs.origins[task.target], inputs.state)
            if out_of_fold:
                predicted = self.out_of_fold(batch, group_of(issues.index, self.block_days))
            else:
                seen = indices_seen(task)
                served = {f"{name}_": np.isin(batch.state, STATES[name]) for name in seen}
                predicted = self.blended(batch, served)
            excess, inflation = self.beyond_the_range(feed, clipped, issues, table)
            yield self.columns(batch, predicted, excess, inflation, levels)

    def beyond_the_range(
        self, feed: Feed, clipped: extremes.ClippedWind, known: pd.DataFrame, table: pd.DataFrame
    ) -> tuple[np.ndarray, IntervalInflation | None]:
        """Find the ring current that the clipped solar wind lacks, and the interval inflation."""
        task = self.task
        excess = extremes.excess_ring_current(clipped.excess, self._timing(feed, known), task)
        if not (trained := self.training_range):
            return excess, None
        inflation = self.inflation(table, trained.excursion(self.outside_training_at(feed, known)))
        if extremes.NORTHWARD_B in trained.limits:
            share = extremes.recent_northwardness(feed.wind, pd.DatetimeIndex(known["wind"]))
            inflation = inflation.under_northward_imf(share, task.leads_minutes)
        return excess, inflation

    def _timing(self, feed: Feed, known: pd.DataFrame) -> extremes.Timing:
        index = self.task.index
        middles = start_times(known.index, index) + index.step / 2
        targets = np.column_stack([middles + lead for lead in self.task.leads])
        observed = [
            newest_bins(feed, known, name) + TARGETS[name].step / 2
            for name in indices_seen(self.task)
        ]
        last_observed = pd.DatetimeIndex(np.fmax.reduce(observed))
        return extremes.Timing(pd.DatetimeIndex(known["wind"]), last_observed, targets)

    def other_arrays(self) -> dict[str, np.ndarray]:
        return {"block_days": np.array([self.block_days])}

    def restore(self, arrays: dict[str, np.ndarray]) -> None:
        super().restore(arrays)
        self.block_days = arrays["block_days"].item()
