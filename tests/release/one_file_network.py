"""A linear layer on the newest index and Es, written as a user of the release would."""

import numpy as np
import pandas as pd
import torch
from torch import nn

from ringcast.folds.purge import TrainingData
from ringcast.models.base import Forecast
from ringcast.models.neural.network_model import NetworkModel, Scaler
from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    ridge: float = 1

    def columns(self) -> list[str]:
        return ["es"]


class Network(NetworkModel):
    def build(self) -> nn.Module:
        return nn.Sequential(Scaler(2), nn.Linear(2, len(self.task.leads)))

    def inputs(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> pd.DataFrame:
        return series[[self.task.target, "es"]].reindex(times)

    @torch.no_grad()
    def learn(self, data: TrainingData) -> None:
        scaler, layer = self.network
        targets = self.task.targets(data.series, data.train)
        known = np.isfinite(targets).all(axis=1)
        inputs = self.inputs(data.series, data.train[known])
        scaler.learn(inputs)
        x = scaler(self.tensor(inputs.to_numpy()))
        y = self.tensor(targets[known])
        layer.weight[:] = torch.linalg.solve(
            x.T @ x + self.settings.ridge * torch.eye(2), x.T @ y
        ).T
        layer.bias[:] = y.mean(dim=0)

    @torch.no_grad()
    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        inputs = self.tensor(self.inputs(series, times).to_numpy())
        return {"forecast": self.network(inputs).cpu().numpy()}
