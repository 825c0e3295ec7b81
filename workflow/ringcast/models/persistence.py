"""The index stays where it is."""

import numpy as np
import pandas as pd
from pydantic import PositiveFloat

from ringcast.models.base import Forecast, Model
from ringcast.models.last_index import last_index
from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    oldest_hours: PositiveFloat = 6

    def history_hours(self) -> float:
        return self.oldest_hours


class Persistence(Model):
    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        now = last_index(series[self.task.target], times, self.settings.oldest_hours)
        return {"forecast": np.tile(now[:, None], len(self.task.leads))}
