"""The one-unit linear Elman network (Wintoft and Wik 2021, Eq. 7), for pressure-corrected Dst.

    y(t) = a + w VBs(t) + u y(t − 1)

It is the ring-current equation: w is the coupling, and 1 / (1 − u) the decay time.
"""

import numpy as np
import pandas as pd
import torch
from torch import Tensor, nn

from ringcast.building_blocks.neural.loop import batches, squared_error, train
from ringcast.building_blocks.neural.network_model import NetworkModel
from ringcast.building_blocks.neural.optimisers import Adam
from ringcast.folds.purge import TrainingData
from ringcast.models.base import Forecast
from ringcast.series.ak1 import compression, past_vbs
from ringcast.settings.linear_elman import Settings

LEARNING_RATE = 0.05


class Unit(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.a, self.w, self.logit_u = (nn.Parameter(torch.zeros(())) for _ in range(3))

    @property
    def u(self) -> Tensor:
        return self.logit_u.sigmoid()  # below 1, so the unit is stable

    def forward(self, vbs: Tensor) -> Tensor:
        """The recurrence, unrolled over [time, age]."""
        return (self.a + self.w * vbs) @ self.u ** torch.arange(vbs.shape[1], device=vbs.device)


class LinearElman(NetworkModel):
    settings: Settings

    def build(self) -> nn.Module:
        return Unit()

    def learn(self, data: TrainingData) -> None:
        vbs = self.tensor(past_vbs(data.series, data.times, self.task.step).copy())
        index = self.task.targets(data.series, data.times)[:, 0]
        corrected = self.tensor(index - compression(data.series, data.times))
        losses = (
            squared_error(self.network(vbs[rows]), corrected[rows])
            for rows in batches(len(vbs), 2048)
        )
        optimiser = Adam(self.network.parameters(), LEARNING_RATE)
        train(self.network, losses, None, optimiser, self.settings.steps)

    @torch.no_grad()
    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        ring = (
            self.network(self.tensor(past_vbs(series, times, self.task.step).copy())).cpu().numpy()
        )
        return {
            "forecast": np.tile((ring + compression(series, times))[:, None], len(self.task.leads))
        }

    def constants(self) -> dict[str, float]:
        """Coupling in nT/h per mV/m, decay time in hours, and the offset a in nT/h."""
        dt, unit = self.task.step_minutes / 60, self.network
        return {
            "coupling": unit.w.item() / dt,
            "decay_hours": dt / (1 - unit.u.item()),
            "offset": unit.a.item() / dt,
        }
