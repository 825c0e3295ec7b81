"""The chance of a storm, from the fastest halo and partial-halo CMEs of the last days.

Catalogue speeds are measured after the event, so this is a hindcast.
"""

import numpy as np
import pandas as pd

from ringcast.building_blocks.logistic import Logistic
from ringcast.series.grid import history
from ringcast.settings.cme_catalogue import Settings


class CmeCatalogue(Logistic):
    settings: Settings

    def features(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        steps = self.task.steps(self.settings.history_hours())
        speeds = history(series[self.settings.columns()], times, steps, self.task.step)
        return np.nan_to_num(speeds).max(axis=1)
