"""The probability of a storm, from the fastest halo and partial-halo CMEs of the last days.

Catalogue speeds are measured after the event, so this is a hindcast. Where the catalogue has a
gap, the probability is at least climatology's, and only an observed CME raises an alarm.
"""

import numpy as np
import pandas as pd

from ringcast.folds.purge import TrainingData
from ringcast.methods.baselines.settings import CmeCatalogueSettings
from ringcast.methods.shared.logistic import Logistic
from ringcast.models.base import Forecast
from ringcast.series.grid import history
from ringcast.series.outages import clear_of_outages, outage_share


class CmeCatalogue(Logistic):
    settings: CmeCatalogueSettings

    def available_features(self) -> list[str]:
        return self.settings.columns()

    def features(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        steps = self.task.steps(self.settings.history_hours())
        speeds = history(series[self.feature_order], times, steps, self.task.step)
        return np.nan_to_num(speeds).max(axis=1)

    def fit(self, data: TrainingData) -> None:
        features = self.features(data.series, data.times).astype(float)
        is_clear = clear_of_outages(data.series["halo_speed"], data.times, self.history)
        if not is_clear.any():  # rows that show no CME can teach it only the base rate
            is_clear = features.max(axis=1) == 0
        self.fitted = []
        for target in self.task.targets(data.series, data.times).T:
            event = self.task.is_storm(target[np.isfinite(target)])
            lead = self._fit_lead(features[is_clear], target[is_clear])
            self.fitted.append(lead | {"base_rate": float(event.mean())})

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        forecast = super().predict(series, times)
        unwatched = outage_share(series["halo_speed"], times, self.history, self.task.step)
        base_rates = [lead.get("base_rate", 0) for lead in self.fitted]  # older models have none
        floor = np.outer(unwatched > 0, base_rates)
        return forecast | {"probability": np.maximum(forecast["probability"], floor)}
