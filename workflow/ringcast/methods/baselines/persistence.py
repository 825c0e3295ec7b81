"""Persistence: the index stays at its last value."""

import numpy as np
import pandas as pd

from ringcast.methods.baselines.settings import PersistenceSettings
from ringcast.models.base import Forecast, Model


class Persistence(Model):
    settings: PersistenceSettings

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        now = self.task.last_index(series, times, self.settings.oldest_hours)
        return {"forecast": np.tile(now[:, None], len(self.task.leads))}
