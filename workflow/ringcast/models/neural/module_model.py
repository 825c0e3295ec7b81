"""A base class for which you write only the torch module. See docs/extending.md."""

from abc import abstractmethod
from pathlib import Path

import numpy as np
import pandas as pd
from pydantic import NonNegativeFloat, PositiveInt
from torch import Tensor, nn

from ringcast.errors import RingcastError
from ringcast.folds.purge import TrainingData
from ringcast.models.base import Forecast
from ringcast.models.lagged import LaggedModel
from ringcast.models.neural.loop import batches, in_chunks, pick, squared_error, train
from ringcast.models.neural.network_model import NetworkModel
from ringcast.models.neural.optimisers import Adam
from ringcast.settings import LaggedSettings, LearningRate


class ModuleSettings(LaggedSettings):
    steps: PositiveInt = 600  # at most
    batch: PositiveInt = 256
    learning_rate: LearningRate = 0.01
    weight_decay: NonNegativeFloat = 0.1


class ModuleModel(LaggedModel, NetworkModel):
    """A network trained by AdamW on the squared error. Any validation rows stop it early."""

    @abstractmethod
    def module(self, steps: int, inputs: int, leads: int) -> nn.Module:
        """Build an untrained module that maps [row, step, input] to [row, lead]."""

    def build(self) -> nn.Module:
        return self.module(self.window_steps, len(self.feature_order), len(self.task.leads))

    def learn(self, data: TrainingData) -> None:
        settings = self.settings
        self.learn_scales(data.series, data.train)
        windows, changes = self._examples(data.series, data.train)
        held_windows, held_changes = self._examples(data.series, data.validation)

        def loss(rows: Tensor) -> Tensor:
            return squared_error(self._apply(pick(windows, rows)), pick(changes, rows))

        def validate() -> Tensor:
            return squared_error(in_chunks(self._apply, held_windows), held_changes)

        losses = map(loss, batches(len(windows), settings.batch))
        weights = [each for each in self.network.parameters() if each.requires_grad]
        optimiser = Adam(weights, settings.learning_rate, settings.weight_decay)
        validation = None if data.validation.empty else validate
        train(self.network, losses, validation, optimiser, settings.steps)

    def _examples(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> tuple[Tensor, Tensor]:
        return self.tensor(self.windows(series, times)), self.tensor(self.changes(series, times))

    def _apply(self, windows: Tensor) -> Tensor:
        """Run the network and check its output's shape, which torch would silently broadcast."""
        changes = self.network(windows)
        expected = [len(windows), len(self.task.leads)]
        found = list(changes.shape) if isinstance(changes, Tensor) else type(changes).__name__
        if found != expected:
            raise RingcastError(
                f"The module of {type(self).__name__} must give a tensor of [row, lead], here "
                f"{expected}, and gave {found}."
            )
        return changes

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        changes = in_chunks(self._apply, self.tensor(self.windows(series, times)))
        return {"forecast": self.as_index(np.asarray(changes.cpu()), series, times)}

    def save(self, folder: Path) -> None:
        super().save(folder)
        self.save_scales(folder)

    def load(self, folder: Path) -> None:
        super().load(folder)
        self.load_scales(folder)
