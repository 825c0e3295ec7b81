"""The training loop of all networks: seeded, with early stopping and progress in the log."""

import copy
import logging
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain, count, islice
from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.linalg import vector_norm

from ringcast.models.divergence import DivergenceWatch
from ringcast.models.neural.optimisers import Optimiser

log = logging.getLogger(__name__)
FIRST_RATE_SHARE = 0.1  # of the full learning rate, at the first step
WARMUP_SHARE = 0.03  # of the steps, over which the share would rise by 1


class _Checkpoint(NamedTuple):
    check: int
    loss: float
    weights: dict[str, Tensor]


@contextmanager
def _without_denormals() -> Iterator[None]:
    """Flush denormal numbers to zero. Decaying gradients otherwise slow a CPU severalfold."""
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
    name: str = "the network",
) -> float:
    """Train for up to `steps` steps, one for each loss drawn, as the learning rate falls to zero.

    The network is validated `checks` times. Training stops after `patience` checks without
    improvement, and the best weights are restored. Without validation, the last weights stay.
    Returns the loss of the weights that it keeps, or raises `Diverged`.
    """
    network.train()
    first_loss = next(losses)
    losses = chain([first_loss], losses)
    untrained_loss = _validate(network, validation_loss) if validation_loss else first_loss.item()
    rates = (optimiser.rate * _rate_share(step / steps) for step in count())
    watch = DivergenceWatch(name, untrained_loss)
    kept = _Checkpoint(check=0, loss=math.inf, weights=copy.deepcopy(network.state_dict()))
    for check in range(1, checks + 1):
        network.train()
        loss = _take_steps(optimiser, islice(losses, math.ceil(steps / checks)), rates)
        if validation_loss:
            loss = _validate(network, validation_loss)
        log.info("%s, check %d of %d: loss %.5g", name, check, checks, loss)
        watch.record(check, loss, _largest(optimiser.weights))
        if loss < kept.loss or not validation_loss:
            kept = _Checkpoint(check, loss, copy.deepcopy(network.state_dict()))
        if check - kept.check >= patience:
            break
    network.eval().load_state_dict(kept.weights)
    watch.judge(kept.check, kept.loss)
    return kept.loss


@torch.no_grad()
def _validate(network: nn.Module, validation_loss: Callable[[], Tensor]) -> float:
    network.eval()
    return validation_loss().item()


@torch.no_grad()
def _largest(weights: list[Tensor]) -> float:
    """Find the largest absolute weight; NaN if any is NaN."""
    return torch.stack([each.abs().max() for each in weights]).max().item()


def _take_steps(optimiser: Optimiser, losses: Iterator[Tensor], rates: Iterator[float]) -> float:
    """Step on each loss, and return their median, which one batch of a great storm cannot move."""
    seen = []
    for loss in losses:
        _step(optimiser, loss, next(rates))
        seen.append(loss.detach())
    return torch.stack(seen).nanmedian().item()


def _step(optimiser: Optimiser, loss: Tensor, rate: float) -> None:
    """Update the weights once, with the gradient's norm clipped to 1."""
    gradients = torch.autograd.grad(loss, optimiser.weights, materialize_grads=True)
    with torch.no_grad():
        lengths = torch.stack([vector_norm(each) for each in gradients])
        clipping = 1 / vector_norm(lengths).clamp(min=1)
        optimiser.step([(each * clipping).contiguous() for each in gradients], rate)


def _rate_share(progress: float) -> float:
    """Compute the learning rate schedule: a short warm-up, then cosine decay."""
    warmup = min(FIRST_RATE_SHARE + progress / WARMUP_SHARE, 1)
    return warmup * (1 + math.cos(math.pi * min(progress, 1))) / 2


def batches(rows: int, size: int) -> Iterator[Tensor]:
    """Yield batches of row numbers without end, shuffled anew in each epoch."""
    full_batches = max(rows // size, 1)
    while True:
        yield from torch.randperm(rows).split(size)[:full_batches]


def weighted_batches(weights: Tensor, size: int) -> Iterator[Tensor]:
    """Yield batches of row numbers without end, each row drawn in proportion to its weight."""
    probabilities = weights.cpu() + torch.finfo(weights.dtype).eps  # they may all be 0
    while True:
        yield torch.multinomial(probabilities, size, replacement=True)


def pick(table: Tensor, rows: Tensor) -> Tensor:
    """Return `table[rows]`, but faster, by copying a whole row at a time."""
    return table.index_select(0, rows.to(table.device))


def masked_mean(values: Tensor, target: Tensor) -> Tensor:
    """Average the values whose target was observed."""
    observed = target.isfinite()
    return values.where(observed, 0).sum() / observed.sum().clamp(min=1)


def squared_error(forecast: Tensor, target: Tensor) -> Tensor:
    """Compute the mean squared error over the targets that were observed."""
    return masked_mean((forecast - target.nan_to_num()) ** 2, target)


@torch.no_grad()
def in_chunks(function: Callable[[Tensor], Tensor], inputs: Tensor, rows: int = 1024) -> Tensor:
    """Apply a network to many rows, in pieces that fit the processor's cache."""
    return torch.cat([function(piece) for piece in inputs.split(rows)])
