"""Learners that each train on a bootstrap sample, and the mixture of their normals (Xu et al.)."""

import logging
from abc import ABC, abstractmethod
from itertools import compress

import numpy as np
import pandas as pd
import torch
from scipy.optimize.elementwise import find_root
from scipy.special import ndtr, ndtri
from torch import Tensor, nn

from ringcast.folds.purge import TrainingData
from ringcast.methods.shared.change_model import ChangeModel
from ringcast.models.base import Forecast
from ringcast.models.divergence import Diverged
from ringcast.models.neural.loop import batches, in_chunks, pick, squared_error, train
from ringcast.models.neural.network_model import Scaler, start
from ringcast.models.neural.optimisers import Optimiser

log = logging.getLogger(__name__)
WORST_RMSE_RATIO = 1.25  # to the out-of-bag RMSE of the family's best learner
SAMPLE_ROWS = 4096  # enough to prepare a learner, or to check it as it trains
CHECKS = 6
SMALLEST_CHANGE = 0.1  # in `ChangeModel.unit`; at a lead time of 0 there is none

TOLERANCE = 1e-4  # of a quantile
LEVELS = {"forecast": 0.5, "q05": 0.05, "q95": 0.95}


class Learner(nn.Module, ABC):
    """A network from [row, step of the window, column] to the index's change at each lead time."""

    label: str
    lead_weights: Tensor | int = 1  # of the errors at each lead time, in training

    def prepare(self, inputs: Tensor, bag_size: int) -> None:
        """See some rows of the bootstrap sample before training."""

    def loss(self, inputs: Tensor, changes: Tensor) -> Tensor:
        return self.weighted_error(self(inputs), changes)

    def weighted_error(self, forecast: Tensor, changes: Tensor) -> Tensor:
        """The mean squared error, weighted by lead time."""
        return squared_error(forecast * self.lead_weights, changes * self.lead_weights)

    @abstractmethod
    def optimiser(self) -> Optimiser:
        """Make a new optimiser of the learner's weights."""


def converged(out_of_bag_rmse: Tensor) -> Tensor:
    """Select learners by their RMSE, [learner, lead]. A failed one would widen every interval."""
    rmse = out_of_bag_rmse.mean(dim=1).nan_to_num(nan=torch.inf, posinf=torch.inf)
    return rmse.isfinite() & (rmse <= WORST_RMSE_RATIO * rmse.min())


