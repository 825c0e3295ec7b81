"""The index stays where it is."""

import numpy as np
import pandas as pd

from ringcast.building_blocks.last_index import last_index
from ringcast.models.base import Forecast, Model
from ringcast.settings.persistence import Settings


class Persistence(Model):
    settings: Settings

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        now = last_index(series[self.task.target], times, self.settings.oldest_hours)
        return {"forecast": np.tile(now[:, None], len(self.task.leads))}
