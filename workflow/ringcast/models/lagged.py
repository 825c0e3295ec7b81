"""A base class that handles lags, gaps and scaling for a regression. See docs/extending.md."""

from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.models.base import Model
from ringcast.series.grid import history
from ringcast.storage.files import read_json, write_json

SMALLEST_SPREAD = 0.01  # of the target's scale; at a lead time of 0, the index has not changed


class LaggedModel(Model):
    """A regression from lagged inputs to the index's change at each lead time, both standardised.

    Its settings extend `LaggedSettings`. Without the index among the inputs, the change is from 0.
    """

    scales: dict[str, list[float]]

    def available_features(self) -> list[str]:
        return list(dict.fromkeys(self.settings.inputs))

    @property
    def window_steps(self) -> int:
        return max(self.task.steps(self.settings.history_hours()), 1)

    def learn_scales(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> None:
        """Learn the mean and standard deviation of each input, and of each lead time's change."""
        inputs = series.loc[times, self.feature_order].astype(float)
        if empty := [name for name in inputs if inputs[name].isna().all()]:
            raise RingcastError(f"The training rows have no value of {', '.join(empty)}.")
        changes = pd.DataFrame(self.task.targets(series, times) - self._origin(series, times))
        smallest = SMALLEST_SPREAD * self.task.index.scale
        self.scales = {
            "input_means": inputs.mean().tolist(),
            "input_spreads": inputs.std().where(inputs.std() > 0, 1).tolist(),
            "change_means": changes.mean().fillna(0).tolist(),
            "change_spreads": changes.std().fillna(0).clip(lower=smallest).tolist(),
        }

    def windows(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """Build the standardised inputs as [time, step, input], oldest step first.

        A gap takes the value of the step before, or else the training mean.
        """
        past = history(series[self.feature_order], times, self.window_steps, self.task.step)
        past = (past - self.scales["input_means"]) / self.scales["input_spreads"]
        for step in range(1, self.window_steps):
            past[:, step] = np.where(np.isnan(past[:, step]), past[:, step - 1], past[:, step])
        return np.nan_to_num(past)

    def changes(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """Compute the index's standardised changes, as [time, lead]; NaN where not observed."""
        changes = self.task.targets(series, times) - self._origin(series, times)
        return (changes - self.scales["change_means"]) / self.scales["change_spreads"]

    def as_index(
        self, changes: np.ndarray, series: pd.DataFrame, times: pd.DatetimeIndex
    ) -> np.ndarray:
        """Convert standardised changes, as [time, lead], to the index in its unit."""
        changes = changes * self.scales["change_spreads"] + self.scales["change_means"]
        return self._origin(series, times) + changes

    def _origin(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        if not self.reads_index:
            return np.zeros((len(times), 1))
        return self.task.last_index(series, times, self.settings.history_hours())[:, None]

    def save_scales(self, folder: Path) -> None:
        write_json(folder / "scales.json", self.scales)

    def load_scales(self, folder: Path) -> None:
        self.scales = read_json(folder / "scales.json")
