"""The index at the time of issue, for the models that start from it."""

from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.series.grid import latest


def last_index(index: pd.Series, times: pd.DatetimeIndex, hours: float) -> np.ndarray:
    """The last observation of the past `hours`. Without one, the quiet level of 0 nT."""
    return np.nan_to_num(latest(index, times, timedelta(hours=hours)))
