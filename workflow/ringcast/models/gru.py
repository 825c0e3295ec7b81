"""A GRU for the index, and a second one for the σ of its errors (Hu et al. 2023)."""

import numpy as np
import pandas as pd
import torch
from torch import Tensor, nn

from ringcast.building_blocks.neural.accrue import Z_95, accrue
from ringcast.building_blocks.neural.change_model import UNIT, ChangeModel
from ringcast.building_blocks.neural.loop import (
    batches,
    in_pieces,
    masked_mean,
    squared_error,
    train,
)
from ringcast.building_blocks.neural.network_model import Scaler, require_validation
from ringcast.building_blocks.neural.optimisers import Adam
from ringcast.folds.purge import TrainingData
from ringcast.models.base import Forecast
from ringcast.settings.gru import Settings


class GruNetwork(nn.Module):
    def __init__(self, settings: Settings, leads: int):
        super().__init__()
        self.gru = nn.GRU(
            len(settings.inputs) + 1, settings.units, settings.layers, batch_first=True
        )
        self.output = nn.Linear(settings.units, leads)

    def state(self, x: Tensor) -> Tensor:
        return self.gru(x)[1][-1]

    def forward(self, x: Tensor) -> Tensor:
        return self.output(self.state(x))


class Gru(ChangeModel):
    settings: Settings

    def build(self) -> nn.Module:
        networks = {
            name: GruNetwork(self.settings, len(self.task.leads))
            for name in ("change", "log_sigma")
        }
        return nn.ModuleDict({"scaler": Scaler(len(self.columns)), **networks})

    def learn(self, data: TrainingData) -> None:
        require_validation(data)
        self.learn_scaling(data)
        x, held_x = (self.inputs(data.series, times) for times in (data.train, data.validation))
        y, held_y = (self.changes(data.series, times) for times in (data.train, data.validation))
        change, log_sigma, settings = self.network.change, self.network.log_sigma, self.settings

        # Long leads have the largest errors, and would end training before the short are learned.
        spread = (y - y.nanmean(dim=0)).square().nanmean(dim=0).sqrt() + 1e-3
        weight = (spread.mean() / spread) ** 2
        losses = (
            huber(weight * change(x[rows]), weight * y[rows])
            for rows in batches(len(x), settings.batch)
        )
        optimiser = Adam(change.parameters(), settings.learning_rate, decay=0.5)
        train(
            change,
            losses,
            lambda: squared_error(weight * in_pieces(change, held_x), weight * held_y),
            optimiser,
            settings.steps,
            name="the index network",
        )

        error, held_error = y - in_pieces(change, x), held_y - in_pieces(change, held_x)
        log_sigma.gru.load_state_dict(change.gru.state_dict())  # a warm start, inside the fold
        losses = (
            by_lead(error[rows], log_sigma(x[rows])) for rows in batches(len(x), settings.batch)
        )
        optimiser = Adam(log_sigma.parameters(), settings.learning_rate)
        train(
            log_sigma,
            losses,
            lambda: by_lead(held_error, in_pieces(log_sigma, held_x)),
            optimiser,
            settings.sigma_steps,
            checks=4,
            name="the σ network",
        )
        log_sigma.output.bias.data += log_widening(held_error, in_pieces(log_sigma, held_x))

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        x = self.inputs(series, times)
        change, log_sigma = in_pieces(self.network.change, x), in_pieces(self.network.log_sigma, x)
        return normal_forecast(self.now(series, times), change, log_sigma)


def huber(forecast: Tensor, target: Tensor) -> Tensor:
    """The squared error up to 1, and linear beyond."""
    errors = nn.functional.huber_loss(forecast, target.nan_to_num(), reduction="none")
    return 2 * masked_mean(errors, target)


def by_lead(errors: Tensor, log_sigma: Tensor) -> Tensor:
    """ACCRUE for each lead on its own, summed."""
    return torch.stack(
        [accrue(*pair) for pair in zip(errors.T, log_sigma.exp().T, strict=True)]
    ).sum()


def log_widening(errors: Tensor, log_sigma: Tensor) -> Tensor:
    """Errors have heavier tails than a normal, so σ is scaled until 90% of these are covered."""
    return ((errors.abs() / log_sigma.exp()).nanquantile(0.9, dim=0) / Z_95).log()


def normal_forecast(now: np.ndarray, change: Tensor, log_sigma: Tensor) -> Forecast:
    forecast, half = now + UNIT * change.cpu().numpy(), Z_95 * UNIT * log_sigma.exp().cpu().numpy()
    return {"forecast": forecast, "q05": forecast - half, "q95": forecast + half}
