"""The distribution of the forecast errors, calibrated on out-of-fold predictions.

    error = σ (shift + stretch × u)

The shift, and a stretch (scale) for each sign of u, depend on covariates known at the issue time.
That skews the errors in a main phase, and widens them without solar wind data. The quantiles of u
come from held-out rows, grouped by which inputs were available (the state) and by storm intensity.
"""

from collections.abc import Sequence
from types import ModuleType
from typing import NamedTuple

import numpy as np

from ringcast.methods.ring_current.network import Array

LEVELS = np.concatenate([[0, 0.001, 0.003], np.linspace(0.01, 0.99, 99), [0.997, 0.999, 1]])
INTENSITIES = (-150, -75, -20)  # nT; each has its own distribution of errors, blended between
FEWEST_ROWS = 50  # an intensity with fewer takes the errors of all rows
FEWEST_IN_A_STATE = 500  # the same, for a state


class Covariates(NamedTuple):
    """The calibration covariates of each row, all known at its issue time."""

    sigma: np.ndarray  # [row, lead], in nT
    intensity: np.ndarray  # nT; how strong the storm is now
    state: np.ndarray  # a number for which inputs are available
    conditions: np.ndarray  # [row, condition], each of about unit size

    def at(self, rows: np.ndarray) -> "Covariates":
        return Covariates(*(field[rows] for field in self))


class Shape(NamedTuple):
    """A small network from the conditions to the shift and the stretches at each lead time."""

    hidden: Array
    hidden_bias: Array
    output: Array
    output_bias: Array

    def shift_and_stretches(
        self, conditions: Array, library: ModuleType = np
    ) -> tuple[Array, Array, Array]:
        """The shift, the stretch below and the stretch above, each as [row, lead]."""
        hidden = library.tanh(conditions @ self.hidden + self.hidden_bias)
        outputs = (hidden @ self.output + self.output_bias).reshape(len(conditions), 3, -1)
        return outputs[:, 0], library.exp(outputs[:, 1]), library.exp(outputs[:, 2])


class Distribution(NamedTuple):
    """The index's distribution at each [row, lead]: the centre, plus u × `below` or `above`."""

    centre: np.ndarray
    below: np.ndarray
    above: np.ndarray
    shares: np.ndarray  # [row, table]
    tables: np.ndarray  # the quantiles of u, as [table, lead, level]

    def quantile(self, level: float) -> np.ndarray:
        u = self.shares @ self.tables[..., np.abs(LEVELS - level).argmin()]
        return self.centre + u * np.where(u < 0, self.below, self.above)

    def probability(self, threshold: float) -> np.ndarray:
        """The probability of an index at or below the threshold."""
        u = _in_stretches(threshold - self.centre, self.below, self.above)
        probability = np.zeros(u.shape)
        for share, by_lead in zip(self.shares.T, self.tables, strict=True):
            rows = share > 0
            for lead, quantiles in enumerate(by_lead):
                probability[rows, lead] += share[rows] * np.interp(u[rows, lead], quantiles, LEVELS)
        return probability.clip(0, 1)


class Calibration(NamedTuple):
    """The distribution of the errors. An early stored model has no `shape`: its errors are σ u."""

    quantiles: np.ndarray  # [state, intensity, lead, level]
    shape: Shape | None

    def around(self, forecast: np.ndarray, covariates: Covariates) -> Distribution:
        states, _, *table_shape = self.quantiles.shape
        in_state = np.eye(states)[covariates.state.clip(max=states - 1)]
        shares = in_state[:, :, None] * intensity_shares(covariates.intensity)[:, None]
        shift, below, above = _in_nanotesla(self.shape, covariates)
        tables = self.quantiles.reshape(-1, *table_shape)
        return Distribution(forecast + shift, below, above, shares.reshape(len(shares), -1), tables)

    def arrays(self, prefix: str = "") -> dict[str, np.ndarray]:
        """List the arrays by their keys in the stored file."""
        weights = self.shape._asdict() if self.shape else {}
        arrays = {f"{prefix}shape_{name}": values for name, values in weights.items()}
        return arrays | {f"{prefix}quantiles": self.quantiles}

    @classmethod
    def from_arrays(cls, arrays: dict[str, np.ndarray], prefix: str = "") -> "Calibration":
        quantiles = arrays[f"{prefix}quantiles"]
        by_state = quantiles.reshape(-1, *quantiles.shape[-3:])  # early models have no state axis
        if f"{prefix}shape_hidden" not in arrays:
            return cls(by_state, None)
        return cls(by_state, Shape(*(arrays[f"{prefix}shape_{name}"] for name in Shape._fields)))


def with_quantiles(
    shape: Shape, errors: np.ndarray, covariates: Covariates, widening: Sequence[float]
) -> Calibration:
    """Calibrate on held-out errors in nT, as [row, lead], and widen by a factor for each state."""
    shift, below, above = _in_nanotesla(shape, covariates)
    u = _in_stretches(errors - shift, below, above)
    is_complete = np.isfinite(u).all(axis=1)
    by_state = []
    for state, factor in enumerate(widening):
        rows = covariates.state == state
        if (rows & is_complete).sum() < FEWEST_IN_A_STATE:
            rows = np.ones_like(rows)
        by_state.append(factor * error_quantiles(u[rows], covariates.intensity[rows]))
    return Calibration(np.stack(by_state), shape)


def error_quantiles(errors: np.ndarray, intensity: np.ndarray) -> np.ndarray:
    """Compute quantiles as [intensity, lead, level], from errors as [row, lead]."""
    known = np.isfinite(errors)
    quantiles = []
    for share in intensity_shares(intensity).T:
        is_enough = (share @ known).min() >= FEWEST_ROWS
        row_weights = share if is_enough else np.ones_like(share)
        rows = row_weights > 0
        values = np.nan_to_num(errors[rows])
        weights = row_weights[rows, None] * known[rows]
        by_level = np.quantile(values, LEVELS, axis=0, weights=weights, method="inverted_cdf")
        quantiles.append(by_level.T)
    return np.ascontiguousarray(quantiles, np.float32)


def intensity_shares(intensity: np.ndarray) -> np.ndarray:
    """Share each row linearly between the two intensities around it, as [row, intensity]."""
    peaks = np.eye(len(INTENSITIES))
    return np.column_stack([np.interp(intensity, INTENSITIES, peak) for peak in peaks])


def _in_nanotesla(shape: Shape | None, covariates: Covariates) -> list[np.ndarray]:
    """The shift and the two stretches, times σ."""
    factors = shape.shift_and_stretches(covariates.conditions) if shape else (0, 1, 1)
    return [covariates.sigma * factor for factor in factors]


def _in_stretches(errors: np.ndarray, below: np.ndarray, above: np.ndarray) -> np.ndarray:
    return errors / np.where(errors < 0, below, above)
