"""The baseline of the real-time studies: the `ringcast` for final data, run on a feed.

Dst is forecast from the hour of the last known Dst, without the solar wind after that hour. SYM-H
is forecast from the solar wind alone.
"""

from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.feed.clock import HOUR, start_times
from ringcast.feed.known import hourly_table, known_in_study
from ringcast.feed.records import to_grid
from ringcast.folds.purge import TrainingData
from ringcast.methods.ring_current.ringcast import Ringcast
from ringcast.methods.ring_current.settings import (
    LATE_HOURS,
    FinalDataBaselineSettings,
    RingcastSettings,
)
from ringcast.models.base import Forecast, Model
from ringcast.series.gaps import without_filling

OF_ONE_HOUR = ("forecast", "q05", "q95", "probability")  # the others would count hours now past


class FinalDataBaseline(Model):
    settings: FinalDataBaselineSettings
    undoes_gap_filling = True

    @cached_property
    def ringcast(self) -> Ringcast:
        """The model: hourly and with the past index for Dst; from the solar wind for SYM-H."""
        is_dst = self.task.target == "dst"
        settings = RingcastSettings(**self.settings.model_dump())
        settings.use_index = is_dst
        task = self.task
        if is_dst:
            leads = range(60, max(task.leads_minutes) + 60 * LATE_HOURS, 60)
            task = replace(task, step_minutes=60, leads_minutes=list(leads), at_l1=False)
        return Ringcast(settings, task, threads=self.threads)

    def available_features(self) -> list[str]:
        return self.ringcast.available_features()

    def fit(self, data: TrainingData) -> None:
        times = data.times
        if self.task.target == "dst":
            hours = hourly_table(data.series)
            data = TrainingData(hours, times[times.minute == 0], times[:0], windows=[])
        else:
            has_target = np.isfinite(self.task.targets(data.series, times)).any(axis=1)
            data = replace(data, train=times[has_target], validation=times[:0])
        self.ringcast.fit(data)
        self.training_range = self.ringcast.training_range

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        if self.task.target == "symh":
            return self.ringcast.predict(series, times)
        known = known_in_study(times)
        last_hour = pd.DatetimeIndex(known["dst"]).floor(HOUR)
        records = without_filling(series, [*self.settings.columns(), "dst"]).assign(at_l1=1)
        hours, _ = to_grid(records, HOUR, at_l1=False)
        from_last_hour = self.ringcast.predict(hours, last_hour)
        hours_late = ((start_times(known.index, self.task.index) - last_hour) // HOUR).to_numpy()
        positions = hours_late[:, None] + np.array(self.task.leads_minutes) // 60 - 1
        return {
            name: np.take_along_axis(from_last_hour[name], positions, axis=1)
            for name in OF_ONE_HOUR
        }

    def save(self, folder: Path) -> None:
        self.ringcast.save(folder)

    def load(self, folder: Path) -> None:
        self.ringcast.feature_order = self.feature_order
        self.ringcast.training_range = self.training_range
        self.ringcast.load(folder)
