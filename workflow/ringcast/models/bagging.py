"""One mixture over the trained learners of several families (Xu et al. 2020)."""

from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from ringcast.models.base import Forecast, Model
from ringcast.models.mixture import combine
from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    families: list[str] = Field(["ann", "svr", "lstm"], min_length=1)

    def parts(self) -> list[str]:
        return self.families


class Bagging(Model):
    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        families: list[Any] = list(self.parts.values())
        means, sigmas = zip(*(family.normals(series, times) for family in families), strict=True)
        return combine(np.concatenate(means), np.concatenate(sigmas))
