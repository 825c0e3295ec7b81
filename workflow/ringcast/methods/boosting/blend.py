"""What both forms of boosting share: how Hu et al. (2023) choose rows and blend members."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import torch
from torch import Tensor

from ringcast.methods.boosting.network import normal_forecast
from ringcast.models.base import Forecast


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


def forecast_in_turn(leads: Iterable[Any], inputs: Any, now: np.ndarray, device: str) -> Forecast:
    """Each lead's blend is member 0 of the next. That of the first is persistence: no change."""
    change = torch.zeros(len(now), device=device)
    changes = []
    log_sigmas = []
    for lead in leads:
        change = lead(inputs, lead_before=change)
        changes.append(change)
        log_sigmas.append(lead.log_sigma_of_blend(inputs))
    return normal_forecast(now, torch.stack(changes, dim=1), torch.stack(log_sigmas, dim=1))
