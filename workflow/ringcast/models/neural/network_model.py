"""A model whose learned state is one torch module. See docs/extending.md."""

from abc import abstractmethod
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import torch
from safetensors.torch import load_file, save_file
from torch import Tensor, nn

from ringcast.errors import RingcastError
from ringcast.folds.purge import TrainingData
from ringcast.models.base import Model

SEED_SPACING = 100_003  # more than any `seed_offset`, so that no two seeds share their numbers


def start(model: Model, seed_offset: int = 0) -> torch.device:
    """Seed torch and give it the job's threads. Each `seed_offset` has its own random numbers."""
    torch.set_num_threads(model.threads)
    torch.manual_seed(model.task.seed * SEED_SPACING + seed_offset)
    return torch.device(model.task.device)


class Scaler(nn.Module):
    """Input scaling from the training rows, saved with the weights. A gap becomes the mean."""

    centre: Tensor
    spread: Tensor
    mean: Tensor

    def __init__(self, columns: int):
        super().__init__()
        for name in ("centre", "spread", "mean"):
            self.register_buffer(name, torch.ones(columns))

    def learn(self, rows: pd.DataFrame, min_max: bool = False) -> None:
        """Fit the scaling: to [−1, 1] with `min_max`, or else to mean 0 and variance 1."""
        if min_max:
            centre = (rows.min() + rows.max()) / 2
            spread = (rows.max() - rows.min()) / 2
        else:
            centre = rows.mean()
            spread = rows.std()
        self.centre[:] = torch.tensor(centre.fillna(0).tolist())
        self.spread[:] = torch.tensor(spread.where(spread > 0, 1).tolist())
        self.mean[:] = torch.tensor(rows.mean().fillna(0).tolist())

    def forward(self, values: Tensor) -> Tensor:
        filled = values.where(values.isfinite(), self.mean)
        return (filled - self.centre) / self.spread


class NetworkModel(Model):
    """A model that seeds, saves and loads the torch module that its subclass builds and trains."""

    network: Any

    @abstractmethod
    def build(self) -> nn.Module:
        """Build the untrained module, from the settings alone."""

    @abstractmethod
    def learn(self, data: TrainingData) -> None:
        """Train `self.network`."""

    def fit(self, data: TrainingData) -> None:
        device = start(self)
        self.network = self.build().to(device)
        self.learn(data)
        self.network.eval()

    def tensor(self, values: np.ndarray) -> Tensor:
        """Convert an array to a float32 tensor on the task's device."""
        writable = np.require(values, np.float32, requirements=["WRITEABLE"])
        return torch.as_tensor(writable, device=self.task.device)

    def save(self, folder: Path) -> None:
        state = self.network.state_dict()
        # Copies, since safetensors refuses weights that two layers share.
        weights = {name: value.cpu().contiguous().clone() for name, value in state.items()}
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
