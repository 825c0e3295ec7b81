"""The one training loop: seeded, with early stopping and progress in the log."""

import copy
import logging
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count, islice

import torch
from torch import Tensor, nn

from ringcast.building_blocks.interface import Model
from ringcast.building_blocks.neural.optimisers import Optimiser

log = logging.getLogger(__name__)


def start(model: Model, seed_offset: int = 0) -> torch.device:
    """Seed torch and give it the job's threads. Each `seed_offset` has its own random numbers."""
    torch.set_num_threads(model.threads)
    torch.manual_seed(model.task.seed * 100_003 + seed_offset)
    return torch.device(model.task.device)


@contextmanager
def _without_denormals() -> Iterator[None]:
    """Decaying gradients otherwise slow a CPU severalfold."""
    torch.set_flush_denormal(True)
    try:
        yield
    finally:
        torch.set_flush_denormal(False)


@_without_denormals()
def train(
    network: nn.Module,
    losses: Iterator[Tensor],
    validation_loss: Callable[[], Tensor] | None,
    optimiser: Optimiser,
    steps: int,
    checks: int = 10,
    patience: int = 5,
    name: str = "network",
) -> float:
    """Take up to `steps` steps, one for each loss drawn, as the learning rate falls to zero.

    The network is validated `checks` times. Training stops after `patience` checks without
    improvement, and the best weights are restored. Returns their validation loss, which is
    infinite if training diverged from the start. Without validation, the last weights stay.
    """
    rates = (optimiser.rate * _rate(step / steps) for step in count())
    best, best_check, best_weights = math.inf, 0, copy.deepcopy(network.state_dict())
    for check in range(1, checks + 1):
        network.train()
        for loss in islice(losses, math.ceil(steps / checks)):
            _step(optimiser, loss, next(rates))
        network.eval()
        with torch.no_grad():
            score = (validation_loss() if validation_loss else loss).item()
        log.info("%s, check %d of %d: loss %.5g", name, check, checks, score)
        if score < best or not validation_loss:
            best, best_check, best_weights = score, check, copy.deepcopy(network.state_dict())
        if check - best_check >= patience:
            break
    network.load_state_dict(best_weights)
    return best


def _step(optimiser: Optimiser, loss: Tensor, rate: float) -> None:
    gradients = torch.autograd.grad(loss, optimiser.weights)
    with torch.no_grad():
        clipping = 1 / nn.utils.get_total_norm(gradients, foreach=True).clamp(min=1)
        optimiser.step([(each * clipping).contiguous() for each in gradients], rate)


def _rate(progress: float) -> float:
    """A short ramp, then half a cosine."""
    return min(0.1 + progress / 0.03, 1) * (1 + math.cos(math.pi * min(progress, 1))) / 2


def batches(rows: int, size: int) -> Iterator[Tensor]:
    """Row numbers without end, shuffled anew on each pass."""
    while True:
        yield from torch.randperm(rows).split(size)[: max(rows // size, 1)]


def masked_mean(values: Tensor, target: Tensor) -> Tensor:
    """The mean over the entries whose target was observed."""
    observed = target.isfinite()
    return values.where(observed, 0).sum() / observed.sum().clamp(min=1)


def squared_error(forecast: Tensor, target: Tensor) -> Tensor:
    return masked_mean((forecast - target.nan_to_num()) ** 2, target)


@torch.no_grad()
def in_pieces(function: Callable[[Tensor], Tensor], inputs: Tensor, rows: int = 1024) -> Tensor:
    """Apply a network to many rows, in pieces that fit the processor's cache."""
    return torch.cat([function(piece) for piece in inputs.split(rows)])
