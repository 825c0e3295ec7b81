"""The odds of a storm, as the sum of two causes:

    odds = exp(a + state · w) + exp(b + readiness · r) Σ exp(strength · s) exp(−z²/2)
    z = (log hours since launch − transit · t) / width

The first is the present solar wind. The second sums a Gaussian "bell" for each CME under way. They
add, so a CME can raise an alarm in a quiet solar wind. Each storm level has its own a and b.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.methods.outlook.features import Pairs

LARGEST_EXPONENT = 50


class Inputs(NamedTuple):
    """The inputs at some issue times, for one lead time."""

    state: pd.DataFrame
    cmes: Pairs
    readiness: list[str]  # the columns of the state that make any CME more geoeffective


class Weights(NamedTuple):
    """The formula's a, b, w, r, s, t and log(width). The first level is the study's threshold."""

    wind_levels: np.ndarray
    cme_levels: np.ndarray
    state: np.ndarray
    readiness: np.ndarray
    strength: np.ndarray
    transit: np.ndarray
    log_width: np.ndarray


class Terms(NamedTuple):
    """The steps of the formula, which its gradient needs too."""

    lateness: np.ndarray  # z, for each pair of a time and a CME
    bells: np.ndarray  # for each pair
    wind_odds: np.ndarray  # as [level, time]
    odds_per_bell: np.ndarray  # as [level, time]
    bell_sums: np.ndarray  # for each time

    @property
    def odds(self) -> np.ndarray:
        """The odds of a storm, as [level, time]."""
        return self.wind_odds + self.odds_per_bell * self.bell_sums


def terms_of(inputs: Inputs, weights: Weights) -> Terms:
    state, cmes, _ = inputs
    log_transit_hours = cmes.transit.to_numpy() @ weights.transit
    lateness = (cmes.log_hours - log_transit_hours) / np.exp(weights.log_width)
    bells = _exp(cmes.strength.to_numpy() @ weights.strength - lateness**2 / 2)
    wind = state.to_numpy() @ weights.state
    readiness = _readiness(inputs) @ weights.readiness
    return Terms(
        lateness=lateness,
        bells=bells,
        wind_odds=_exp(np.add.outer(weights.wind_levels, wind)),
        odds_per_bell=_exp(np.add.outer(weights.cme_levels, readiness)),
        bell_sums=np.bincount(cmes.row, bells, minlength=len(state)),
    )


def gradient(inputs: Inputs, weights: Weights, terms: Terms, by_odds: np.ndarray) -> Weights:
    """A loss's gradient with respect to the weights, from that with respect to the odds."""
    state, cmes, _ = inputs
    by_log_wind = by_odds * terms.wind_odds
    by_bell_sum = by_odds * terms.odds_per_bell
    by_log_cmes = by_bell_sum * terms.bell_sums
    by_log_bell = by_bell_sum.sum(axis=0)[cmes.row] * terms.bells
    by_log_transit = by_log_bell * terms.lateness / np.exp(weights.log_width)
    return Weights(
        wind_levels=by_log_wind.sum(axis=1),
        cme_levels=by_log_cmes.sum(axis=1),
        state=by_log_wind.sum(axis=0) @ state.to_numpy(),
        readiness=by_log_cmes.sum(axis=0) @ _readiness(inputs),
        strength=by_log_bell @ cmes.strength.to_numpy(),
        transit=by_log_transit @ cmes.transit.to_numpy(),
        log_width=np.array([by_log_bell @ terms.lateness**2]),
    )


def _readiness(inputs: Inputs) -> np.ndarray:
    """Select the readiness columns by position, since selecting by name dominates a fit's time."""
    positions = [inputs.state.columns.get_loc(name) for name in inputs.readiness]
    return inputs.state.to_numpy()[:, positions]


def _exp(exponents: np.ndarray) -> np.ndarray:
    """An exponential that stays finite and above 0, since the optimiser tries extreme weights."""
    return np.exp(exponents.clip(-LARGEST_EXPONENT, LARGEST_EXPONENT))
