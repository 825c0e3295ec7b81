"""SOAP (Vyas et al. 2024, arXiv:2409.11321): Adam along the principal axes of the gradients.

A recurrent network's states are nearly collinear. Adam scales each weight alone, and so creeps
along the directions in which the states differ.
"""

from collections.abc import Iterable

import torch
from torch import Tensor

from ringcast.models.neural.optimisers import Optimiser

BETA1 = 0.95  # the share of a running mean that remains after a step
BETA2 = 0.99
STEPS_BETWEEN_AXES = 10
EPSILON = 1e-10


class Soap(Optimiser):
    """The SOAP optimiser. It treats a vector of weights as a matrix of one column."""

    def __init__(self, weights: Iterable[Tensor], rate: float):
        super().__init__(weights, rate)
        self.moments = [_Moments(_as_matrix(each)) for each in self.weights]

    def step(self, gradients: list[Tensor], rate: float) -> None:
        for weights, gradient, moments in zip(self.weights, gradients, self.moments, strict=True):
            weights.sub_(moments.direction(_as_matrix(gradient)).view_as(weights), alpha=rate)


class _Moments:
    """The running means of one matrix's gradients."""

    def __init__(self, like: Tensor):
        rows, columns = like.shape
        self.steps = 0
        self.mean = like.new_zeros(rows, columns)
        self.rotated_squares = like.new_zeros(rows, columns)
        self.row_products = like.new_zeros(rows, rows)
        self.column_products = like.new_zeros(columns, columns)

    def direction(self, gradient: Tensor) -> Tensor:
        """Take in a gradient, and return the step for a rate of 1."""
        self.row_products.lerp_(gradient @ gradient.T, 1 - BETA2)
        self.column_products.lerp_(gradient.T @ gradient, 1 - BETA2)
        if self.steps % STEPS_BETWEEN_AXES == 0:
            self.row_axes = _principal_axes(self.row_products)
            self.column_axes = _principal_axes(self.column_products)
        self.steps += 1
        self.mean.lerp_(gradient, 1 - BETA1)
        self.rotated_squares.lerp_(self._rotated(gradient) ** 2, 1 - BETA2)
        mean = self._rotated(self.mean) / (1 - BETA1**self.steps)
        mean_square = self.rotated_squares / (1 - BETA2**self.steps)
        adam_step = mean / (mean_square.sqrt() + EPSILON)
        return self.row_axes @ adam_step @ self.column_axes.T

    def _rotated(self, matrix: Tensor) -> Tensor:
        return self.row_axes.T @ matrix @ self.column_axes


def _as_matrix(values: Tensor) -> Tensor:
    return values.reshape(len(values), -1)


def _principal_axes(products: Tensor) -> Tensor:
    """Find the eigenvectors, even after a divergence, which the training loop reports."""
    finite = products.nan_to_num(nan=0, posinf=0, neginf=0)
    _, axes = torch.linalg.eigh(finite.cpu().double())
    return axes.to(products)
