"""Adam and RMSprop, on torch's own update functions.

The classes of torch.optim import its compiler, which takes longer than many jobs' training.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable

import torch
from torch import Tensor
from torch.optim.adam import adam
from torch.optim.rmsprop import rmsprop

# The share of a running mean that outlasts a step: of Adam's gradients, their squares, RMSprop's.
MEAN_MEMORY = 0.9
SQUARE_MEMORY = 0.999
RMSPROP_MEMORY = 0.9
EPSILON = 1e-8  # spares a division by zero


class Optimiser(ABC):
    """`rate` is the full learning rate, of which the loop gives each step its share."""

    def __init__(self, weights: Iterable[Tensor], rate: float):
        self.weights = list(weights)
        self.rate = rate
        self.mean_squares = [torch.zeros_like(each) for each in self.weights]
        self.step_counts = [each.new_zeros(()) for each in self.weights]

    @abstractmethod
    def step(self, gradients: list[Tensor], rate: float) -> None:
        """Update the weights in place."""


class Adam(Optimiser):
    """With `decay`, AdamW."""

    def __init__(self, weights: Iterable[Tensor], rate: float, decay: float = 0):
        super().__init__(weights, rate)
        self.decay = decay
        self.means = [torch.zeros_like(each) for each in self.weights]

    def step(self, gradients: list[Tensor], rate: float) -> None:
        adam(
            params=self.weights,
            grads=gradients,
            exp_avgs=self.means,
            exp_avg_sqs=self.mean_squares,
            max_exp_avg_sqs=[],
            state_steps=self.step_counts,
            lr=rate,
            weight_decay=self.decay,
            decoupled_weight_decay=True,
            fused=True,
            beta1=MEAN_MEMORY,
            beta2=SQUARE_MEMORY,
            eps=EPSILON,
            amsgrad=False,
            maximize=False,
        )


class RmsProp(Optimiser):
    """Without momentum."""

    def step(self, gradients: list[Tensor], rate: float) -> None:
        rmsprop(
            params=self.weights,
            grads=gradients,
            square_avgs=self.mean_squares,
            grad_avgs=[],
            momentum_buffer_list=[],
            state_steps=self.step_counts,
            lr=rate,
            alpha=RMSPROP_MEMORY,
            eps=EPSILON,
            weight_decay=0,
            momentum=0,
            centered=False,
        )
