"""The probability of a storm days ahead, from the present index and solar wind."""

from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.methods.baselines.settings import DstNowSettings
from ringcast.methods.shared.logistic import Logistic
from ringcast.series.grid import latest
from ringcast.series.physics import QUIET


class DstNow(Logistic):
    settings: DstNowSettings

    def available_features(self) -> list[str]:
        return [self.task.target, *self.settings.columns()]

    def features(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        oldest = timedelta(hours=self.settings.history_hours())
        features = []
        for name in self.feature_order:
            newest = latest(series[name], times, oldest)
            features.append(np.nan_to_num(newest, nan=QUIET.get(name, self.task.index.quiet)))
        return np.column_stack(features)
