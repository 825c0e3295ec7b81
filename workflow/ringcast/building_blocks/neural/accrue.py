"""The ACCRUE score of Camporeale and Carè (2021), which teaches a network the σ of its errors."""

import math

import torch
from torch import Tensor

ROOT_PI = math.sqrt(math.pi)
ROOT_TWO = math.sqrt(2)
BEST_CRPS_PER_ERROR = 0.595  # the CRPS of an error of 1, at the σ that suits it best


def crps(error: Tensor, sigma: Tensor) -> Tensor:
    """The mean continuous ranked probability score of normal forecasts."""
    x = error / (ROOT_TWO * sigma)
    erf_term = ROOT_TWO * x * x.erf()
    bell_term = ROOT_TWO / ROOT_PI * (-(x**2)).exp()
    return (sigma * (erf_term + bell_term - 1 / ROOT_PI)).mean()


def reliability(error: Tensor, sigma: Tensor) -> Tensor:
    """RS: how far the standardised errors are from a normal distribution."""
    x = (error / (ROOT_TWO * sigma)).sort().values
    rows = len(error)
    rank = torch.arange(1, rows + 1, device=x.device)
    erf_term = x * (x.erf() + 1) / rows
    rank_term = x * (2 * rank - 1) / rows**2
    bell_term = (-(x**2)).exp() / (ROOT_PI * rows)
    return (erf_term - rank_term + bell_term).sum()


def _best_reliability(rows: int, device: torch.device) -> Tensor:
    """RS of errors that lie exactly on a normal's quantiles."""
    rank = torch.arange(1, rows + 1, device=device)
    x = ((2 * rank - 1) / rows - 1).erfinv()
    return (-(x**2)).exp().sum() / (ROOT_PI * rows)


def accrue(error: Tensor, sigma: Tensor) -> Tensor:
    """β CRPS + (1 − β) RS, over the rows whose error is known."""
    known = error.isfinite()
    error = error[known]
    sigma = sigma[known]
    best_crps = BEST_CRPS_PER_ERROR * error.abs().mean()
    best_reliability = _best_reliability(len(error), error.device)
    beta = best_reliability / (best_reliability + best_crps)
    return beta * crps(error, sigma) + (1 - beta) * reliability(error, sigma)
