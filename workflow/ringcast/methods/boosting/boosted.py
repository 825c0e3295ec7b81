"""A quick form of multi-fidelity boosting. The method of Hu et al. (2023) is boosted_full.py.

Each member learns the rows that the blend so far gets worst, and members are blended by the
inverse of their variances. A member is the fold's trained GRU with output layers of its own.
"""

import logging
from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd
import torch
from torch import Tensor, nn

from ringcast.folds.purge import TrainingData
from ringcast.methods.boosting.blend import blend, difficulty, forecast_in_turn, select
from ringcast.methods.boosting.network import accrue, log_widening
from ringcast.methods.boosting.settings import BoostedSettings
from ringcast.models.base import Forecast
from ringcast.models.neural.loop import batches, in_chunks, pick, squared_error, train
from ringcast.models.neural.network_model import NetworkModel
from ringcast.models.neural.optimisers import Adam

HEAD_UNITS = 16

log = logging.getLogger(__name__)
LEARNING_RATE = 0.02
WEIGHT_DECAY = 0.01


class GruOutputs(NamedTuple):
    state: Tensor  # [row, unit]
    change: Tensor  # [row, lead]
    log_sigma: Tensor  # [row, lead]


class Head(nn.Module):
    """Output layers that start out as the GRU's own, by adding nothing to it."""

    def __init__(self, width: int):
        super().__init__()
        self.hidden = nn.Linear(width, HEAD_UNITS)
        self.output = nn.Linear(HEAD_UNITS, 1)
        nn.init.zeros_(self.output.weight)
        nn.init.zeros_(self.output.bias)

    def forward(self, state: Tensor, gru_output: Tensor) -> Tensor:
        correction = self.output(self.hidden(state).tanh())
        return gru_output + correction[:, 0]


class Lead(nn.Module):
    """The members at one lead time. Member 0 is the previous lead time's forecast, with a σ."""

    members: Tensor  # how many of them are blended

    def __init__(self, number: int, width: int, rounds: int):
        super().__init__()
        self.number = number
        self.changes = nn.ModuleList(Head(width) for _ in range(rounds))
        self.sigmas = nn.ModuleList(Head(width) for _ in range(rounds + 1))
        self.final_sigma = Head(width)
        self.register_buffer("members", torch.tensor(rounds + 1))

    def change(self, member: int, gru: GruOutputs, lead_before: Tensor) -> Tensor:
        if member == 0:
            return lead_before
        return self.changes[member - 1](gru.state, gru.change[:, self.number])

    def log_sigma(self, head: nn.Module, gru: GruOutputs) -> Tensor:
        return head(gru.state, gru.log_sigma[:, self.number])

    def log_sigma_of_blend(self, gru: GruOutputs) -> Tensor:
        return self.log_sigma(self.final_sigma, gru)

    @torch.no_grad()
    def forward(self, gru: GruOutputs, lead_before: Tensor, members: int | None = None) -> Tensor:
        """The blend of the first members: by default, as many as validation chose."""
        used = range(members or int(self.members))
        changes = [self.change(member, gru, lead_before) for member in used]
        log_sigmas = [self.log_sigma(self.sigmas[member], gru) for member in used]
        return blend(changes, log_sigmas)


class Examples(NamedTuple):
    """The training or the validation rows, at one lead time."""

    gru: GruOutputs
    change: Tensor  # as observed
    lead_before: Tensor  # the blend's forecast at the previous lead time


