"""Looking back from the times of issue, for the features of `ringcast`."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.building_blocks.interface import Task

Features = Iterator[tuple[str, np.ndarray]]  # each one's name, and its value at each time of issue

AVERAGE_HOURS = (0.2, 0.5, 1.5, 4, 10, 24, 60)
LAG_HOURS = (1 / 12, 1 / 6, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 12)


@dataclass(frozen=True)
class Past:
    """Looks back from some rows of a regular grid, never further than `memory_steps`."""

    rows: np.ndarray
    task: Task
    memory_steps: int

    def resolved(self, hours: tuple[float, ...]) -> list[float]:
        """Those of the lengths that are at least one step long."""
        return [length for length in hours if round(length * 60) >= self.task.step_minutes]

    def now(self, values: pd.Series) -> np.ndarray:
        """The value at each time of issue."""
        return values.to_numpy(float)[self.rows]

    def lagged(self, values: pd.Series, hours: float | np.ndarray) -> np.ndarray:
        """The value `hours` earlier, to the nearest step. Each row may have its own lag."""
        steps = np.rint(np.asarray(hours) * 60 / self.task.step_minutes).astype(int)
        return values.to_numpy(float)[self.rows - np.minimum(steps, self.memory_steps)]

    def average(self, values: pd.Series, hours: float) -> np.ndarray:
        """The mean over the memory, with weights that decay by e in `hours`."""
        kept_per_step = np.exp(-self.task.step_minutes / 60 / hours)
        running = values.ewm(alpha=1 - kept_per_step, adjust=False).mean().to_numpy()
        share_too_old = kept_per_step**self.memory_steps
        too_old = share_too_old * running[self.rows - self.memory_steps]
        return (running[self.rows] - too_old) / (1 - share_too_old)

    def variability(self, values: pd.Series, hours: float) -> np.ndarray:
        """The average size of the change from one step to the next."""
        return self.average(values.diff().abs().fillna(0), hours)


def steps_before(times: pd.DatetimeIndex, step: timedelta, reach: int) -> pd.DatetimeIndex:
    """The times, and every step up to `reach` steps before one of them, in order."""
    ends = times.unique().sort_values().as_unit("ns").to_numpy()
    # Each time ends a stretch, which is cut short where it would run into the one before.
    longest = reach + 1
    steps_apart = np.diff(ends) // np.timedelta64(step)
    lengths = np.concatenate([[longest], np.minimum(steps_apart, longest)])
    end_rows = np.cumsum(lengths) - 1
    steps_to_end = np.repeat(end_rows, lengths) - np.arange(lengths.sum())
    return pd.DatetimeIndex(np.repeat(ends, lengths) - steps_to_end * np.timedelta64(step))


def duration(hours: float) -> str:
    """As in a feature's name: 30min, 1h, 90min."""
    minutes = round(hours * 60)
    return f"{minutes}min" if minutes % 60 else f"{minutes // 60}h"
