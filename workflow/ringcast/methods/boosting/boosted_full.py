"""Multi-fidelity boosting as in Hu et al. (2023, section 2.2.3 and Figure 5).

At each lead time, member 0 is the forecast at the previous one. In each round, a new GRU learns the
half of the rows that the last member gets worst, and the best tenth is dropped for good. Every
member has a second GRU for its σ, and Eq. 1 blends them.
"""

import math
from functools import partial
from typing import NamedTuple

import pandas as pd
from torch import Tensor, nn

from ringcast.folds.purge import TrainingData
from ringcast.methods.boosting.blend import blend, difficulty, forecast_in_turn, select
from ringcast.methods.boosting.network import GruNetwork, accrue, log_widening
from ringcast.methods.boosting.settings import BoostedFullSettings
from ringcast.methods.shared.change_model import ChangeModel
from ringcast.models.base import Forecast
from ringcast.models.neural.loop import batches, in_chunks, pick, squared_error, train
from ringcast.models.neural.network_model import Scaler, require_validation
from ringcast.models.neural.optimisers import Adam
from ringcast.targets import Target

SIGMA_LEARNING_RATE = 0.005
MEMBER_CHECKS = 6
SIGMA_CHECKS = 2


def storm_weights(values: Tensor, storm_weight: float, index: Target) -> Tensor:
    """Weight large negative Dst more, as the text on Figure 9 says. The paper has no formula."""
    share_of_threshold = (values - index.quiet) / (index.threshold - index.quiet)
    return 1 + storm_weight * share_of_threshold.relu()


class Rows(NamedTuple):
    """A fold's training and validation rows, in one table."""

    inputs: Tensor
    now: Tensor  # the index
    trains: Tensor  # whether a row is one of the training rows
    validates: Tensor  # a row is both only in the split `kept_in`

    def with_value(self, values: Tensor) -> list[Tensor]:
        """List the training rows, and then the validation rows, in which `values` is finite."""
        known = values.isfinite()
        return [(known & role).nonzero()[:, 0] for role in (self.trains, self.validates)]


class Network(GruNetwork):
    """A full GRU with one output."""

    def __init__(self, settings: BoostedFullSettings, columns: int):
        super().__init__(settings, columns, leads=1)

    def forward(self, inputs: Tensor) -> Tensor:
        return super().forward(inputs)[:, 0]


class Lead(nn.Module):
    """The networks at one lead time. Member 0 has only a σ."""

    def __init__(self, settings: BoostedFullSettings, columns: int):
        super().__init__()
        network = partial(Network, settings, columns)
        self.changes = nn.ModuleList(network() for _ in range(settings.rounds))
        self.log_sigmas = nn.ModuleList(network() for _ in range(settings.rounds + 1))
        self.final_log_sigma = network()

    def log_sigma_of_blend(self, inputs: Tensor) -> Tensor:
        return in_chunks(self.final_log_sigma, inputs)

    def forward(self, inputs: Tensor, lead_before: Tensor) -> Tensor:
        changes = [in_chunks(network, inputs) for network in self.changes]
        log_sigmas = [in_chunks(network, inputs) for network in self.log_sigmas]
        return blend([lead_before, *changes], log_sigmas)