class Boosted(NetworkModel):
    """Boosted output layers on a trained GRU. The network has a `Lead` for each lead time."""

    settings: BoostedSettings

    @property
    def base(self) -> Any:
        """The trained model of gru.py."""
        return self.parts[self.settings.base]

    def build(self) -> nn.Module:
        width = 2 * self.base.settings.units  # the states of the change's GRU and of σ's
        numbers = range(len(self.task.leads))
        return nn.ModuleList(Lead(number, width, self.settings.rounds) for number in numbers)

    def learn(self, data: TrainingData) -> None:
        gru = self._gru_outputs(data.series, data.train)
        held_gru = self._gru_outputs(data.series, data.validation)
        changes = self.base.changes(data.series, data.train)
        held_changes = self.base.changes(data.series, data.validation)
        lead_before = changes.new_zeros(len(changes))  # persistence
        held_lead_before = changes.new_zeros(len(held_changes))
        for lead in self.network:
            training = Examples(gru, changes[:, lead.number], lead_before)
            validation = Examples(held_gru, held_changes[:, lead.number], held_lead_before)
            self._grow(lead, training)
            self._choose_members(lead, validation)
            self._fit_final_sigma(lead, training, validation)
            lead_before = lead(gru, lead_before)
            held_lead_before = lead(held_gru, held_lead_before)

    def _grow(self, lead: Lead, training: Examples) -> None:
        """Train the members in turn, each on the worst half of a shrinking pool of rows."""
        gru = training.gru
        pool = training.change.isfinite().nonzero()[:, 0]
        self._fit_sigma(lead, lead.sigmas[0], gru, training.change - training.lead_before)
        for member, head in enumerate(lead.changes, start=1):
            pool, worst = select(self._difficulty(lead, member, training), pool)
            gru_change = gru.change[worst, lead.number]
            self._fit(head, gru.state[worst], gru_change, training.change[worst], squared_error)
            error = training.change - lead.change(member, gru, training.lead_before).detach()
            self._fit_sigma(lead, lead.sigmas[member], gru, error)

    @torch.no_grad()
    def _difficulty(self, lead: Lead, members: int, rows: Examples) -> Tensor:
        """Rate how hard each row is for the blend of the first `members`."""
        error = rows.change - lead(rows.gru, rows.lead_before, members)
        log_sigmas = torch.stack([lead.log_sigma(head, rows.gru) for head in lead.sigmas[:members]])
        mean_precision = (-2 * log_sigmas).exp().mean(dim=0)
        sigma = mean_precision.rsqrt()
        return difficulty(self.settings.criterion, error, sigma)

    def _choose_members(self, lead: Lead, validation: Examples) -> None:
        """Blend as many of the first members as does best on the validation rows."""
        sizes = range(1, len(lead.sigmas) + 1)
        blends = [lead(validation.gru, validation.lead_before, size) for size in sizes]
        errors = torch.stack([squared_error(blend, validation.change) for blend in blends])
        best = sizes[int(errors.argmin())]
        lead.members.fill_(best)
        ahead = self.task.leads[lead.number]
        log.info("Lead time %s: %d members, by validation MSE %s", ahead, best, errors)

    def _fit_final_sigma(self, lead: Lead, training: Examples, validation: Examples) -> None:
        """Fit one more ACCRUE model for the blend's σ, which Eq. 1 does not give."""
        error = training.change - lead(training.gru, training.lead_before)
        self._fit_sigma(lead, lead.final_sigma, training.gru, error)
        held_error = validation.change - lead(validation.gru, validation.lead_before)
        held_log_sigma = lead.log_sigma_of_blend(validation.gru).detach()
        lead.final_sigma.output.bias.data += log_widening(held_error, held_log_sigma)

    def _fit_sigma(self, lead: Lead, head: nn.Module, gru: GruOutputs, error: Tensor) -> None:
        self._fit(head, gru.state, gru.log_sigma[:, lead.number], error, _accrue_loss)

    def _fit(
        self,
        head: nn.Module,
        state: Tensor,
        gru_output: Tensor,
        target: Tensor,
        loss: Callable[[Tensor, Tensor], Tensor],
    ) -> None:
        def batch_loss(rows: Tensor) -> Tensor:
            return loss(head(pick(state, rows), gru_output[rows]), target[rows])

        losses = map(batch_loss, batches(len(state), self.settings.batch))
        optimiser = Adam(head.parameters(), LEARNING_RATE, WEIGHT_DECAY)
        train(head, losses, None, optimiser, self.settings.steps, checks=1, name="a member")

    @torch.no_grad()
    def _gru_outputs(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> GruOutputs:
        inputs = self.base.inputs(series, times)
        networks = self.base.network
        change_state = in_chunks(networks.change.state, inputs)
        sigma_state = in_chunks(networks.log_sigma.state, inputs)
        return GruOutputs(
            state=torch.cat([change_state, sigma_state], dim=1),
            change=networks.change.output(change_state),
            log_sigma=networks.log_sigma.output(sigma_state),
        )

    @torch.no_grad()
    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        gru = self._gru_outputs(series, times)
        now = self.base.now(series, times)
        return forecast_in_turn(self.network, gru, now, self.base.unit, self.task.device)


def _accrue_loss(log_sigma: Tensor, error: Tensor) -> Tensor:
    return accrue(error, log_sigma.exp())
