"""A model whose learned state is one torch module."""

from abc import abstractmethod
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import torch
from safetensors.torch import load_file, save_file
from torch import Tensor, nn

from ringcast.building_blocks.interface import Model
from ringcast.building_blocks.neural.loop import start
from ringcast.errors import RingcastError
from ringcast.folds.purge import TrainingData


class Scaler(nn.Module):
    """Scaling learned from training rows, saved with the weights. Missing values become the
    mean."""

    centre: Tensor
    spread: Tensor
    mean: Tensor

    def __init__(self, columns: int):
        super().__init__()
        for name in ("centre", "spread", "mean"):
            self.register_buffer(name, torch.ones(columns))

    def learn(self, rows: pd.DataFrame, min_max: bool = False) -> None:
        """To [−1, 1] with `min_max`; otherwise to mean 0 and standard deviation 1."""
        low, high = rows.min(), rows.max()
        centre, spread = (
            ((low + high) / 2, (high - low) / 2) if min_max else (rows.mean(), rows.std())
        )
        self.centre[:] = torch.tensor(centre.fillna(0).tolist())
        self.spread[:] = torch.tensor(spread.where(spread > 0, 1).tolist())
        self.mean[:] = torch.tensor(rows.mean().fillna(0).tolist())

    def forward(self, values: Tensor) -> Tensor:
        return (values.where(values.isfinite(), self.mean) - self.centre) / self.spread


class NetworkModel(Model):
    network: Any

    @abstractmethod
    def build(self) -> nn.Module:
        """The untrained module, from the settings alone."""

    @abstractmethod
    def learn(self, data: TrainingData) -> None:
        """Train `self.network`."""

    def fit(self, data: TrainingData) -> None:
        device = start(self)
        self.network = self.build().to(device)
        self.learn(data)
        self.network.eval()

    def tensor(self, values: np.ndarray) -> Tensor:
        return torch.as_tensor(np.require(values, np.float32, "W"), device=self.task.device)

    def save(self, folder: Path) -> None:
        weights = {
            name: value.cpu().contiguous() for name, value in self.network.state_dict().items()
        }
        save_file(weights, folder / "weights.safetensors")

    def load(self, folder: Path) -> None:
        device = start(self)
        self.network = self.build().to(device).eval()
        self.network.load_state_dict(load_file(folder / "weights.safetensors"))


def require_validation(data: TrainingData) -> None:
    if data.validation.empty:
        raise RingcastError(
            "This model stops early on validation rows, and the study's split gives it none."
        )
