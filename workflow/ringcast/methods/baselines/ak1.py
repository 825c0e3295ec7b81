"""AK1 as a baseline that needs no past index. It gives the present value at every lead time."""

import numpy as np
import pandas as pd

from ringcast.methods.baselines.settings import Ak1Settings
from ringcast.models.base import Forecast, Model
from ringcast.series.ak1 import ak1_index


class Ak1(Model):
    settings: Ak1Settings

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        now = ak1_index(series, times, self.task.step)
        return {"forecast": np.tile(now[:, None], len(self.task.leads))}
