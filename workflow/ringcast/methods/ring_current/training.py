"""Training all of `ringcast`'s networks at once, as one batched product."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from ringcast.errors import RingcastError
from ringcast.methods.ring_current.network import (
    Inputs,
    Layer,
    Networks,
    compressed,
    forward,
    inputs_from,
    layers,
    pieces,
)
from ringcast.methods.ring_current.settings import RingcastSettings
from ringcast.models.base import Model
from ringcast.models.neural.loop import masked_mean, pick, train
from ringcast.models.neural.network_model import start
from ringcast.models.neural.optimisers import Adam

STATE_COMPONENTS = 64
TERM_COMPONENTS = 128
# A component with less variance than this is left smaller than the rest, as it is mostly noise.
STATE_FLOOR = 1
TERM_FLOOR = 0.3
COMPONENT_SIZE = 2  # the root mean square of one that is far above the floor

VERSION_SHARES = (0.8, 0.1, 0.1)  # of rows shown whole, without density, without plasma
WITH_GAPS_SHARE = 0.1  # beside those
REFERENCE_HOURS = 13_000  # of training data, at which `weight_decay` applies as set
LARGEST_DECAY_FACTOR = 2  # with less data than that
LIKELIHOOD_WEIGHT = 0.1

InputsAt = Callable[[Tensor, Tensor], Inputs]  # from a batch's versions and each member's rows


class Whitening(NamedTuple):
    """The maps of a network's two inputs to principal components, as [feature, component].

    The features are nearly collinear. Gradient descent is slow to find the small differences
    between them, such as the solar wind's last change, which carry much of the forecast. The map
    is linear, so it is multiplied into the trained weights: a stored network takes the features.
    """

    state: np.ndarray
    terms: np.ndarray

    def components(self, features: np.ndarray) -> Inputs:
        """Map [version, row, feature] to [version, row, component]."""
        versions, rows, _ = features.shape
        by_row = features.reshape(versions * rows, -1)
        state = np.concatenate([compressed(piece) @ self.state for piece in pieces(by_row)])
        return Inputs(state.reshape(versions, rows, -1), features @ self.terms)

    def absorbed_by(self, networks: Networks) -> Networks:
        """Multiply the maps into the networks' weights, so that they take the features."""
        first = self.state @ networks.first
        terms = self.terms @ networks.terms
        return networks._replace(first=first, terms=terms)


def fit_whitening(features: np.ndarray) -> Whitening:
    """Fit the maps to standardised training rows, as [row, feature]."""
    inputs = inputs_from(features)
    return Whitening(
        state=whitening_map(inputs.state, STATE_COMPONENTS, STATE_FLOOR),
        terms=whitening_map(inputs.terms, TERM_COMPONENTS, TERM_FLOOR),
    )


def whitening_map(values: np.ndarray, components: int, floor: float) -> np.ndarray:
    """Find the map, [feature, component], to the largest components of [row, feature]."""
    mean_products = values.T @ values / len(values)
    if not np.isfinite(mean_products).all():
        raise RingcastError("A feature is not finite. Look for outliers in the model's inputs.")
    variances, directions = np.linalg.eigh(mean_products.astype(float))  # the smallest first
    scaled = directions * COMPONENT_SIZE / np.sqrt(variances.clip(min=0) + floor)
    return scaled[:, -components:].astype(np.float32)


class Schedule(NamedTuple):
    """The training options that each method derives itself. The rest are in its settings."""

    steps: int
    weight_decay: float
    version_shares: tuple[float, ...]


def schedule_for(settings: RingcastSettings, hours: float) -> Schedule:
    """Schedule more steps and less weight decay, the more `hours` of data there are."""
    decay_factor = min((REFERENCE_HOURS / hours) ** 0.5, LARGEST_DECAY_FACTOR)
    steps = int(np.clip(settings.epochs * hours / settings.batch, *settings.steps))
    shares = (*VERSION_SHARES, WITH_GAPS_SHARE) if settings.patchy_wind else VERSION_SHARES
    return Schedule(steps, settings.weight_decay * decay_factor, shares)


def train_networks(
    model: Model,
    features: np.ndarray,
    changes: np.ndarray,
    pools: list[np.ndarray],
    schedule: Schedule,
    whitening: Whitening | None = None,
) -> Networks:
    """Train a member on each pool of row numbers. The features are [version, row, feature]."""
    settings = model.settings
    device = start(model)
    tables = whitening.components(features) if whitening else Inputs(features, features)
    state, terms = (torch.as_tensor(table, device=device) for table in tables)

    def inputs_at(versions: Tensor, rows: Tensor) -> Inputs:
        picked = _picked(terms, versions, rows)
        if whitening:
            return Inputs(_picked(state, versions, rows), picked)
        return inputs_from(picked, torch)  # by the batch, to spare a copy of the features

    shapes = layers(state.shape[2], terms.shape[2], settings.units, leads=changes.shape[1])
    weights = _first_weights(shapes, members=len(pools)).to(device)
    optimiser = Adam(weights.values(), settings.learning_rate, schedule.weight_decay)
    networks = Networks(**weights)
    targets = torch.as_tensor(changes, device=device)
    losses = _batch_losses(networks, inputs_at, targets, pools, settings, schedule.version_shares)
    train(weights, losses, validation_loss=None, optimiser=optimiser, steps=schedule.steps)
    trained = Networks(*(values.detach().cpu().numpy() for values in networks))
    return (whitening.absorbed_by(trained) if whitening else trained).as_stored()


def _picked(table: Tensor, versions: Tensor, rows: Tensor) -> Tensor:
    """Select `table[versions, rows]`."""
    positions = versions * table.shape[1] + rows
    return pick(table.flatten(end_dim=1), positions.flatten()).unflatten(0, positions.shape)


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
    settings: RingcastSettings,
    version_shares: tuple[float, ...],
) -> Iterator[Tensor]:
    """Yield losses for ever. Members draw their own rows, and share the versions and dropout."""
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
