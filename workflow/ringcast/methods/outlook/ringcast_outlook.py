"""The probability of a storm up to three days ahead, from CMEs under way and the solar wind.

odds.py has the formula. The CME catalogue appears months after the event, so this is a hindcast.
"""

from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.folds.purge import TrainingData, inner_folds
from ringcast.methods.outlook.features import READINESS, UNDER_WAY, cmes_under_way, state_features
from ringcast.methods.outlook.fitting import Examples, choose, fit_choice
from ringcast.methods.outlook.odds import Inputs, Weights, terms_of
from ringcast.methods.outlook.settings import RingcastOutlookSettings
from ringcast.methods.shared.logistic import NEVER
from ringcast.models.base import Forecast, PerLeadModel
from ringcast.series.outages import clear_of_outages, outage_share

CALM_STRIDE = 8  # quiet rows are many and alike, so one in this many stands for all
SMALLEST_SPREAD = 1e-3  # for a constant feature
Fitted = dict[str, Any]  # what is learned for one lead time, as plain numbers


class RingcastOutlook(PerLeadModel):
    settings: RingcastOutlookSettings

    def available_features(self) -> list[str]:
        """Name each feature after its group of weights, as in state.bz and transit.speed."""
        any_time = pd.DatetimeIndex(["2000-01-01"])
        blank = pd.DataFrame(np.nan, any_time, [*self.settings.columns(), self.task.target])
        cmes = cmes_under_way(blank, any_time, self.task.leads[0], self.task.step)
        groups = {
            "state": state_features(blank, self.task.target, any_time, self.task.leads[0]),
            "readiness": READINESS,
            "strength": cmes.strength,
            "transit": cmes.transit,
        }
        return [f"{group}.{name}" for group in groups for name in groups[group]]

    def _features_of(self, group: str) -> list[str]:
        named = [feature.split(".") for feature in self.feature_order]
        return [name for its_group, name in named if its_group == group]

    def fit(self, data: TrainingData) -> None:
        is_clear = clear_of_outages(data.series["halo_speed"], data.times, UNDER_WAY)
        if not is_clear.any():
            raise RingcastError("No rows to train on: the CME catalogue covers none of them.")
        reach = UNDER_WAY + max(self.task.leads)
        folds = inner_folds(data, self.settings.inner_folds, reach)
        targets = self.task.targets(data.series, data.times)
        self.fitted = []
        for lead, target in zip(self.task.leads, targets.T, strict=True):
            observed = pd.Series(target, data.times)
            fitted = self._learn(data.series, observed.where(is_clear), lead, folds)
            calm = data.times[observed > self.task.threshold]
            self.fitted.append(fitted | {"alarm": self._alarm(data.series, calm, lead, fitted)})

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        leads = zip(self.task.leads, self.fitted, strict=True)
        probability = np.column_stack([self._probability(series, times, *each) for each in leads])
        thresholds = [fitted["alarm"] for fitted in self.fitted]
        return {"probability": probability, "alarm": probability > thresholds}

    def _learn(
        self,
        series: pd.DataFrame,
        observed: pd.Series,
        lead: timedelta,
        folds: list[tuple[np.ndarray, np.ndarray]],
    ) -> Fitted:
        """Fit the weights of one lead time. `observed` is NaN in the rows that may not train."""
        state = state_features(series, self.task.target, observed.dropna().index, lead)
        spread = state.std(ddof=0).clip(lower=SMALLEST_SPREAD)
        scaling = {"mean": state.mean().to_dict(), "spread": spread.to_dict()}

        def examples(rows: np.ndarray) -> Examples:
            return self._examples(series, observed[rows].dropna(), lead, scaling)

        inner = [(examples(train), examples(held_out)) for train, held_out in folds]
        choice = choose(inner, self.settings.penalties)
        everything = examples(observed.notna().to_numpy())
        weights = fit_choice(everything, choice)
        bell_sums = terms_of(everything.inputs, weights).bell_sums
        return scaling | {
            "choice": choice._asdict(),
            "weights": {name: group.tolist() for name, group in weights._asdict().items()},
            "usual_bell_sum": float(np.average(bell_sums, weights=everything.rows)),
        }

    def _examples(
        self, series: pd.DataFrame, observed: pd.Series, lead: timedelta, scaling: Fitted
    ) -> Examples:
        levels = self.task.threshold * np.array([1, *self.settings.milder_levels])
        events = observed.to_numpy() <= levels[:, None]
        is_stormy = events.any(axis=0)
        is_kept = is_stormy | (np.arange(len(observed)) % CALM_STRIDE == 0)
        inputs = self._inputs(series, observed.index[is_kept], lead, scaling)
        rows = np.where(is_stormy, 1.0, CALM_STRIDE)
        return Examples(inputs, events[:, is_kept], rows[is_kept])

    def _inputs(
        self, series: pd.DataFrame, times: pd.DatetimeIndex, lead: timedelta, scaling: Fitted
    ) -> Inputs:
        state = state_features(series, self.task.target, times, lead)
        standardised = (state - pd.Series(scaling["mean"])) / pd.Series(scaling["spread"])
        cmes = cmes_under_way(series, times, lead, self.task.step)
        cmes = cmes._replace(
            strength=cmes.strength[self._features_of("strength")],
            transit=cmes.transit[self._features_of("transit")],
        )
        return Inputs(
            standardised[self._features_of("state")], cmes, self._features_of("readiness")
        )

    def _probability(
        self, series: pd.DataFrame, times: pd.DatetimeIndex, lead: timedelta, fitted: Fitted
    ) -> np.ndarray:
        weights = Weights(**{name: np.array(group) for name, group in fitted["weights"].items()})
        terms = terms_of(self._inputs(series, times, lead, fitted), weights)
        # In an outage of the catalogue, CMEs are assumed to occur at their mean rate.
        unwatched = outage_share(series["halo_speed"], times, UNDER_WAY, self.task.step)
        bell_sums = terms.bell_sums + unwatched * fitted["usual_bell_sum"]
        odds = terms._replace(bell_sums=bell_sums).odds[0]
        return odds / (1 + odds)

    def _alarm(
        self, series: pd.DataFrame, calm: pd.DatetimeIndex, lead: timedelta, fitted: Fitted
    ) -> float:
        """Find the alarm threshold, which `calm_alarm_share` of the quiet training rows exceed."""
        if calm.empty:
            return NEVER
        probability = self._probability(series, calm, lead, fitted)
        return float(np.quantile(probability, 1 - self.settings.calm_alarm_share))
