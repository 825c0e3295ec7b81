"""The one-unit linear Elman network (Wintoft and Wik 2021, Eq. 7), for pressure-corrected Dst.

    y(t) = a + w VBs(t) + u y(t − 1)

It is the ring-current equation: w is the coupling, and 1 / (1 − u) the decay time.
"""

import numpy as np
import pandas as pd
import torch
from torch import Tensor, nn

from ringcast.folds.purge import TrainingData
from ringcast.methods.recurrent.settings import LinearElmanSettings
from ringcast.models.base import Forecast
from ringcast.models.neural.loop import batches, squared_error, train
from ringcast.models.neural.network_model import NetworkModel
from ringcast.models.neural.optimisers import Adam
from ringcast.series.ak1 import compression, past_vbs

LEARNING_RATE = 0.05
BATCH_ROWS = 2048


class Unit(nn.Module):
    """The three weights of Eq. 7."""

    def __init__(self) -> None:
        super().__init__()
        self.a = nn.Parameter(torch.zeros(()))
        self.w = nn.Parameter(torch.zeros(()))
        self.logit_u = nn.Parameter(torch.zeros(()))

    @property
    def u(self) -> Tensor:
        """The share of the state that remains after a step. It is below 1, for stability."""
        return self.logit_u.sigmoid()

    def forward(self, vbs: Tensor) -> Tensor:
        """The recurrence, unrolled over [time, age]."""
        ages = torch.arange(vbs.shape[1], device=vbs.device)
        injected = self.a + self.w * vbs
        share_left = self.u**ages
        return injected @ share_left


class LinearElman(NetworkModel):
    settings: LinearElmanSettings

    def build(self) -> nn.Module:
        return Unit()

    def learn(self, data: TrainingData) -> None:
        vbs = self._past_vbs(data.series, data.times)
        index = self.task.targets(data.series, data.times)[:, 0]
        corrected = self.tensor(index - compression(data.series, data.times))

        def loss(rows: Tensor) -> Tensor:
            return squared_error(self.network(vbs[rows]), corrected[rows])

        losses = map(loss, batches(len(vbs), BATCH_ROWS))
        optimiser = Adam(self.network.parameters(), LEARNING_RATE)
        train(self.network, losses, None, optimiser, self.settings.steps)

    @torch.no_grad()
    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        corrected = self.network(self._past_vbs(series, times)).cpu().numpy()
        index = corrected + compression(series, times)
        return {"forecast": np.tile(index[:, None], len(self.task.leads))}

    def constants(self) -> dict[str, float]:
        """Coupling in nT/h per mV/m, decay time in hours, and the offset a in nT/h."""
        step_hours = self.task.step_minutes / 60
        unit = self.network
        return {
            "coupling": unit.w.item() / step_hours,
            "decay_hours": step_hours / (1 - unit.u.item()),
            "offset": unit.a.item() / step_hours,
        }

    def _past_vbs(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Tensor:
        vbs = past_vbs(series, times, self.task.step)
        return self.tensor(vbs.copy())  # torch cannot take a reversed view
