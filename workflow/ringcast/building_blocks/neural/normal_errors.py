"""Intervals for the networks that forecast a change and the log σ of its error."""

import numpy as np
from torch import Tensor

from ringcast.building_blocks.interface import Forecast
from ringcast.building_blocks.neural.change_model import UNIT_NT

COVERAGE = 0.9  # from q05 to q95
Z_95 = 1.6448536  # a normal's 95th percentile, in σ


def log_widening(errors: Tensor, log_sigma: Tensor) -> Tensor:
    """What to add to log σ so that 90% of these errors, with their heavy tails, are covered."""
    z_scores = errors.abs() / log_sigma.exp()
    return (z_scores.nanquantile(COVERAGE, dim=0) / Z_95).log()


def normal_forecast(now: np.ndarray, change: Tensor, log_sigma: Tensor) -> Forecast:
    """The forecast and its 90% interval in nT, from the present index and the networks' outputs."""
    forecast = now + UNIT_NT * change.cpu().numpy()
    half_width = Z_95 * UNIT_NT * log_sigma.exp().cpu().numpy()
    return {"forecast": forecast, "q05": forecast - half_width, "q95": forecast + half_width}
