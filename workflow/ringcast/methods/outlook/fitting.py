"""The weights of the odds by penalised maximum likelihood, and the penalty by cross-validation."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from ringcast.methods.outlook.odds import Inputs, Weights, gradient, terms_of

# Each weight is drawn towards 0, or towards its value here.
STRENGTH_PRIOR = {"partial_halo": -1.5, "wide": -3.0}  # against a halo
STRENGTH_PRIOR |= {"miss": -1.0, "no_direction": -2.0}  # against a cone that holds the Earth
TRANSIT_PRIOR = {"constant": np.log(65), "speed": -0.35}  # 65 h to the storm at 1000 km/s
TRANSIT_PRIOR |= {"drag": 1.0, "delay": 0.1}  # the storm comes a little after drag brings the CME
WIDTH_PRIOR = 0.25  # as a share of the transit time
WIND_LEVEL_PRIOR = -6.0
CME_LEVEL_PRIOR = -3.0
LEVEL_PENALTY = 0.01  # just enough to keep a level finite that no row reaches
STRENGTH_PENALTY = 3.0
TIMING_PENALTY = 100.0
TOLERANCE = 1e-7


class Examples(NamedTuple):
    """Training rows. Quiet ones are thinned out, so each stands for `rows` of the series."""

    inputs: Inputs
    events: np.ndarray  # as [level, time]
    rows: np.ndarray
    balanced: bool = True  # whether all levels' storms weigh the same, or all rows

    @property
    def shares(self) -> np.ndarray:
        """Each example's part in the loss, as [level, time]."""
        if not self.balanced:
            return np.tile(self.rows, (len(self.events), 1))
        storm_rows = self.events @ self.rows + 1
        return np.outer(storm_rows[0] / storm_rows, self.rows)


def log_loss(odds: np.ndarray, events: np.ndarray, shares: np.ndarray) -> float:
    """The negative log-likelihood."""
    return float(np.sum(shares * (np.log1p(odds) - events * np.log(odds))))


def fit_weights(examples: Examples, penalty: float) -> Weights:
    """Fit the weights. `penalty` is the ridge on those of the state, which must be standardised."""
    prior = _prior(examples)
    centre = np.concatenate(prior)
    precision = _prior_precision(prior, penalty)
    shares = examples.shares

    def loss_and_gradient(flat: np.ndarray) -> tuple[float, np.ndarray]:
        weights = _unflattened(flat, like=prior)
        terms = terms_of(examples.inputs, weights)
        odds = terms.odds
        by_odds = shares * (1 / (1 + odds) - examples.events / odds)
        by_weights = np.concatenate(gradient(examples.inputs, weights, terms, by_odds))
        pull = precision * (flat - centre)
        loss = log_loss(odds, examples.events, shares) + pull @ (flat - centre) / 2
        return loss, by_weights + pull

    found = minimize(loss_and_gradient, centre, jac=True, method="L-BFGS-B", tol=TOLERANCE)
    return _unflattened(found.x, like=prior)


def _prior(examples: Examples) -> Weights:
    state, cmes, readiness = examples.inputs
    levels = len(examples.events)
    return Weights(
        wind_levels=np.full(levels, WIND_LEVEL_PRIOR),
        cme_levels=np.full(levels, CME_LEVEL_PRIOR),
        state=np.zeros(len(state.columns)),
        readiness=np.zeros(len(readiness)),
        strength=np.array([STRENGTH_PRIOR.get(name, 0) for name in cmes.strength]),
        transit=np.array([TRANSIT_PRIOR.get(name, 0) for name in cmes.transit]),
        log_width=np.log([WIDTH_PRIOR]),
    )


def _prior_precision(prior: Weights, penalty: float) -> np.ndarray:
    """The strength of the penalty that draws each weight to its prior."""
    by_group = {
        "wind_levels": LEVEL_PENALTY,
        "cme_levels": LEVEL_PENALTY,
        "state": penalty,
        "readiness": penalty,
        "strength": STRENGTH_PENALTY,
        "transit": TIMING_PENALTY,
        "log_width": TIMING_PENALTY,
    }
    return np.repeat([by_group[name] for name in prior._fields], [len(group) for group in prior])


def _unflattened(flat: np.ndarray, like: Weights) -> Weights:
    ends = np.cumsum([len(group) for group in like])
    return Weights(*np.split(flat, ends[:-1]))


class Choice(NamedTuple):
    """The hyperparameters that cross-validation chooses."""

    penalty: float
    direction: bool = False
    recurrence: bool = False


def choose(folds: list[tuple[Examples, Examples]], penalties: list[float]) -> Choice:
    """Choose the penalty, then add each optional feature that lowers the held-out loss."""

    @cache
    def held_out_loss(choice: Choice) -> float:
        return sum(_loss(held_out, fit_choice(train, choice)) for train, held_out in folds)

    best = min(map(Choice, penalties), key=held_out_loss)
    best = min(best, best._replace(direction=True), key=held_out_loss)
    return min(best, best._replace(recurrence=True), key=held_out_loss)


def fit_choice(examples: Examples, choice: Choice) -> Weights:
    """Fit with these hyperparameters. An omitted feature is set to 0, so its weight stays 0."""
    state, cmes, readiness = examples.inputs
    if not choice.recurrence:
        state = state.assign(recurrence=0.0).copy()  # one block of memory is faster to multiply
    if not choice.direction:
        cmes = cmes._replace(strength=cmes.strength.assign(direction=0.0).copy())
    return fit_weights(examples._replace(inputs=Inputs(state, cmes, readiness)), choice.penalty)


def _loss(examples: Examples, weights: Weights) -> float:
    return log_loss(terms_of(examples.inputs, weights).odds, examples.events, examples.shares)
