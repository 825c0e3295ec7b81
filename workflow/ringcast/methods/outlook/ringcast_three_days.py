"""The probability that a coming day's peak of Dst or Kp reaches each storm level, in real time.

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
from ringcast.methods.outlook.point_forecasts import alarm_threshold, expected_peak, fit_peak
from ringcast.methods.outlook.settings import ThreeDaysSettings
from ringcast.models.base import Forecast, PerLeadModel
from ringcast.series.cmes import GEOMETRY
from ringcast.series.kinds import RECURRING_INDEX, RECURRING_WIND
from ringcast.targets import Target

FURTHER_LEVELS = {"dst": [-50], "kp": [6, 7]}
LEARNED_LEVELS = {"dst": [-40, -70], "kp": [4]}
HIDDEN = {"all": (), "index": RECURRING_WIND, "none": (*RECURRING_WIND, *RECURRING_INDEX)}
SMALLEST_SPREAD = 1e-3  # for a constant feature
DIAGONAL_RIDGE = 0.05  # added to the correlations' diagonal, so that they can be inverted
Fitted = dict[str, Any]  # what is learned for one day, as plain numbers


class RingcastThreeDays(PerLeadModel):
    settings: ThreeDaysSettings
    undoes_gap_filling = True

    @property
    def index(self) -> Target:
        """The index whose daily peak it forecasts."""
        return self.task.index.base

    @property
    def levels(self) -> list[float]:
        """The storm levels whose exceedance probabilities it gives, mildest first."""
        further = self._chosen(self.settings.further_levels, FURTHER_LEVELS)
        return sorted({self.task.threshold, *further}, key=self.index.severity)

    def _chosen(self, levels: list[int] | None, defaults: dict[str, list[int]]) -> list[int]:
        if levels and not all(map(self.index.is_storm_level, levels)):
            raise RingcastError(f"Each of {levels} must be {self.index.storm_levels_in_words}.")
        return defaults[self.index.key] if levels is None else levels

    @property
    def geometry(self) -> int:
        """The version of `under_way` that made its training rows, and must make its inputs."""
        return self.fitted[0].get("geometry", 1)

    def available_features(self) -> list[str]:
        """List the state's features. The names of a CME's are stored with each day's weights."""
        blank = pd.DataFrame(np.nan, pd.DatetimeIndex(["2000-01-01"]), self.settings.columns())
        names = list(known_features.state(blank, self.task.leads[0], self.index))
        chosen = {"all": names, "recurrence": ["recurrence"], "none": []}
        return chosen[self.settings.state]

    def fit(self, data: TrainingData) -> None:
        rows = data.series.loc[data.times]
        targets = self.task.targets(data.series, data.times)
        self.fitted = []
        for lead, peaks in zip(self.task.leads, targets.T, strict=True):
            is_observed = np.isfinite(peaks)
            if not is_observed.any():
                name = self.index.name
                raise RingcastError(f"No training row has a {name} {lead.days} days later.")
            self.fitted.append(self._learn(rows[is_observed], peaks[is_observed], lead))

    def _learn(self, rows: pd.DataFrame, peaks: np.ndarray, lead: timedelta) -> Fitted:
        """Fit all storm levels of one day together, since intense storms are few."""
        from ringcast.methods.outlook.fitting import Examples, fit_weights

        state = known_features.state(rows, lead, self.index)[self.feature_order]
        spread = state.std(ddof=0).fillna(1).clip(lower=SMALLEST_SPREAD)
        levels = [*self.levels, *self._chosen(self.settings.learned_levels, LEARNED_LEVELS)]
        events = np.array([self.index.reaches(peaks, level) for level in levels])
        standardised = ((state - state.mean()) / spread).fillna(0).to_numpy()
        cmes = known_features.cmes(rows, lead)
        fitted = {
            "geometry": GEOMETRY,
            "mean": state.mean().fillna(0).tolist(),
            "spread": spread.tolist(),
            "correlations": (standardised.T @ standardised / len(rows)).tolist(),
            "strength": list(cmes.strength),
            "transit": list(cmes.transit),
            "due": list(known_features.cmes_due(rows[:0], lead, self.index)),
            "usual": events[: len(self.levels)].mean(axis=1).tolist(),
        }
        completed = self._state(rows, lead, fitted)
        for form in ["state", *self._forms_with_cmes()]:
            inputs = self._inputs(rows, completed, lead, fitted, form)
            examples = Examples(inputs, events, np.ones(len(rows)), balanced=form != "sums")
            weights = fit_weights(examples, self.settings.penalty)
            fitted[form] = {group: values.tolist() for group, values in weights._asdict().items()}
        if not self.index.is_ring_current:  # the tail of Dst is too heavy for a useful mean
            fitted["peak"] = fit_peak(completed.to_numpy(), peaks, self.levels, self.index)
            fitted["alarms"] = list(map(alarm_threshold, self._of_a_day(rows, lead, fitted)))
        return fitted

    def _forms_with_cmes(self) -> list[str]:
        return ["bells", "sums"] if self.settings.cmes else []

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        rows = series.reindex(times)
        probabilities = self.probabilities(rows)
        position = self.levels.index(self.task.threshold)
        names = [self.index.level_column(level) for level in self.levels]
        names[position] = "probability"
        forecast = dict(sorted(zip(names, probabilities, strict=True)))
        if self.gives_alarms:
            forecast["alarm"] = self.alarms(probabilities)[position]
            forecast["forecast"] = self.expected_peaks(rows, probabilities)
        return forecast

    def probabilities(self, rows: pd.DataFrame) -> np.ndarray:
        """Exceedance probabilities as [level, row, day], never higher at a stormier level."""
        rows = self._visible(rows)
        days = zip(self.task.leads, self.fitted, strict=True)
        return np.stack([self._of_a_day(rows, lead, fitted) for lead, fitted in days], axis=-1)

    @property
    def gives_alarms(self) -> bool:
        """Whether it has `alarms` and `expected_peaks`."""
        return "alarms" in self.fitted[0]

    def alarms(self, probabilities: np.ndarray) -> np.ndarray:
        """Mark the alarms as [level, row, day]. One at a level needs one at each milder level."""
        thresholds = np.transpose([fitted["alarms"] for fitted in self.fitted])
        return np.logical_and.accumulate(probabilities >= thresholds[:, None], axis=0)

    def expected_peaks(self, rows: pd.DataFrame, probabilities: np.ndarray) -> np.ndarray:
        """The expected peak as [row, day], which agrees with these probabilities."""
        rows = self._visible(rows)
        by_day = []
        for day, (lead, fitted) in enumerate(zip(self.task.leads, self.fitted, strict=True)):
            state = self._state(rows, lead, fitted).to_numpy()
            by_day.append(expected_peak(state, probabilities[..., day], **fitted["peak"]))
        return np.column_stack(by_day)

    @property
    def climatology(self) -> np.ndarray:
        """The climatological probabilities: the share of training days that reached each level."""
        return np.mean([fitted["usual"] for fitted in self.fitted], axis=0)

    def _visible(self, rows: pd.DataFrame) -> pd.DataFrame:
        rows = rows.drop(columns=list(HIDDEN[self.settings.past_rotations]), errors="ignore")
        return rows.reindex(columns=self.settings.columns())

    def _of_a_day(self, rows: pd.DataFrame, lead: timedelta, fitted: Fitted) -> np.ndarray:
        state = self._state(rows, lead, fitted)

        def by(form: str) -> np.ndarray:
            weights = Weights(**{group: np.array(each) for group, each in fitted[form].items()})
            odds = terms_of(self._inputs(rows, state, lead, fitted, form), weights).odds
            return (odds / (1 + odds))[: len(self.levels)]

        probabilities = by("state")
        if self.settings.cmes:
            with_cmes = np.mean([by(form) for form in self._forms_with_cmes()], axis=0)
            probabilities = np.where(rows["cmes_heard"] > 0, with_cmes, probabilities)
        return np.minimum.accumulate(probabilities, axis=0)

    def _state(self, rows: pd.DataFrame, lead: timedelta, fitted: Fitted) -> pd.DataFrame:
        """Compute the standardised features of the state, with any missing ones imputed."""
        values = known_features.state(rows, lead, self.index)[self.feature_order].to_numpy(float)
        standardised = (values - fitted["mean"]) / fitted["spread"]
        completed = _with_imputed(standardised, np.array(fitted["correlations"]))
        return pd.DataFrame(completed, columns=self.feature_order)

    def _inputs(
        self, rows: pd.DataFrame, state: pd.DataFrame, lead: timedelta, fitted: Fitted, form: str
    ) -> Inputs:
        if form == "sums":
            due = known_features.cmes_due(rows, lead, self.index)
            state = state.join(due[fitted["due"]]).copy()
        cmes = known_features.cmes(rows if form == "bells" else rows[:0], lead)
        cmes = cmes._replace(
            strength=cmes.strength[fitted["strength"]].copy(),
            transit=cmes.transit[fitted["transit"]].copy(),
        )
        readiness = ["equinox", f"week_of_{self.index.key}"]  # make any CME more geoeffective
        return Inputs(state, cmes, [name for name in readiness if name in state])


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
