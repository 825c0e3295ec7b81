"""The network of Hu et al. (2023, Figure 3), which forecasts either the index or its σ.

The ACCRUE score of Camporeale and Carè (2021) teaches it the σ, from which the intervals follow.
"""

import math

import numpy as np
import torch
from torch import Tensor, nn

from ringcast.methods.boosting.settings import GruSettings
from ringcast.methods.shared.quick_cells import Gru
from ringcast.models.base import Forecast

ROOT_PI = math.sqrt(math.pi)
ROOT_TWO = math.sqrt(2)
BEST_CRPS_PER_ERROR = 0.595  # the CRPS of an error of 1, at the σ that suits it best

COVERAGE = 0.9  # from q05 to q95
Z_95 = 1.6448536  # a normal's 95th percentile, in σ


class GruNetwork(nn.Module):
    """A GRU from [row, step of the window, column] to a number for each lead time."""

    def __init__(self, settings: GruSettings, columns: int, leads: int):
        super().__init__()
        self.gru = Gru(columns, settings.units, settings.layers, batch_first=True)
        self.output = nn.Linear(settings.units, leads)

    def state(self, inputs: Tensor) -> Tensor:
        """The top layer's state at the end of the window."""
        _, last_by_layer = self.gru(inputs)
        return last_by_layer[-1]

    def forward(self, inputs: Tensor) -> Tensor:
        return self.output(self.state(inputs))


def crps(error: Tensor, sigma: Tensor) -> Tensor:
    """The mean continuous ranked probability score of normal forecasts."""
    x = error / (ROOT_TWO * sigma)
    erf_term = ROOT_TWO * x * x.erf()
    bell_term = ROOT_TWO / ROOT_PI * (-(x**2)).exp()
    return (sigma * (erf_term + bell_term - 1 / ROOT_PI)).mean()


def reliability(error: Tensor, sigma: Tensor) -> Tensor:
    """The reliability score RS: how far the standardised errors are from a normal distribution."""
    x = (error / (ROOT_TWO * sigma)).sort().values
    rows = len(error)
    rank = torch.arange(1, rows + 1, device=x.device)
    erf_term = x * (x.erf() + 1) / rows
    rank_term = x * (2 * rank - 1) / rows**2
    bell_term = (-(x**2)).exp() / (ROOT_PI * rows)
    return (erf_term - rank_term + bell_term).sum()


def _best_reliability(rows: int, device: torch.device) -> Tensor:
    """The RS of errors that lie exactly on a normal's quantiles."""
    rank = torch.arange(1, rows + 1, device=device)
    x = ((2 * rank - 1) / rows - 1).erfinv()
    return (-(x**2)).exp().sum() / (ROOT_PI * rows)


def accrue(error: Tensor, sigma: Tensor) -> Tensor:
    """The ACCRUE score β CRPS + (1 − β) RS, over the rows whose error is known."""
    known = error.isfinite()
    error = error[known]
    sigma = sigma[known]
    best_crps = BEST_CRPS_PER_ERROR * error.abs().mean()
    best_reliability = _best_reliability(len(error), error.device)
    beta = best_reliability / (best_reliability + best_crps)
    return beta * crps(error, sigma) + (1 - beta) * reliability(error, sigma)


def log_widening(errors: Tensor, log_sigma: Tensor) -> Tensor:
    """The offset to log σ at which the interval covers 90% of these heavy-tailed errors."""
    z_scores = errors.abs() / log_sigma.exp()
    return (z_scores.nanquantile(COVERAGE, dim=0) / Z_95).log()


def normal_forecast(now: np.ndarray, change: Tensor, log_sigma: Tensor, unit: float) -> Forecast:
    """The forecast and its 90% interval, from the present index and the networks' outputs."""
    forecast = now + unit * change.cpu().numpy()
    half_width = Z_95 * unit * log_sigma.exp().cpu().numpy()
    return {"forecast": forecast, "q05": forecast - half_width, "q95": forecast + half_width}
