"""The chance of a storm, from the fastest halo and partial-halo CMEs of the last days.

Catalogue speeds are measured after the event, so this is a hindcast.
"""

import numpy as np
import pandas as pd
from pydantic import PositiveInt

from ringcast.models.day_ahead.logistic import Logistic
from ringcast.series.grid import history
from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    days: PositiveInt = 3

    def columns(self) -> list[str]:
        return ["halo_speed", "partial_halo_speed"]

    def needs_index(self) -> bool:
        return False

    def history_hours(self) -> float:
        return 24 * self.days


class CmeCatalogue(Logistic):
    def features(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        steps = self.task.steps(self.settings.history_hours())
        return np.nan_to_num(
            history(series[self.settings.columns()], times, steps, self.task.step)
        ).max(axis=1)
