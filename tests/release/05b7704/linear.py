"""Least squares on the last hours of the index and of Es."""

import numpy as np
import pandas as pd

from ringcast.folds.purge import TrainingData
from ringcast.models.base import Forecast, PerLeadModel
from ringcast.series.grid import history
from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    hours: int = 3

    def columns(self) -> list[str]:
        return ["es"]

    def history_hours(self) -> float:
        return self.hours


class Linear(PerLeadModel):
    def features(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        steps = self.task.steps(self.settings.hours)
        past = history(series[[self.task.target, "es"]], times, steps, self.task.step)
        return np.nan_to_num(past.reshape(len(times), -1))

    def fit(self, data: TrainingData) -> None:
        x, self.fitted = self.features(data.series, data.times), []
        for y in self.task.targets(data.series, data.times).T:
            known = np.isfinite(y)
            self.fitted.append(np.linalg.lstsq(x[known], y[known])[0].tolist())

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        return {"forecast": self.features(series, times) @ np.transpose(self.fitted)}
