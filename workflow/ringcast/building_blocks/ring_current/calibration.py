"""Intervals and probabilities from the errors that members made on storms they never saw."""

import numpy as np

from ringcast.building_blocks.interface import Forecast

LEVELS = np.concatenate([[0, 0.001, 0.003], np.linspace(0.01, 0.99, 99), [0.997, 0.999, 1]])
INTENSITIES = (-150, -75, -20)  # nT; each has its own distribution of errors, blended between
FEWEST_ROWS = 50


def error_quantiles(z: np.ndarray, intensity: np.ndarray) -> np.ndarray:
    """[intensity, lead, level], from errors in units of σ as [row, lead]."""
    quantiles = []
    for share in _shares(intensity).T:
        weights = (share if share.sum() >= FEWEST_ROWS else np.ones_like(share))[
            :, None
        ] * np.isfinite(z)
        quantiles.append(
            np.quantile(np.nan_to_num(z), LEVELS, axis=0, weights=weights, method="inverted_cdf").T
        )
    return np.ascontiguousarray(quantiles, np.float32)


def calibrated(
    forecast: np.ndarray,
    sigma: np.ndarray,
    intensity: np.ndarray,
    quantiles: np.ndarray,
    threshold: float,
) -> Forecast:
    shares, z = _shares(intensity), (threshold - forecast) / sigma
    low, high = (shares @ quantiles[..., np.abs(LEVELS - level).argmin()] for level in (0.05, 0.95))
    chances = [
        [np.interp(z[:, lead], table, LEVELS) for lead, table in enumerate(by_lead)]
        for by_lead in quantiles
    ]
    probability = np.einsum("ri,ilr->rl", shares, chances).clip(0, 1)
    return {
        "forecast": forecast,
        "q05": forecast + sigma * low,
        "q95": forecast + sigma * high,
        "probability": probability,
    }


def _shares(intensity: np.ndarray) -> np.ndarray:
    return np.column_stack(
        [np.interp(intensity, INTENSITIES, one) for one in np.eye(len(INTENSITIES))]
    )
