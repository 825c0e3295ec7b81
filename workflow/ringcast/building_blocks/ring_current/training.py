"""Training all of `ringcast`'s networks at once, as one batched product."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from ringcast.building_blocks.interface import Model
from ringcast.building_blocks.neural.loop import masked_mean, start, train
from ringcast.building_blocks.neural.optimisers import Adam
from ringcast.building_blocks.ring_current.network import (
    Inputs,
    Layer,
    Networks,
    forward,
    inputs_from,
    layers,
)
from ringcast.building_blocks.ring_current.whitening import Whitening
from ringcast.settings.ringcast import Settings

VERSION_SHARES = (0.8, 0.1, 0.1)  # of rows shown whole, without density, without plasma
REFERENCE_HOURS = 13_000  # of training data, at which `weight_decay` applies as set
LARGEST_DECAY_FACTOR = 2  # with less data than that
LIKELIHOOD_WEIGHT = 0.1

InputsAt = Callable[[Tensor, Tensor], Inputs]  # from a batch's versions and each member's rows


class Schedule(NamedTuple):
    """What each method decides for itself. The rest is in its settings."""

    steps: int
    weight_decay: float
    version_shares: tuple[float, ...]


def train_networks(
    model: Model,
    features: np.ndarray,
    changes: np.ndarray,
    pools: list[np.ndarray],
    whitening: Whitening,
    hours: float,
) -> Networks:
    """On the features' components; with more steps and less decay, the more `hours` of data."""
    settings = model.settings
    decay_factor = min((REFERENCE_HOURS / hours) ** 0.5, LARGEST_DECAY_FACTOR)
    steps = int(np.clip(settings.epochs * hours / settings.batch, *settings.steps))
    schedule = Schedule(steps, settings.weight_decay * decay_factor, VERSION_SHARES)
    device = start(model)
    components = whitening.components(features)
    state = torch.as_tensor(components.state, device=device)
    terms = torch.as_tensor(components.terms, device=device)

    def inputs_at(versions: Tensor, rows: Tensor) -> Inputs:
        return Inputs(_picked(state, versions, rows), _picked(terms, versions, rows))

    shapes = layers(state.shape[2], terms.shape[2], settings.units, leads=changes.shape[1])
    targets = torch.as_tensor(changes, device=device)
    networks = _trained(shapes, inputs_at, targets, pools, settings, schedule)
    return whitening.absorbed_by(networks).as_stored()


def train_members(
    model: Model,
    features: np.ndarray,
    changes: np.ndarray,
    pools: list[np.ndarray],
    schedule: Schedule,
) -> Networks:
    """On the features themselves, as [version, row, feature], of which it makes no copy."""
    settings = model.settings
    device = start(model)
    table = torch.as_tensor(features, device=device)

    def inputs_at(versions: Tensor, rows: Tensor) -> Inputs:
        return inputs_from(_picked(table, versions, rows), torch)

    width = features.shape[2]
    shapes = layers(width, width, settings.units, leads=changes.shape[1])
    targets = torch.as_tensor(changes, device=device)
    return _trained(shapes, inputs_at, targets, pools, settings, schedule).as_stored()


def _picked(table: Tensor, versions: Tensor, rows: Tensor) -> Tensor:
    """`table[versions, rows]`, but faster, since it copies a whole row at a time."""
    positions = (versions * table.shape[1] + rows).to(table.device)
    return nn.functional.embedding(positions, table.flatten(end_dim=1))


def _trained(
    shapes: dict[str, Layer],
    inputs_at: InputsAt,
    targets: Tensor,
    pools: list[np.ndarray],
    settings: Settings,
    schedule: Schedule,
) -> Networks:
    """Each pool of row numbers trains one member."""
    weights = _first_weights(shapes, members=len(pools)).to(targets.device)
    optimiser = Adam(weights.values(), settings.learning_rate, schedule.weight_decay)
    networks = Networks(**weights)
    losses = _batch_losses(networks, inputs_at, targets, pools, settings, schedule.version_shares)
    train(weights, losses, validation_loss=None, optimiser=optimiser, steps=schedule.steps)
    return Networks(*(values.detach().cpu().numpy() for values in networks))


def _first_weights(shapes: dict[str, Layer], members: int) -> nn.ParameterDict:
    weights = {}
    for name, layer in shapes.items():
        noise = torch.randn(members, layer.inputs, layer.outputs)
        weights[name] = noise * layer.first_size / layer.inputs**0.5
    return nn.ParameterDict(weights)


def _batch_losses(
    networks: Networks,
    inputs_at: InputsAt,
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
        mask = nn.functional.dropout(targets.new_ones(batch, settings.units), settings.dropout)
        change, log_sigma = forward(networks, inputs_at(versions, rows), torch, mask)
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
