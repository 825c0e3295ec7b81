"""Multi-fidelity boosting (Hu et al. 2023): each member learns the rows that the blend so far
gets worst, and members are blended by the inverse of their variances.

Every member is the fold's trained GRU with output layers of its own. Sharing the recurrent
layers is what makes some seventy networks a fold affordable.
"""

import logging
from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd
import torch
from torch import Tensor, nn

from ringcast.building_blocks.neural.accrue import accrue
from ringcast.building_blocks.neural.loop import batches, in_pieces, squared_error, train
from ringcast.building_blocks.neural.network_model import NetworkModel
from ringcast.building_blocks.neural.optimisers import Adam
from ringcast.folds.purge import TrainingData
from ringcast.models.base import Forecast
from ringcast.models.gru import log_widening, normal_forecast
from ringcast.settings.boosted import Settings

log = logging.getLogger(__name__)
LEARNING_RATE = 0.02
WEIGHT_DECAY = 0.01


class Rows(NamedTuple):
    state: Tensor  # what the GRUs make of each row's inputs
    change: Tensor  # their forecast and its log σ, each as [row, lead]
    log_sigma: Tensor


def blend(changes: list[Tensor], log_sigmas: list[Tensor]) -> Tensor:
    """Eq. 1: weights in proportion to 1/σ²."""
    weights = (-2 * torch.stack(log_sigmas)).softmax(dim=0)
    return (weights * torch.stack(changes)).sum(dim=0)


def select(badness: Tensor, pool: Tensor) -> tuple[Tensor, Tensor]:
    """The pool without its best tenth, and the worst half of the pool."""
    ranked = pool[badness[pool].argsort(stable=True)]
    return ranked[len(pool) // 10 :], ranked[len(pool) // 2 :]


class Head(nn.Module):
    """Output layers that start out as the GRU's own, by adding nothing to it."""

    def __init__(self, width: int):
        super().__init__()
        self.hidden, self.output = nn.Linear(width, 16), nn.Linear(16, 1)
        nn.init.zeros_(self.output.weight)
        nn.init.zeros_(self.output.bias)

    def forward(self, state: Tensor, start: Tensor) -> Tensor:
        return start + self.output(self.hidden(state).tanh())[:, 0]


class Lead(nn.Module):
    """One lead's members. Member 0 is the forecast of the lead before, so it has only a σ."""

    members: Tensor

    def __init__(self, number: int, width: int, rounds: int):
        super().__init__()
        self.number = number
        self.changes = nn.ModuleList(Head(width) for _ in range(rounds))
        self.sigmas = nn.ModuleList(Head(width) for _ in range(rounds + 1))
        self.final_sigma = Head(width)
        self.register_buffer("members", torch.tensor(rounds + 1))

    def member(self, n: int, rows: Rows, before: Tensor) -> Tensor:
        return self.changes[n - 1](rows.state, rows.change[:, self.number]) if n else before

    def log_sigma(self, head: nn.Module, rows: Rows) -> Tensor:
        return head(rows.state, rows.log_sigma[:, self.number])

    @torch.no_grad()
    def forward(self, rows: Rows, before: Tensor, members: int | None = None) -> Tensor:
        used = range(members or int(self.members))
        return blend(
            [self.member(n, rows, before) for n in used],
            [self.log_sigma(self.sigmas[n], rows) for n in used],
        )


class Boosted(NetworkModel):
    settings: Settings

    @property
    def base(self) -> Any:
        return self.parts[self.settings.base]

    def build(self) -> nn.Module:
        width = 2 * self.base.settings.units
        return nn.ModuleList(
            Lead(n, width, self.settings.rounds) for n in range(len(self.task.leads))
        )

    def learn(self, data: TrainingData) -> None:
        rows, held = (self._rows(data.series, times) for times in (data.train, data.validation))
        y, held_y = (
            self.base.changes(data.series, times) for times in (data.train, data.validation)
        )
        before, held_before = (
            torch.zeros_like(y[:, 0]),
            torch.zeros_like(held_y[:, 0]),
        )  # persistence
        for n, lead in enumerate(self.network):
            self._grow(lead, rows, y[:, n], before)
            sizes = range(1, self.settings.rounds + 2)
            errors = torch.stack(
                [squared_error(lead(held, held_before, size), held_y[:, n]) for size in sizes]
            )
            lead.members.fill_(sizes[int(errors.argmin())])
            log.info(
                "Lead %s: %d members, by validation MSE %s",
                self.task.leads[n],
                lead.members,
                errors,
            )
            before, held_before = lead(rows, before), lead(held, held_before)
            # Eq. 1 gives no σ for the blend, so one more ACCRUE model does.
            self._fit(
                lead.final_sigma, rows.state, rows.log_sigma[:, n], y[:, n] - before, _accrue_loss
            )
            held_log_sigma = lead.log_sigma(lead.final_sigma, held).detach()
            lead.final_sigma.output.bias.data += log_widening(
                held_y[:, n] - held_before, held_log_sigma
            )

    def _grow(self, lead: Lead, rows: Rows, y: Tensor, before: Tensor) -> None:
        pool, n = y.isfinite().nonzero()[:, 0], lead.number
        for member in range(self.settings.rounds + 1):
            if member:
                pool, worst = select(self._badness(lead, member, rows, y, before), pool)
                self._fit(
                    lead.changes[member - 1],
                    rows.state[worst],
                    rows.change[worst, n],
                    y[worst],
                    squared_error,
                )
            error = y - lead.member(member, rows, before).detach()
            self._fit(lead.sigmas[member], rows.state, rows.log_sigma[:, n], error, _accrue_loss)

    @torch.no_grad()
    def _badness(self, lead: Lead, members: int, rows: Rows, y: Tensor, before: Tensor) -> Tensor:
        """How badly the blend of the first members does on each row."""
        error = (y - lead(rows, before, members)).abs()
        log_sigmas = torch.stack([lead.log_sigma(head, rows) for head in lead.sigmas[:members]])
        sigma = (-2 * log_sigmas).exp().mean(dim=0).rsqrt()
        return {"error": error, "sigma": sigma, "z_score": error / sigma}[self.settings.criterion]

    def _fit(
        self,
        head: nn.Module,
        state: Tensor,
        start: Tensor,
        target: Tensor,
        loss: Callable[[Tensor, Tensor], Tensor],
    ) -> None:
        losses = (
            loss(head(state[rows], start[rows]), target[rows])
            for rows in batches(len(state), self.settings.batch)
        )
        optimiser = Adam(head.parameters(), LEARNING_RATE, WEIGHT_DECAY)
        train(head, losses, None, optimiser, self.settings.steps, checks=1, name="a member")

    @torch.no_grad()
    def _rows(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Rows:
        x, networks = (
            self.base.inputs(series, times),
            (self.base.network.change, self.base.network.log_sigma),
        )
        states = [in_pieces(network.state, x) for network in networks]
        outputs = [network.output(state) for network, state in zip(networks, states, strict=True)]
        return Rows(torch.cat(states, dim=1), *outputs)

    @torch.no_grad()
    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        rows = self._rows(series, times)
        changes = [torch.zeros_like(rows.change[:, 0])]
        for lead in self.network:
            changes.append(lead(rows, changes[-1]))
        log_sigmas = [lead.log_sigma(lead.final_sigma, rows) for lead in self.network]
        return normal_forecast(
            self.base.now(series, times), torch.stack(changes[1:], 1), torch.stack(log_sigmas, 1)
        )


def _accrue_loss(log_sigma: Tensor, error: Tensor) -> Tensor:
    return accrue(error, log_sigma.exp())
