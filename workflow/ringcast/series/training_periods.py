"""The periods that a model learned from. A forecast for one of them is in sample."""

from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.storage.files import read_json, write_json

FILE = "training_periods.json"
LONGEST_GAP = timedelta(days=1)  # within a period. A held-out storm leaves a longer one


@dataclass(frozen=True)
class TrainingPeriods:
    """The first and the last time of each period, in order."""

    starts: pd.DatetimeIndex
    ends: pd.DatetimeIndex

    @classmethod
    def of(cls, rows: pd.DatetimeIndex, lead: timedelta, last: pd.Timestamp) -> "TrainingPeriods":
        """Join the rows into periods. Each ends with its last target, or the `last` observation."""
        times = rows.sort_values().to_series()
        periods = times.groupby((times.diff() > LONGEST_GAP).cumsum())
        ends = (periods.max() + lead).clip(upper=last)
        return cls(pd.DatetimeIndex(periods.min()), pd.DatetimeIndex(ends))

    def include(self, times: pd.Series) -> np.ndarray:
        """Mark the times that lie in a period."""
        begun = self.starts.searchsorted(times, side="right")
        ended = self.ends.searchsorted(times, side="left")
        return begun > ended

    def save(self, folder: Path) -> None:
        pairs = zip(self.starts, self.ends, strict=True)
        periods = [f"{start.isoformat()}/{end.isoformat()}" for start, end in pairs]
        write_json(folder / FILE, {"periods": periods})

    @classmethod
    def load(cls, folder: Path) -> "TrainingPeriods | None":
        if not (folder / FILE).exists():
            return None
        pairs = [period.split("/") for period in read_json(folder / FILE)["periods"]]
        starts, ends = (pd.DatetimeIndex(times).as_unit("ns") for times in zip(*pairs, strict=True))
        return cls(starts, ends)
