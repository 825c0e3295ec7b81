"""The probability that a coming day's lowest Dst reaches each storm level, from real-time data.

It is the mean of two forms. `bells` is the formula of odds.py, with a bell for each of DONKI's
CMEs. `sums` is a logistic regression on the state and on sums over the CMEs that are due. A
third, `state`, serves when no CME data are available. Forecasting needs only NumPy.
"""

from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.folds.purge import TrainingData
from ringcast.methods.outlook import known_features
from ringcast.methods.outlook.odds import Inputs, Weights, terms_of
from ringcast.methods.outlook.settings import ThreeDaysSettings
from ringcast.models.base import Forecast, PerLeadModel
from ringcast.series.cmes import GEOMETRY
from ringcast.series.kinds import level_column

READINESS = ["equinox", "week_of_dst"]  # the state features that make any CME more geoeffective
SMALLEST_SPREAD = 1e-3  # for a constant feature
DIAGONAL_RIDGE = 0.05  # added to the correlations' diagonal, so that they can be inverted
Fitted = dict[str, Any]  # what is learned for one day, as plain numbers


class RingcastThreeDays(PerLeadModel):
    settings: ThreeDaysSettings
    undoes_gap_filling = True

    @property
    def levels(self) -> list[float]:
        """The storm levels whose exceedance probabilities it gives, mildest first."""
        return sorted({self.task.threshold, *self.settings.further_levels}, reverse=True)

    @property
    def geometry(self) -> int:
        """The version of `under_way` that made its training rows, and must make its inputs."""
        return self.fitted[0].get("geometry", 1)

    def available_features(self) -> list[str]:
        """List the state's features. The names of a CME's are stored with each day's weights."""
        blank = pd.DataFrame(np.nan, pd.DatetimeIndex(["2000-01-01"]), self.settings.columns())
        names = list(known_features.state(blank, self.task.leads[0]))
        chosen = {"all": names, "recurrence": ["recurrence"], "none": []}
        return chosen[self.settings.state]

    def fit(self, data: TrainingData) -> None:
        rows = data.series.loc[data.times]
        targets = self.task.targets(data.series, data.times)
        self.fitted = []
        for lead, lowest in zip(self.task.leads, targets.T, strict=True):
            is_observed = np.isfinite(lowest)
            if not is_observed.any():
                raise RingcastError(f"No training row has a Dst {lead.days} days later.")
            self.fitted.append(self._learn(rows[is_observed], lowest[is_observed], lead))

    def _learn(self, rows: pd.DataFrame, lowest: np.ndarray, lead: timedelta) -> Fitted:
        """Fit all storm levels of one day together, since intense storms are few."""
        from ringcast.methods.outlook.fitting import Examples, fit_weights

        state = known_features.state(rows, lead)[self.feature_order]
        spread = state.std(ddof=0).fillna(1).clip(lower=SMALLEST_SPREAD)
        events = lowest <= np.array([*self.levels, *self.settings.learned_levels])[:, None]
        standardised = ((state - state.mean()) / spread).fillna(0).to_numpy()
        cmes = known_features.cmes(rows, lead)
        fitted = {
            "geometry": GEOMETRY,
            "mean": state.mean().fillna(0).tolist(),
            "spread": spread.tolist(),
            "correlations": (standardised.T @ standardised / len(rows)).tolist(),
            "strength": list(cmes.strength),
            "transit": list(cmes.transit),
            "due": list(known_features.cmes_due(rows[:0], lead)),
            "usual": events[: len(self.levels)].mean(axis=1).tolist(),
        }
        for form in ["state", *self._forms_with_cmes()]:
            inputs = self._inputs(rows, lead, fitted, form)
            examples = Examples(inputs, events, np.ones(len(rows)), balanced=form != "sums")
            weights = fit_weights(examples, self.settings.penalty)
            fitted[form] = {group: values.tolist() for group, values in weights._asdict().items()}
        return fitted

    def _forms_with_cmes(self) -> list[str]:
        return ["bells", "sums"] if self.settings.cmes else []

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        probabilities = self.probabilities(series.reindex(times))
        names = [level_column(level, self.task.threshold) for level in self.levels]
        return dict(sorted(zip(names, probabilities, strict=True)))

    def probabilities(self, rows: pd.DataFrame) -> np.ndarray:
        """Exceedance probabilities as [level, row, day], never higher at a deeper level."""
        days = zip(self.task.leads, self.fitted, strict=True)
        by_day = np.stack([self._of_a_day(rows, lead, fitted) for lead, fitted in days], axis=-1)
        return np.minimum.accumulate(by_day, axis=0)

    @property
    def climatology(self) -> np.ndarray:
        """The climatological probabilities: the share of training days that reached each level."""
        return np.mean([fitted["usual"] for fitted in self.fitted], axis=0)

    def _of_a_day(self, rows: pd.DataFrame, lead: timedelta, fitted: Fitted) -> np.ndarray:
        def by(form: str) -> np.ndarray:
            weights = Weights(**{group: np.array(each) for group, each in fitted[form].items()})
            odds = terms_of(self._inputs(rows, lead, fitted, form), weights).odds
            return (odds / (1 + odds))[: len(self.levels)]

        if not self.settings.cmes:
            return by("state")
        with_cmes = np.mean([by(form) for form in self._forms_with_cmes()], axis=0)
        return np.where(rows["cmes_heard"] > 0, with_cmes, by("state"))

    def _inputs(self, rows: pd.DataFrame, lead: timedelta, fitted: Fitted, form: str) -> Inputs:
        values = known_features.state(rows, lead)[self.feature_order].to_numpy(float)
        standardised = (values - fitted["mean"]) / fitted["spread"]
        completed = _with_imputed(standardised, np.array(fitted["correlations"]))
        state = pd.DataFrame(completed, columns=self.feature_order)
        if form == "sums":
            state = state.join(known_features.cmes_due(rows, lead)[fitted["due"]]).copy()
        cmes = known_features.cmes(rows if form == "bells" else rows[:0], lead)
        cmes = cmes._replace(
            strength=cmes.strength[fitted["strength"]].copy(),
            transit=cmes.transit[fitted["transit"]].copy(),
        )
        return Inputs(state, cmes, [name for name in READINESS if name in state])


def _with_imputed(state: np.ndarray, correlations: np.ndarray) -> np.ndarray:
    """Impute each missing feature by regression on the available ones, such as B on Bz."""
    is_missing = np.isnan(state)
    completed = state.copy()
    for missing in np.unique(is_missing[is_missing.any(axis=1)], axis=0):
        rows = (is_missing == missing).all(axis=1)
        known = ~missing
        among_known = correlations[np.ix_(known, known)] + DIAGONAL_RIDGE * np.eye(known.sum())
        slopes = np.linalg.solve(among_known, correlations[np.ix_(known, missing)])
        completed[np.ix_(rows, missing)] = state[np.ix_(rows, known)] @ slopes
    return completed
