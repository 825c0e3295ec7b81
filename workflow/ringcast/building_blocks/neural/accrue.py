"""The ACCRUE score of Camporeale and Carè (2021), which teaches a network the σ of its errors."""

import math

import torch
from torch import Tensor

ROOT_PI, ROOT_TWO = math.sqrt(math.pi), math.sqrt(2)
Z_95 = 1.6448536  # a normal's 95th percentile, in σ


def crps(error: Tensor, sigma: Tensor) -> Tensor:
    """The mean continuous ranked probability score of normal forecasts."""
    x = error / (ROOT_TWO * sigma)
    return (
        sigma * (ROOT_TWO * x * x.erf() + ROOT_TWO / ROOT_PI * (-(x**2)).exp() - 1 / ROOT_PI)
    ).mean()


def reliability(error: Tensor, sigma: Tensor) -> Tensor:
    """RS: how far the standardised errors are from a normal distribution."""
    x, n = (error / (ROOT_TWO * sigma)).sort().values, len(error)
    rank = torch.arange(1, n + 1, device=x.device)
    return (
        x * (x.erf() + 1) / n - x * (2 * rank - 1) / n**2 + (-(x**2)).exp() / (ROOT_PI * n)
    ).sum()


def accrue(error: Tensor, sigma: Tensor) -> Tensor:
    """β CRPS + (1 − β) RS, over the rows whose error is known."""
    known = error.isfinite()
    error, sigma, n = error[known], sigma[known], int(known.sum())
    rank = torch.arange(1, n + 1, device=error.device)
    best_crps = 0.595 * error.abs().mean()
    best_reliability = (-(((2 * rank - 1) / n - 1).erfinv() ** 2)).exp().sum() / (ROOT_PI * n)
    beta = best_reliability / (best_reliability + best_crps)
    return beta * crps(error, sigma) + (1 - beta) * reliability(error, sigma)
