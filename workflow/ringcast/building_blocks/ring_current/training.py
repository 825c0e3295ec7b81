"""Training all of `ringcast`'s networks at once, as one batched product."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from ringcast.building_blocks.interface import Model
from ringcast.building_blocks.neural.loop import masked_mean, start, train
from ringcast.building_blocks.neural.optimisers import Adam
from ringcast.building_blocks.ring_current.network import Layer, Networks, forward, layers
from ringcast.settings.ringcast import Settings

VERSION_SHARES = (0.8, 0.1, 0.1)  # of rows shown whole, without density, without plasma
REFERENCE_HOURS = 13_000  # of training data, at which `weight_decay` applies as set
LARGEST_DECAY_FACTOR = 2  # with less data than that
LIKELIHOOD_WEIGHT = 0.1


class Schedule(NamedTuple):
    """What each method decides for itself. The rest is in its settings."""

    steps: int
    weight_decay: float
    version_shares: tuple[float, ...]


def train_networks(
    model: Model, features: np.ndarray, changes: np.ndarray, pools: list[np.ndarray]
) -> Networks:
    """With more steps and less decay, the more hours of data there are."""
    settings = model.settings
    hours = len(changes) * model.task.step_minutes / 60
    decay_factor = min((REFERENCE_HOURS / hours) ** 0.5, LARGEST_DECAY_FACTOR)
    steps = int(np.clip(settings.epochs * hours / settings.batch, *settings.steps))
    schedule = Schedule(steps, settings.weight_decay * decay_factor, VERSION_SHARES)
    return train_members(model, features, changes, pools, schedule)


def train_members(
    model: Model,
    features: np.ndarray,
    changes: np.ndarray,
    pools: list[np.ndarray],
    schedule: Schedule,
) -> Networks:
    """`features` is [version, row, feature]. Each pool of row numbers trains one member."""
    settings = model.settings
    device = start(model)
    inputs = torch.as_tensor(features, device=device)
    targets = torch.as_tensor(changes, device=device)
    shapes = layers(features=features.shape[2], units=settings.units, leads=changes.shape[1])
    weights = _first_weights(shapes, members=len(pools)).to(device)
    optimiser = Adam(weights.values(), settings.learning_rate, schedule.weight_decay)
    losses = _batch_losses(weights, inputs, targets, pools, settings, schedule.version_shares)
    train(weights, losses, validation_loss=None, optimiser=optimiser, steps=schedule.steps)
    return Networks(**{name: _as_stored(values) for name, values in weights.items()})


def _first_weights(shapes: dict[str, Layer], members: int) -> nn.ParameterDict:
    weights = {}
    for name, layer in shapes.items():
        noise = torch.randn(members, layer.inputs, layer.outputs)
        weights[name] = noise * layer.first_size / layer.inputs**0.5
    return nn.ParameterDict(weights)


def _batch_losses(
    weights: nn.ParameterDict,
    inputs: Tensor,
    targets: Tensor,
    pools: list[np.ndarray],
    settings: Settings,
    version_shares: tuple[float, ...],
) -> Iterator[Tensor]:
    """Without end. Each member draws its own rows; all share the versions and the dropout."""
    batch = settings.batch
    pool_rows = [torch.as_tensor(pool) for pool in pools]
    while True:
        rows = torch.stack([pool[torch.randint(len(pool), (batch,))] for pool in pool_rows])
        versions = torch.multinomial(torch.tensor(version_shares), batch, replacement=True)
        mask = nn.functional.dropout(inputs.new_ones(batch, settings.units), settings.dropout)
        change, log_sigma = forward(Networks(**weights), inputs[versions, rows], torch, mask)
        # The root keeps the gradient's norm, which is clipped, the same for any number of members.
        yield len(pools) ** 0.5 * _loss(change, log_sigma, targets[rows])


def _loss(change: Tensor, log_sigma: Tensor, target: Tensor) -> Tensor:
    """Huber's loss, trusting rows less where σ is large; and Laplace's likelihood, to learn σ."""
    known = target.nan_to_num()
    precision = (-log_sigma).exp()
    trust = precision.detach() / precision.detach().mean()
    huber = nn.functional.huber_loss(change, known, reduction="none")
    likelihood = 2 * (change.detach() - known).abs() * precision + log_sigma
    return masked_mean(trust * huber + LIKELIHOOD_WEIGHT * likelihood, target)


def _as_stored(weights: Tensor) -> np.ndarray:
    """In float16, which halves the size of the shipped models."""
    return weights.detach().cpu().numpy().astype(np.float16)
