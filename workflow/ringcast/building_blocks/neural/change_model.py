"""Networks that read a window of the wind and the index, and forecast the index's change."""

import numpy as np
import pandas as pd
from torch import Tensor

from ringcast.building_blocks.last_index import last_index
from ringcast.building_blocks.neural.network_model import NetworkModel
from ringcast.folds.purge import TrainingData
from ringcast.series.grid import history

UNIT = 10.0  # nT; changes are learned in this unit


class ChangeModel(NetworkModel):
    """The settings have `inputs` and `window_hours`, and the network has a `scaler`."""

    @property
    def columns(self) -> list[str]:
        return [*self.settings.inputs, self.task.target]

    @property
    def window(self) -> int:
        return self.task.steps(self.settings.window_hours)

    def learn_scaling(self, data: TrainingData) -> None:
        self.network.scaler.learn(data.series.loc[data.train, self.columns])

    def inputs(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Tensor:
        """Scaled, as [time, step of the window, column]."""
        return self.network.scaler(
            self.tensor(history(series[self.columns], times, self.window, self.task.step))
        )

    def now(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        return last_index(series[self.task.target], times, self.settings.window_hours)[:, None]

    def changes(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Tensor:
        """The targets, as [time, lead]."""
        return self.tensor((self.task.targets(series, times) - self.now(series, times)) / UNIT)
