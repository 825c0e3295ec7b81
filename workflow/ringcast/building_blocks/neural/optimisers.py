"""Adam and RMSprop, on torch's own update functions.

The classes of torch.optim import its compiler, which takes longer than many jobs' training.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable

import torch
from torch import Tensor
from torch.optim.adam import adam
from torch.optim.rmsprop import rmsprop


class Optimiser(ABC):
    def __init__(self, weights: Iterable[Tensor], rate: float):
        self.weights, self.rate = list(weights), rate
        self.squares = [torch.zeros_like(each) for each in self.weights]
        self.counts = [each.new_zeros(()) for each in self.weights]

    @abstractmethod
    def step(self, gradients: list[Tensor], rate: float) -> None: ...


class Adam(Optimiser):
    """With `decay`, AdamW."""

    def __init__(self, weights: Iterable[Tensor], rate: float, decay: float = 0):
        super().__init__(weights, rate)
        self.decay, self.means = decay, [torch.zeros_like(each) for each in self.weights]

    def step(self, gradients: list[Tensor], rate: float) -> None:
        adam(
            self.weights, gradients, self.means, self.squares, [], self.counts,
            fused=True, decoupled_weight_decay=True, amsgrad=False, maximize=False,
            beta1=0.9, beta2=0.999, lr=rate, weight_decay=self.decay, eps=1e-8,
        )  # fmt: skip


class RmsProp(Optimiser):
    def step(self, gradients: list[Tensor], rate: float) -> None:
        rmsprop(
            self.weights, gradients, self.squares, [], [], self.counts,
            lr=rate, alpha=0.9, eps=1e-8, weight_decay=0, momentum=0, centered=False,
        )  # fmt: skip
