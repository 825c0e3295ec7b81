"""Intervals and probabilities from the errors that members made on storms they never saw."""

import numpy as np

from ringcast.models.base import Forecast

LEVELS = np.concatenate([[0, 0.001, 0.003], np.linspace(0.01, 0.99, 99), [0.997, 0.999, 1]])
INTENSITIES = (-150, -75, -20)  # nT; each has its own distribution of errors, blended between
FEWEST_ROWS = 50  # an intensity with fewer takes the errors of all rows


def error_quantiles(z_scores: np.ndarray, intensity: np.ndarray) -> np.ndarray:
    """[intensity, lead, level], from errors in units of σ as [row, lead]."""
    known = np.isfinite(z_scores)
    errors = np.nan_to_num(z_scores)
    quantiles = []
    for share in _shares(intensity).T:
        row_weights = share if share.sum() >= FEWEST_ROWS else np.ones_like(share)
        weights = row_weights[:, None] * known
        by_level = np.quantile(errors, LEVELS, axis=0, weights=weights, method="inverted_cdf")
        quantiles.append(by_level.T)
    return np.ascontiguousarray(quantiles, np.float32)


def calibrated(
    forecast: np.ndarray,
    sigma: np.ndarray,
    intensity: np.ndarray,
    quantiles: np.ndarray,
    threshold: float,
) -> Forecast:
    """The forecast, its 90% interval, and the chance of an index at or below `threshold`."""
    shares = _shares(intensity)
    threshold_z_scores = (threshold - forecast) / sigma
    chances = [_chance_below(threshold_z_scores, by_lead) for by_lead in quantiles]
    probability = np.einsum("ri,ilr->rl", shares, chances)  # row, intensity, lead
    return {
        "forecast": forecast,
        "q05": forecast + sigma * (shares @ _at_level(quantiles, 0.05)),
        "q95": forecast + sigma * (shares @ _at_level(quantiles, 0.95)),
        "probability": probability.clip(0, 1),
    }


def _at_level(quantiles: np.ndarray, level: float) -> np.ndarray:
    """[intensity, lead]"""
    nearest = np.abs(LEVELS - level).argmin()
    return quantiles[..., nearest]


def _chance_below(z_scores: np.ndarray, by_lead: np.ndarray) -> list[np.ndarray]:
    """[lead, row], under the quantiles of one intensity."""
    return [np.interp(z_scores[:, lead], errors, LEVELS) for lead, errors in enumerate(by_lead)]


def _shares(intensity: np.ndarray) -> np.ndarray:
    """[row, intensity]: a row belongs to the two intensities around it, more to the nearer."""
    peaks = np.eye(len(INTENSITIES))
    return np.column_stack([np.interp(intensity, INTENSITIES, peak) for peak in peaks])
