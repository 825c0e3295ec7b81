"""The chance of a storm, from the fastest halo and partial-halo CMEs of each of the last days.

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
        days, day = self.settings.days, self.task.steps(24)
        speeds = np.nan_to_num(
            history(series[self.settings.columns()], times, days * day, self.task.step)
        )
        return speeds.reshape(len(times), days, day, -1).max(axis=2).reshape(len(times), -1)
