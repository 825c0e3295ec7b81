"""How Hu et al. (2023) choose rows and blend members, and the members of models/boosted.py."""

from typing import NamedTuple

import torch
from torch import Tensor, nn

HEAD_UNITS = 16


class GruOutputs(NamedTuple):
    """What the trained GRUs make of each row's inputs."""

    state: Tensor  # [row, unit]
    change: Tensor  # [row, lead]
    log_sigma: Tensor  # [row, lead]


def blend(changes: list[Tensor], log_sigmas: list[Tensor]) -> Tensor:
    """Eq. 1: weights in proportion to 1/σ²."""
    log_precisions = -2 * torch.stack(log_sigmas)
    weights = log_precisions.softmax(dim=0)
    return (weights * torch.stack(changes)).sum(dim=0)


def badness(criterion: str, error: Tensor, sigma: Tensor) -> Tensor:
    """How badly a model does on each row, by one of the three criteria of section 2.2.3."""
    criteria = {"error": error.abs(), "sigma": sigma, "z_score": error.abs() / sigma}
    return criteria[criterion]


def select(badness: Tensor, pool: Tensor) -> tuple[Tensor, Tensor]:
    """The pool without its best tenth, and the worst half of the pool."""
    ranked = pool[badness[pool].argsort(stable=True)]
    return ranked[len(pool) // 10 :], ranked[len(pool) // 2 :]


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
    """One lead's members. Member 0 is the forecast of the lead before, so it has only a σ."""

    members: Tensor  # how many of them are blended

    def __init__(self, number: int, width: int, rounds: int):
        super().__init__()
        self.number = number
        self.changes = nn.ModuleList(Head(width) for _ in range(rounds))
        self.sigmas = nn.ModuleList(Head(width) for _ in range(rounds + 1))
        self.final_sigma = Head(width)
        self.register_buffer("members", torch.tensor(rounds + 1))

    def change(self, member: int, gru: GruOutputs, lead_before: Tensor) -> Tensor:
        """One member's forecast."""
        if member == 0:
            return lead_before
        return self.changes[member - 1](gru.state, gru.change[:, self.number])

    def log_sigma(self, head: nn.Module, gru: GruOutputs) -> Tensor:
        """What one of the σ heads gives."""
        return head(gru.state, gru.log_sigma[:, self.number])

    @torch.no_grad()
    def forward(self, gru: GruOutputs, lead_before: Tensor, members: int | None = None) -> Tensor:
        """The blend of the first members: by default, as many as validation chose."""
        used = range(members or int(self.members))
        changes = [self.change(member, gru, lead_before) for member in used]
        log_sigmas = [self.log_sigma(self.sigmas[member], gru) for member in used]
        return blend(changes, log_sigmas)
