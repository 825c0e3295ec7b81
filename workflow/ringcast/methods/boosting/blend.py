"""What both forms of boosting share: how Hu et al. (2023) choose rows and blend members."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import torch
from torch import Tensor

from ringcast.methods.boosting.network import normal_forecast
from ringcast.models.base import Forecast


def blend(changes: list[Tensor], log_sigmas: list[Tensor]) -> Tensor:
    """Average the members' forecasts with weights in proportion to 1/σ² (Eq. 1)."""
    log_precisions = -2 * torch.stack(log_sigmas)
    weights = log_precisions.softmax(dim=0)
    return (weights * torch.stack(changes)).sum(dim=0)


def difficulty(criterion: str, error: Tensor, sigma: Tensor) -> Tensor:
    """Rate how hard each row is for a model, by one of the three criteria of section 2.2.3."""
    criteria = {"error": error.abs(), "sigma": sigma, "z_score": error.abs() / sigma}
    return criteria[criterion]


def select(difficulty: Tensor, pool: Tensor) -> tuple[Tensor, Tensor]:
    """Return the pool without its easiest tenth, and the hardest half of the pool."""
    ranked = pool[difficulty[pool].argsort(stable=True)]
    return ranked[len(pool) // 10 :], ranked[len(pool) // 2 :]


def forecast_in_turn(
    leads: Iterable[Any], inputs: Any, now: np.ndarray, unit: float, device: str
) -> Forecast:
    """Forecast each lead time with the blend before it as member 0, starting from persistence."""
    change = torch.zeros(len(now), device=device)
    changes = []
    log_sigmas = []
    for lead in leads:
        change = lead(inputs, lead_before=change)
        changes.append(change)
        log_sigmas.append(lead.log_sigma_of_blend(inputs))
    return normal_forecast(now, torch.stack(changes, dim=1), torch.stack(log_sigmas, dim=1), unit)
