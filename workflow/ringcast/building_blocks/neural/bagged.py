"""A family of learners, each trained on its own bootstrap sample (Xu et al. 2020)."""

import logging
from abc import abstractmethod
from typing import Any

import numpy as np
import pandas as pd
import torch
from torch import Tensor, nn

from ringcast.building_blocks.divergence import Diverged
from ringcast.building_blocks.interface import Forecast
from ringcast.building_blocks.mixture import combine
from ringcast.building_blocks.neural.change_model import UNIT, ChangeModel
from ringcast.building_blocks.neural.loop import batches, in_pieces, squared_error, start, train
from ringcast.building_blocks.neural.network_model import Scaler
from ringcast.building_blocks.neural.optimisers import Optimiser
from ringcast.folds.purge import TrainingData

log = logging.getLogger(__name__)
FAILED = 1.25  # times the out-of-bag RMSE of the family's best learner
CHECKED_ROWS = 4096


class Learner(nn.Module):
    """Maps [row, step of the window, column] to the change at each lead."""

    label: str

    def prepare(self, x: Tensor, bag_size: int) -> None:
        """See some rows of the bootstrap sample before training."""

    def loss(self, x: Tensor, y: Tensor) -> Tensor:
        return squared_error(self(x), y)

    def optimiser(self) -> Optimiser:
        raise NotImplementedError


def converged(out_of_bag_rmse: Tensor) -> Tensor:
    """Which learners to keep, from [learner, lead]. A failed one would widen every interval."""
    error = out_of_bag_rmse.mean(dim=1).nan_to_num(nan=torch.inf, posinf=torch.inf)
    return error.isfinite() & (error <= FAILED * error.min())


class Family(ChangeModel):
    seed_offset: int  # so that families draw different samples

    @abstractmethod
    def learner(self, number: int) -> Learner: ...

    def spread(self, number: int, low: float, high: float) -> float:
        """The number's place in a geometric series from low to high over the family."""
        return float(np.geomspace(low, high, self.settings.learners)[number])

    def build(self) -> nn.Module:
        count = self.settings.learners
        learners = nn.ModuleList(self.learner(n) for n in range(count))
        network = nn.ModuleDict({"scaler": Scaler(len(self.columns)), "learners": learners})
        network.register_buffer("rmse", torch.zeros(count, len(self.task.leads)))
        return network

    def learn(self, data: TrainingData) -> None:
        self.learn_scaling(data)
        x, y = self.inputs(data.series, data.times), self.changes(data.series, data.times)
        for number, learner in enumerate(self.network.learners):
            start(self, self.seed_offset + number)
            try:
                self.network.rmse[number] = self._train(learner, x, y)
            except Diverged as failure:
                log.warning("%s It is left out.", failure.cause)
                self.network.rmse[number] = torch.inf
        kept = converged(self.network.rmse)
        for learner, rmse, keep in zip(self.network.learners, self.network.rmse, kept, strict=True):
            log.info(
                "%s: out-of-bag RMSE %s%s",
                learner.label,
                rmse.tolist(),
                "" if keep else ", left out",
            )
        if not kept.any():
            raise Diverged("Training diverged for every learner of the family.")

    def _train(self, learner: Any, x: Tensor, y: Tensor) -> Tensor:
        """Returns the RMSE in nT at each lead, on the rows that the bootstrap did not draw."""
        bag = torch.randint(len(x), (len(x),))
        out = torch.randperm(len(x))
        out = out[~torch.isin(out, bag)]
        checked = out[:CHECKED_ROWS]
        learner.prepare(x[bag[:CHECKED_ROWS]], len(bag))
        losses = (
            learner.loss(x[bag[rows]], y[bag[rows]])
            for rows in batches(len(bag), self.settings.batch)
        )

        def validate() -> Tensor:
            return squared_error(in_pieces(learner, x[checked]), y[checked])

        train(
            learner,
            losses,
            validate,
            learner.optimiser(),
            self.settings.steps,
            checks=6,
            name=learner.label,
        )
        forecast = in_pieces(learner, x[out])
        return (
            UNIT
            * torch.stack(
                [squared_error(*pair) for pair in zip(forecast.T, y[out].T, strict=True)]
            ).sqrt()
        )

    def normals(
        self, series: pd.DataFrame, times: pd.DatetimeIndex
    ) -> tuple[np.ndarray, np.ndarray]:
        """The kept learners' means, as [learner, time, lead], and their σ, as [learner, 1,
        lead]."""
        x = self.inputs(series, times)
        changes = torch.stack([in_pieces(learner, x) for learner in self.kept()]).cpu().numpy()
        sigmas = self.network.rmse[converged(self.network.rmse), None].cpu().numpy()
        return self.now(series, times) + UNIT * changes, sigmas

    def kept(self) -> list[Learner]:
        keep = converged(self.network.rmse)
        return [learner for learner, good in zip(self.network.learners, keep, strict=True) if good]

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        return combine(*self.normals(series, times))
