"""Climatology: the share of training rows that reach the threshold. It never raises an alarm."""

import numpy as np
import pandas as pd

from ringcast.folds.purge import TrainingData
from ringcast.methods.baselines.settings import ClimatologySettings
from ringcast.models.base import Forecast, PerLeadModel


class Climatology(PerLeadModel):
    settings: ClimatologySettings

    def fit(self, data: TrainingData) -> None:
        targets = self.task.targets(data.series, data.times)
        storm_rows = self.task.is_storm(targets).sum(axis=0)
        observed_rows = np.isfinite(targets).sum(axis=0)
        self.fitted = (storm_rows / observed_rows).tolist()

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        probability = np.tile(self.fitted, (len(times), 1))
        return {"probability": probability, "alarm": np.zeros_like(probability, bool)}
