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

from ringcast.building_blocks.neural.accrue import accrue
from ringcast.building_blocks.neural.blended import GruOutputs, Lead, badness, select
from ringcast.building_blocks.neural.loop import batches, in_pieces, squared_error, train
from ringcast.building_blocks.neural.network_model import NetworkModel
from ringcast.building_blocks.neural.normal_errors import log_widening, normal_forecast
from ringcast.building_blocks.neural.optimisers import Adam
from ringcast.folds.purge import TrainingData
from ringcast.models.base import Forecast
from ringcast.settings.boosted import Settings

log = logging.getLogger(__name__)
LEARNING_RATE = 0.02
WEIGHT_DECAY = 0.01


class Examples(NamedTuple):
    """The training or the validation rows, at one lead."""

    gru: GruOutputs
    change: Tensor  # as observed
    lead_before: Tensor  # the blend's forecast at the lead before


class Boosted(NetworkModel):
    """Its network is a list with a `Lead` for each lead."""

    settings: Settings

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
        lead_before = _persistence(gru)
        held_lead_before = _persistence(held_gru)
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
            pool, worst = select(self._badness(lead, member, training), pool)
            gru_change = gru.change[worst, lead.number]
            self._fit(head, gru.state[worst], gru_change, training.change[worst], squared_error)
            error = training.change - lead.change(member, gru, training.lead_before).detach()
            self._fit_sigma(lead, lead.sigmas[member], gru, error)

    @torch.no_grad()
    def _badness(self, lead: Lead, members: int, rows: Examples) -> Tensor:
        """How badly the blend of the first members does on each row."""
        error = rows.change - lead(rows.gru, rows.lead_before, members)
        log_sigmas = torch.stack([lead.log_sigma(head, rows.gru) for head in lead.sigmas[:members]])
        mean_precision = (-2 * log_sigmas).exp().mean(dim=0)
        sigma = mean_precision.rsqrt()
        return badness(self.settings.criterion, error, sigma)

    def _choose_members(self, lead: Lead, validation: Examples) -> None:
        """Blend as many of the first members as does best on the validation rows."""
        sizes = range(1, len(lead.sigmas) + 1)
        blends = [lead(validation.gru, validation.lead_before, size) for size in sizes]
        errors = torch.stack([squared_error(blend, validation.change) for blend in blends])
        best = sizes[int(errors.argmin())]
        lead.members.fill_(best)
        ahead = self.task.leads[lead.number]
        log.info("Lead %s: %d members, by validation MSE %s", ahead, best, errors)

    def _fit_final_sigma(self, lead: Lead, training: Examples, validation: Examples) -> None:
        """Eq. 1 gives no σ for the blend, so one more ACCRUE model does."""
        error = training.change - lead(training.gru, training.lead_before)
        self._fit_sigma(lead, lead.final_sigma, training.gru, error)
        held_error = validation.change - lead(validation.gru, validation.lead_before)
        held_log_sigma = lead.log_sigma(lead.final_sigma, validation.gru).detach()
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
            return loss(head(state[rows], gru_output[rows]), target[rows])

        losses = map(batch_loss, batches(len(state), self.settings.batch))
        optimiser = Adam(head.parameters(), LEARNING_RATE, WEIGHT_DECAY)
        train(head, losses, None, optimiser, self.settings.steps, checks=1, name="a member")

    @torch.no_grad()
    def _gru_outputs(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> GruOutputs:
        inputs = self.base.inputs(series, times)
        networks = self.base.network
        change_state = in_pieces(networks.change.state, inputs)
        sigma_state = in_pieces(networks.log_sigma.state, inputs)
        return GruOutputs(
            state=torch.cat([change_state, sigma_state], dim=1),
            change=networks.change.output(change_state),
            log_sigma=networks.log_sigma.output(sigma_state),
        )

    @torch.no_grad()
    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        gru = self._gru_outputs(series, times)
        change = _persistence(gru)
        changes = []
        for lead in self.network:
            change = lead(gru, lead_before=change)
            changes.append(change)
        log_sigmas = [lead.log_sigma(lead.final_sigma, gru) for lead in self.network]
        now = self.base.now(series, times)
        return normal_forecast(now, torch.stack(changes, dim=1), torch.stack(log_sigmas, dim=1))


def _persistence(gru: GruOutputs) -> Tensor:
    """No change, which is member 0 of the first lead."""
    return torch.zeros_like(gru.change[:, 0])


def _accrue_loss(log_sigma: Tensor, error: Tensor) -> Tensor:
    return accrue(error, log_sigma.exp())
