"""Networks that read a window of the solar wind and the index, and forecast its change."""

import numpy as np
import pandas as pd
from torch import Tensor

from ringcast.folds.purge import TrainingData
from ringcast.models.neural.network_model import NetworkModel
from ringcast.series.grid import history


class ChangeModel(NetworkModel):
    """A model whose settings have `inputs` and `window_hours`, and whose network has a `scaler`."""

    def available_features(self) -> list[str]:
        """List the solar wind inputs, then the index."""
        return [*self.settings.inputs, self.task.target]

    @property
    def unit(self) -> float:
        """The unit in which changes are learned: 10 nT for Dst."""
        return self.task.index.scale

    @property
    def window(self) -> int:
        """The input window's length in steps."""
        return self.task.steps(self.settings.window_hours)

    def learn_scaling(self, data: TrainingData) -> None:
        self.network.scaler.learn(data.series.loc[data.train, self.feature_order])

    def inputs(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Tensor:
        """The scaled inputs, as [time, step of the window, column]."""
        windows = history(series[self.feature_order], times, self.window, self.task.step)
        return self.network.scaler(self.tensor(windows))

    def now(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """The index from which the change is measured, as [time, 1]."""
        return self.task.last_index(series, times, self.settings.window_hours)[:, None]

    def changes(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Tensor:
        """The targets, as [time, lead]."""
        change = self.task.targets(series, times) - self.now(series, times)
        return self.tensor(change / self.unit)
