"""A GRU for the index, and a second one for the σ of its errors (Hu et al. 2023)."""

from typing import NamedTuple

import pandas as pd
import torch
from torch import Tensor, nn

from ringcast.folds.purge import TrainingData
from ringcast.methods.boosting.network import GruNetwork, accrue, log_widening, normal_forecast
from ringcast.methods.boosting.settings import GruSettings
from ringcast.methods.shared.change_model import ChangeModel
from ringcast.models.base import Forecast
from ringcast.models.neural.loop import batches, in_chunks, masked_mean, pick, squared_error, train
from ringcast.models.neural.network_model import Scaler, require_validation
from ringcast.models.neural.optimisers import Adam

WEIGHT_DECAY = 0.5
SIGMA_CHECKS = 4
SMALLEST_SPREAD = 1e-3  # for a lead time at which the index never changes


class Examples(NamedTuple):
    inputs: Tensor
    changes: Tensor


class Gru(ChangeModel):
    settings: GruSettings

    def build(self) -> nn.Module:
        columns = len(self.feature_order)
        leads = len(self.task.leads)
        modules = {
            "scaler": Scaler(columns),
            "change": GruNetwork(self.settings, columns, leads),
            "log_sigma": GruNetwork(self.settings, columns, leads),
        }
        return nn.ModuleDict(modules)

    def learn(self, data: TrainingData) -> None:
        require_validation(data)
        self.learn_scaling(data)
        training = self._examples(data.series, data.train)
        validation = self._examples(data.series, data.validation)
        self._learn_change(training, validation)
        self._learn_sigma(training, validation)

    def _examples(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Examples:
        return Examples(self.inputs(series, times), self.changes(series, times))

    def _learn_change(self, training: Examples, validation: Examples) -> None:
        network = self.network.change
        weight = _lead_weights(training.changes)

        def loss(rows: Tensor) -> Tensor:
            forecast = network(pick(training.inputs, rows))
            return _huber(weight * forecast, weight * training.changes[rows])

        def validate() -> Tensor:
            forecast = in_chunks(network, validation.inputs)
            return squared_error(weight * forecast, weight * validation.changes)

        losses = map(loss, batches(len(training.inputs), self.settings.batch))
        optimiser = Adam(network.parameters(), self.settings.learning_rate, WEIGHT_DECAY)
        train(network, losses, validate, optimiser, self.settings.steps, name="the index network")

    def _learn_sigma(self, training: Examples, validation: Examples) -> None:
        network = self.network.log_sigma
        network.gru.load_state_dict(self.network.change.gru.state_dict())  # a warm start
        errors = training.changes - in_chunks(self.network.change, training.inputs)
        held_errors = validation.changes - in_chunks(self.network.change, validation.inputs)

        def loss(rows: Tensor) -> Tensor:
            return _accrue_over_leads(errors[rows], network(pick(training.inputs, rows)))

        def validate() -> Tensor:
            return _accrue_over_leads(held_errors, in_chunks(network, validation.inputs))

        losses = map(loss, batches(len(errors), self.settings.batch))
        optimiser = Adam(network.parameters(), self.settings.learning_rate)
        steps = self.settings.sigma_steps
        train(network, losses, validate, optimiser, steps, SIGMA_CHECKS, name="the σ network")
        network.output.bias.data += log_widening(held_errors, in_chunks(network, validation.inputs))

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        inputs = self.inputs(series, times)
        change = in_chunks(self.network.change, inputs)
        log_sigma = in_chunks(self.network.log_sigma, inputs)
        return normal_forecast(self.now(series, times), change, log_sigma, self.unit)


def _lead_weights(changes: Tensor) -> Tensor:
    """Weight down the long lead times, whose large errors would end training too early."""
    variance = (changes - changes.nanmean(dim=0)).square().nanmean(dim=0)
    spread = variance.sqrt() + SMALLEST_SPREAD
    return (spread.mean() / spread) ** 2


def _huber(forecast: Tensor, target: Tensor) -> Tensor:
    """Huber's loss: the squared error up to 1, and linear beyond."""
    halves = nn.functional.huber_loss(forecast, target.nan_to_num(), reduction="none")
    return 2 * masked_mean(halves, target)


def _accrue_over_leads(errors: Tensor, log_sigma: Tensor) -> Tensor:
    """Sum the ACCRUE scores of the lead times."""
    leads = zip(errors.T, log_sigma.exp().T, strict=True)
    return torch.stack([accrue(error, sigma) for error, sigma in leads]).sum()