class Family(ChangeModel):
    """A mixture of normals: each learner's forecast is a mean, and its out-of-bag RMSE the σ."""

    seed_offset: int  # so that families draw different samples

    @abstractmethod
    def learner(self, number: int) -> Learner:
        """The untrained learner with this number, counted from 0."""

    def graded(self, number: int, low: float, high: float) -> float:
        """Give a learner its value of a setting that grows geometrically from low to high."""
        return float(np.geomspace(low, high, self.settings.learners)[number])

    def build(self) -> nn.Module:
        count = self.settings.learners
        learners = nn.ModuleList(self.learner(number) for number in range(count))
        network = nn.ModuleDict({"scaler": Scaler(len(self.feature_order)), "learners": learners})
        network.register_buffer("rmse", torch.zeros(count, len(self.task.leads)))
        return network

    def learn(self, data: TrainingData) -> None:
        self.learn_scaling(data)
        inputs = self.inputs(data.series, data.times)
        changes = self.changes(data.series, data.times)
        for number, learner in enumerate(self.network.learners):
            start(self, self.seed_offset + number)
            try:
                self.network.rmse[number] = self._train(learner, inputs, changes)
            except Diverged as failure:
                log.warning("%s It is left out.", failure.cause)
                self.network.rmse[number] = torch.inf
        self._log_learners()
        if not self.kept():
            raise Diverged("Training diverged for every learner of the family.")

    def _train(self, learner: Learner, inputs: Tensor, changes: Tensor) -> Tensor:
        """Train a learner, and return its out-of-bag RMSE at each lead time."""
        bag, out_of_bag = _bootstrap(len(inputs))
        checked = out_of_bag[:SAMPLE_ROWS]
        checked_inputs = pick(inputs, checked)
        learner.prepare(pick(inputs, bag[:SAMPLE_ROWS]), len(bag))
        learner.lead_weights = _lead_weights(changes[bag])

        def loss(rows: Tensor) -> Tensor:
            drawn = bag[rows]
            return learner.loss(pick(inputs, drawn), pick(changes, drawn))

        def validate() -> Tensor:
            return learner.weighted_error(in_chunks(learner, checked_inputs), changes[checked])

        losses = map(loss, batches(len(bag), self.settings.batch))
        steps = self.settings.steps
        train(learner, losses, validate, learner.optimiser(), steps, CHECKS, name=learner.label)
        forecast = in_chunks(learner, pick(inputs, out_of_bag))
        return self.unit * _rmse_by_lead(forecast, changes[out_of_bag])

    def _log_learners(self) -> None:
        kept = self.kept()
        for learner, rmse in zip(self.network.learners, self.network.rmse, strict=True):
            verdict = "" if learner in kept else ", left out"
            log.info("%s: out-of-bag RMSE %s%s", learner.label, rmse.tolist(), verdict)

    def kept(self) -> list[Learner]:
        return list(compress(self.network.learners, converged(self.network.rmse)))

    def normals(
        self, series: pd.DataFrame, times: pd.DatetimeIndex
    ) -> tuple[np.ndarray, np.ndarray]:
        """The kept learners' means, as [learner, time, lead], and σ, as [learner, 1, lead]."""
        inputs = self.inputs(series, times)
        changes = torch.stack([in_chunks(learner, inputs) for learner in self.kept()])
        means = self.now(series, times) + self.unit * changes.cpu().numpy()
        sigmas = self.network.rmse[converged(self.network.rmse), None].cpu().numpy()
        return means, sigmas

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        return combine(*self.normals(series, times))


def _bootstrap(rows: int) -> tuple[Tensor, Tensor]:
    """Draw row numbers with replacement, and list the out-of-bag rows in a random order."""
    bag = torch.randint(rows, (rows,))
    shuffled = torch.randperm(rows)
    return bag, shuffled[~torch.isin(shuffled, bag)]


def _lead_weights(changes: Tensor) -> Tensor:
    """Weight lead times alike, as if each had its own network. Else the long ones dominate."""
    sizes = _rmse_by_lead(torch.zeros_like(changes), changes).clamp(min=SMALLEST_CHANGE)
    return sizes.mean() / sizes


def _rmse_by_lead(forecast: Tensor, target: Tensor) -> Tensor:
    leads = zip(forecast.T, target.T, strict=True)
    return torch.stack([squared_error(*lead) for lead in leads]).sqrt()


def mixture_quantile(means: np.ndarray, sigmas: np.ndarray, level: float) -> np.ndarray:
    """Find the x at which the mixture's CDF, ∫H, is `level`. Axis 0 runs over the learners."""

    def excess(x: np.ndarray, *normals: np.ndarray) -> np.ndarray:
        their_means, their_sigmas = np.split(np.stack(normals), 2)
        return ndtr((x - their_means) / their_sigmas).mean(axis=0) - level

    sigmas = sigmas.clip(min=TOLERANCE)  # a learner may have no error at all
    own = means + ndtri(level) * sigmas  # the mixture's quantile lies among the learners' own
    bracket = (own.min(axis=0) - TOLERANCE, own.max(axis=0) + TOLERANCE)
    tolerances = {"xatol": TOLERANCE}
    return find_root(excess, bracket, args=(*means, *sigmas), tolerances=tolerances).x


def combine(means: np.ndarray, sigmas: np.ndarray) -> Forecast:
    """The mixture's median and its 90% interval."""
    return {name: mixture_quantile(means, sigmas, level) for name, level in LEVELS.items()}
