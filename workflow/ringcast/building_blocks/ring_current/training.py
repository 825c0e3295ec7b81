"""Training all of `ringcast`'s networks at once, as one batched product."""

from collections.abc import Iterator

import numpy as np
import torch
from torch import Tensor, nn

from ringcast.building_blocks.interface import Model
from ringcast.building_blocks.neural.loop import masked_mean, start, train
from ringcast.building_blocks.neural.optimisers import Adam
from ringcast.building_blocks.ring_current.network import Weights, forward, shapes

SHARES = (0.8, 0.1, 0.1)  # of rows shown whole, without density and temperature, without plasma
REFERENCE_HOURS = 13_000  # of training data, at which `weight_decay` applies as set


def train_networks(model: Model, x: np.ndarray, y: np.ndarray, pools: list[np.ndarray]) -> Weights:
    """`x` is [version, row, feature]. Each pool of row numbers trains one member."""
    settings, device = model.settings, start(model)
    inputs, targets = torch.as_tensor(x, device=device), torch.as_tensor(y, device=device)
    weights = nn.ParameterDict(
        {
            name: torch.randn(len(pools), rows, columns) * size / rows**0.5
            for name, (rows, columns, size) in shapes(
                x.shape[2], settings.units, y.shape[1]
            ).items()
        }
    ).to(device)
    numbers = [torch.as_tensor(pool) for pool in pools]

    def losses() -> Iterator[Tensor]:
        while True:
            rows = torch.stack(
                [pool[torch.randint(len(pool), (settings.batch,))] for pool in numbers]
            )
            version = torch.multinomial(torch.tensor(SHARES), settings.batch, replacement=True)
            keep = nn.functional.dropout(
                inputs.new_ones(settings.batch, settings.units), settings.dropout
            )
            change, log_sigma = forward(dict(weights), inputs[version, rows], torch, keep)
            yield len(pools) ** 0.5 * _loss(change, log_sigma, targets[rows])

    hours = len(y) * model.task.step_minutes / 60
    decay = settings.weight_decay * min((REFERENCE_HOURS / hours) ** 0.5, 2)
    steps = int(np.clip(settings.epochs * hours / settings.batch, *settings.steps))
    train(
        weights,
        losses(),
        None,
        Adam(weights.values(), settings.learning_rate, decay),
        steps,
    )
    return {
        name: value.detach().cpu().numpy().astype(np.float16) for name, value in weights.items()
    }


def _loss(change: Tensor, log_sigma: Tensor, target: Tensor) -> Tensor:
    """Huber's loss, trusting rows less where σ is large; and Laplace's likelihood, to learn σ."""
    known = target.nan_to_num()
    precision = (-log_sigma).exp()
    trust = precision.detach() / precision.detach().mean()
    huber = nn.functional.huber_loss(change, known, reduction="none")
    likelihood = 2 * (change.detach() - known).abs() * precision + log_sigma
    return masked_mean(trust * huber + 0.1 * likelihood, target)
