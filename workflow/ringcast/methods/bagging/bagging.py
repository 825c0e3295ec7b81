"""One mixture over the trained learners of several families (Xu et al. 2020)."""

from typing import Any

import numpy as np
import pandas as pd

from ringcast.methods.bagging.family import combine
from ringcast.methods.bagging.settings import BaggingSettings
from ringcast.models.base import Forecast, Model


class Bagging(Model):
    settings: BaggingSettings

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        families: list[Any] = list(self.parts.values())
        normals = [family.normals(series, times) for family in families]
        means, sigmas = zip(*normals, strict=True)
        return combine(np.concatenate(means), np.concatenate(sigmas))
