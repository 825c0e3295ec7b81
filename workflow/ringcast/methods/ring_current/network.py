"""The networks of `ringcast`: a ring-current equation whose terms and rates are both learned.

    change = Σ rate(state) × term

Each term is linear in the features, as injection, decay and compression are in Burton's equation,
and so keeps growing beyond the training range. Each rate is bounded, and depends on the state.
This file needs only NumPy; training runs the same `forward` on torch's tensors.
"""

from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

Array = Any  # of NumPy or of torch

UNITS_PER_TERM = 4
LINEAR_RANGE = 2  # in standard deviations; beyond it, the state sees a feature's logarithm
INPUT_GAIN = 1.4
FIRST_LOG_SIGMA = -0.3  # what an untrained network gives
LARGEST_LOG_SIGMA = 5

SMALLEST_SPREAD = 1e-2  # a feature that varies less is as good as constant, and is only centred
SMALLEST_UNIT_NT = 1e-3

ROWS_AT_ONCE = 256  # few enough to fit the processor's cache


class Networks(NamedTuple):
    """The weights, each as [member, input, output]. The fields are keys of the stored file."""

    first: Array
    first_bias: Array
    second: Array
    second_bias: Array
    rates: Array
    terms: Array
    sum: Array
    rest: Array
    rest_bias: Array
    sigma: Array
    sigma_bias: Array

    def members(self, chosen: slice) -> "Networks":
        """Select some of the networks, in the float32 that `forward` takes."""
        return Networks(*(weights[chosen].astype(np.float32) for weights in self))

    def as_stored(self) -> "Networks":
        """Convert to float16, which halves the size of the shipped models."""
        return Networks(*(weights.astype(np.float16) for weights in self))


class Inputs(NamedTuple):
    """A network's inputs, each with its rows on the last axis but one."""

    state: Array  # decides the rates and σ
    terms: Array


class Layer(NamedTuple):
    """The shape of one member's weights, and their size before training."""

    inputs: int
    outputs: int
    first_size: float


def layers(state_inputs: int, term_inputs: int, units: int, leads: int) -> dict[str, Layer]:
    """List the layers by their fields in `Networks`."""
    terms = max(units // UNITS_PER_TERM, 1)
    return {
        "first": Layer(state_inputs, units, 1),
        "first_bias": Layer(1, units, 0),
        "second": Layer(units, units, 1),
        "second_bias": Layer(1, units, 0),
        "rates": Layer(units, terms, 0.3),
        "terms": Layer(term_inputs, terms, 0.3),
        "sum": Layer(terms, leads, 0.3),
        "rest": Layer(units, leads, 0.1),
        "rest_bias": Layer(1, leads, 0),
        "sigma": Layer(units, leads, 0.1),
        "sigma_bias": Layer(1, leads, 0),
    }


def inputs_from(features: Array, library: ModuleType = np) -> Inputs:
    return Inputs(state=compressed(features, library), terms=features)


def compressed(features: Array, library: ModuleType = np) -> Array:
    """Compress the features for the state: linear near 0, and logarithmic far from it."""
    return _arcsinh(features / LINEAR_RANGE, library) * INPUT_GAIN


def forward(
    weights: Networks, inputs: Inputs, library: ModuleType = np, dropout_mask: Array = 1
) -> tuple[Array, Array]:
    """The scaled change and its log σ, each as [member, row, lead]."""
    hidden = _silu(inputs.state @ weights.first + weights.first_bias, library) * dropout_mask
    state = _silu(hidden @ weights.second + weights.second_bias, library)
    rates = library.tanh(state @ weights.rates)
    terms = inputs.terms @ weights.terms
    change = (rates * terms) @ weights.sum + state @ weights.rest + weights.rest_bias
    log_sigma = state @ weights.sigma + weights.sigma_bias + FIRST_LOG_SIGMA
    return change, log_sigma


def mean_of_members(networks: Networks, features: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The scaled change and its σ, each as [row, lead]."""
    means = [np.mean(forward(networks, inputs_from(piece)), axis=1) for piece in pieces(features)]
    change, log_sigma = np.concatenate(means, axis=1)
    return change, np.exp(log_sigma.clip(max=LARGEST_LOG_SIGMA))


def _silu(values: Array, library: ModuleType) -> Array:
    if library is np:
        return values * (1 + np.tanh(values / 2)) / 2
    return library.nn.functional.silu(values)


def _arcsinh(values: Array, library: ModuleType) -> Array:
    """Compute arcsinh, four times faster than the libraries do without AVX-512."""
    size = library.log(abs(values) + library.sqrt(values * values + 1))
    return library.copysign(size, values)


class Scaling(NamedTuple):
    """The scales of the training rows. The fields are keys of the stored file."""

    mean: np.ndarray  # of each feature
    spread: np.ndarray  # the standard deviation of each feature
    unit: np.ndarray  # nT; the standard deviation of the change at each lead time

    def standardised(self, features: np.ndarray) -> np.ndarray:
        scaled = features - self.mean
        scaled /= self.spread
        return scaled


def fit_scaling(features: np.ndarray, changes: np.ndarray) -> Scaling:
    """Fit the scaling to features as [row, feature] and changes as [row, lead]."""
    mean = features.mean(axis=0, dtype=float)
    spread = features.std(axis=0, dtype=float)
    spread = np.where(spread > SMALLEST_SPREAD, spread, 1)
    unit = np.nanstd(changes, axis=0) + SMALLEST_UNIT_NT
    return Scaling(mean.astype(np.float32), spread.astype(np.float32), unit.astype(np.float32))


def pieces(rows: np.ndarray) -> list[np.ndarray]:
    return [rows[start : start + ROWS_AT_ONCE] for start in range(0, len(rows), ROWS_AT_ONCE)]