class BoostedFull(ChangeModel):
    settings: BoostedFullSettings
    last_sigma: nn.Module | None  # the σ network that was trained last

    def build(self) -> nn.Module:
        columns = len(self.feature_order)
        leads = nn.ModuleList(Lead(self.settings, columns) for _ in self.task.leads)
        return nn.ModuleDict({"scaler": Scaler(columns), "leads": leads})

    def learn(self, data: TrainingData) -> None:
        require_validation(data)
        self.learn_scaling(data)
        trains = self.tensor(data.times.isin(data.train)).bool()
        validates = self.tensor(data.times.isin(data.validation)).bool()
        now = self.tensor(self.now(data.series, data.times)[:, 0])
        rows = Rows(self.inputs(data.series, data.times), now, trains, validates)
        observed = self.changes(data.series, data.times)
        self.last_sigma = None
        forecast = observed.new_zeros(len(observed))  # persistence
        for lead, change in zip(self.network.leads, observed.T, strict=True):
            forecast = self._boost(lead, rows, change, lead_before=forecast)
            self._learn_final_sigma(lead.final_log_sigma, rows, change - forecast)

    def _boost(self, lead: Lead, rows: Rows, change: Tensor, lead_before: Tensor) -> Tensor:
        """Train the members of one lead time in turn, and return their blend."""
        forecasts = [lead_before]
        log_sigmas = [self._learn_sigma(lead.log_sigmas[0], rows, change - lead_before)]
        pool, held_pool = rows.with_value(change)
        for member, sigma in zip(lead.changes, lead.log_sigmas[1:], strict=True):
            error = change - forecasts[-1]
            hardness = difficulty(self.settings.criterion, error, log_sigmas[-1].exp())
            pool, worst = select(hardness, pool)
            held_pool, held_worst = select(hardness, held_pool)
            forecasts.append(self._learn_change(member, rows, change, worst, held_worst))
            log_sigmas.append(self._learn_sigma(sigma, rows, change - forecasts[-1]))
        return blend(forecasts, log_sigmas)

    def _learn_change(
        self, network: nn.Module, rows: Rows, change: Tensor, worst: Tensor, held_worst: Tensor
    ) -> Tensor:
        """Train a member on the worst rows, and return its forecast for all."""
        settings = self.settings
        inputs = rows.inputs
        weights = storm_weights(
            rows.now + self.unit * change, settings.storm_weight, self.task.index
        )
        weights = weights / weights[worst].mean()

        def loss(batch: Tensor) -> Tensor:
            chosen = worst[batch]  # each has a target
            error = network(pick(inputs, chosen)) - change[chosen]
            return (weights[chosen] * error**2).mean()

        def validate() -> Tensor:
            return squared_error(in_chunks(network, inputs[held_worst]), change[held_worst])

        losses = map(loss, batches(len(worst), settings.batch))
        optimiser = Adam(network.parameters(), settings.learning_rate, settings.weight_decay)
        steps = settings.steps
        if settings.epochs:
            steps = settings.epochs * math.ceil(len(worst) / settings.batch)
        train(network, losses, validate, optimiser, steps, MEMBER_CHECKS, name="a member")
        return in_chunks(network, inputs)

    def _learn_sigma(self, network: nn.Module, rows: Rows, error: Tensor) -> Tensor:
        """Train by ACCRUE on the errors of all training rows, and return log σ for all rows.

        The σ of one member is much like that of the next, so each starts from the last.
        """
        training, validation = rows.with_value(error)
        steps = self.settings.steps
        if self.last_sigma is not None:
            network.load_state_dict(self.last_sigma.state_dict())
            steps = self.settings.sigma_steps

        def loss(batch: Tensor) -> Tensor:
            chosen = training[batch]
            return accrue(error[chosen], network(pick(rows.inputs, chosen)).exp())

        def validate() -> Tensor:
            return accrue(error[validation], in_chunks(network, rows.inputs[validation]).exp())

        losses = map(loss, batches(len(training), self.settings.batch))
        optimiser = Adam(network.parameters(), SIGMA_LEARNING_RATE)
        train(network, losses, validate, optimiser, steps, SIGMA_CHECKS, name="a σ network")
        self.last_sigma = network
        return in_chunks(network, rows.inputs)

    def _learn_final_sigma(self, network: Network, rows: Rows, error: Tensor) -> None:
        """Fit one more ACCRUE model for the blend's σ, which Eq. 1 does not give."""
        log_sigma = self._learn_sigma(network, rows, error)
        network.output.bias.data += log_widening(error[rows.validates], log_sigma[rows.validates])

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        inputs = self.inputs(series, times)
        now = self.now(series, times)
        return forecast_in_turn(self.network.leads, inputs, now, self.unit, self.task.device)
