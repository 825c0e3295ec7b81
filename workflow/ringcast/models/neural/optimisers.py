"""Adam and RMSprop, on torch's own update functions.

The classes of torch.optim import its compiler, which takes longer than many jobs' training.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable

import torch
from torch import Tensor
from torch.optim.adam import adam
from torch.optim.rmsprop import rmsprop

# Decay rates of the running means: Adam's β₁ and β₂, and RMSprop's α.
BETA1 = 0.9
BETA2 = 0.999
RMSPROP_ALPHA = 0.9
EPSILON = 1e-8  # avoids a division by zero


class Optimiser(ABC):
    """The base class of optimisers. `rate` is the peak learning rate, which the loop schedules."""

    def __init__(self, weights: Iterable[Tensor], rate: float):
        self.weights = list(weights)
        self.rate = rate
        self.mean_squares = [torch.zeros_like(each) for each in self.weights]
        self.step_counts = [each.new_zeros(()) for each in self.weights]

    @abstractmethod
    def step(self, gradients: list[Tensor], rate: float) -> None:
        """Update the weights in place."""


class Adam(Optimiser):
    """The Adam optimiser, or AdamW if `decay` is above 0."""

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
            beta1=BETA1,
            beta2=BETA2,
            eps=EPSILON,
            amsgrad=False,
            maximize=False,
        )


class RmsProp(Optimiser):
    """The RMSprop optimiser, without momentum."""

    def step(self, gradients: list[Tensor], rate: float) -> None:
        rmsprop(
            params=self.weights,
            grads=gradients,
            square_avgs=self.mean_squares,
            grad_avgs=[],
            momentum_buffer_list=[],
            state_steps=self.step_counts,
            lr=rate,
            alpha=RMSPROP_ALPHA,
            eps=EPSILON,
            weight_decay=0,
            momentum=0,
            centered=False,
        )
