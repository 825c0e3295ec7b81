"""Fitting the shift and the stretches of calibration.py, by quantile regression."""

from collections.abc import Iterator

import numpy as np
import torch
from torch import Tensor, nn

from ringcast.methods.ring_current.calibration import Covariates, Shape
from ringcast.models.neural.loop import masked_mean, train
from ringcast.models.neural.optimisers import Adam

UNITS = 16
BATCH = 1024
MOST_STEPS = 1500
LEARNING_RATE = 0.01
PRIOR_ROWS = 30  # the penalty on the squared weights counts for as many rows
MEDIAN_WEIGHT = 0.3


def fit_shape(errors: np.ndarray, covariates: Covariates, steps: int, seed: int) -> Shape:
    """Fit a shape at which u = −1, 0 and 1 are the 5%, 50% and 95% quantiles of the errors (nT).

    Rows are drawn in proportion to their σ. The loss is then that of the interval score, in nT,
    and the few hours of great storms count as much as they cost.
    """
    generator = torch.Generator().manual_seed(seed)
    rows, inputs = covariates.conditions.shape
    outputs = 3 * errors.shape[1]
    first_weights = Shape(
        hidden=0.3 * torch.randn(inputs, UNITS, generator=generator) / inputs**0.5,
        hidden_bias=torch.zeros(UNITS),
        output=torch.zeros(UNITS, outputs),
        output_bias=torch.zeros(outputs),
    )
    weights = nn.ParameterDict(first_weights._asdict())
    shape = Shape(**weights)
    z_scores = torch.as_tensor(errors / covariates.sigma, dtype=torch.float32)
    conditions = torch.as_tensor(covariates.conditions, dtype=torch.float32)
    sizes = covariates.sigma.mean(axis=1, dtype=float)
    steps = min(steps, MOST_STEPS)
    draws = np.random.default_rng(seed).choice(rows, (steps + 20, BATCH), p=sizes / sizes.sum())

    def losses() -> Iterator[Tensor]:
        for batch in torch.as_tensor(draws):
            penalty = shape.hidden.square().sum() + shape.output.square().mean(dim=1).sum()
            yield _loss(shape, conditions[batch], z_scores[batch]) + PRIOR_ROWS / rows * penalty

    optimiser = Adam(weights.values(), LEARNING_RATE)
    train(weights, losses(), None, optimiser, steps, checks=2, name="the errors' shape")
    return Shape(*(values.detach().numpy() for values in shape))


def _loss(shape: Shape, conditions: Tensor, z_scores: Tensor) -> Tensor:
    shift, below, above = shape.shift_and_stretches(conditions, torch)
    known = z_scores.nan_to_num()
    tails = _pinball(known - (shift - below), 0.05) + _pinball(known - (shift + above), 0.95)
    return masked_mean(tails + MEDIAN_WEIGHT * _pinball(known - shift, 0.5), z_scores)


def _pinball(miss: Tensor, level: float) -> Tensor:
    """The pinball loss, which is least where the quantile of this level is forecast."""
    return torch.maximum(level * miss, (level - 1) * miss)
