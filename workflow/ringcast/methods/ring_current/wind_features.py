"""The features of what drives the ring current before an issue time: solar wind and season."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.models.base import Task
from ringcast.series.physics import calendar, dipole_tilt, travel_hours

Features = Iterator[tuple[str, np.ndarray]]  # each one's name, and its value at each issue time

AVERAGE_HOURS = (0.2, 0.5, 1.5, 4, 10, 24, 60)
LAG_HOURS = (1 / 12, 1 / 6, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 12)

Wind = dict[str, pd.Series]  # quantities by name, on the grid and without gaps

DRIVERS = ("es", "newell", "injection", "root_pressure", "bz")
DRIVER_LAGS = 3  # the shortest few; the averages stand for longer ones
VARIABILITY_HOURS = (1.5, 10)
ARRIVAL_HOURS = (-0.5, -0.25, -0.1, 0, 0.1, 0.25, 0.5, 0.75, 1)  # at the Earth, from now
COVERAGE_HOURS = (1, 10)


@dataclass(frozen=True)
class Past:
    """A view back from some rows of a regular grid, never further than `memory_steps`."""

    rows: np.ndarray
    task: Task
    memory_steps: int

    def resolved(self, hours: tuple[float, ...]) -> list[float]:
        """Select the durations that are at least one step long."""
        return [length for length in hours if round(length * 60) >= self.task.step_minutes]

    def now(self, values: pd.Series) -> np.ndarray:
        return values.to_numpy(float)[self.rows]

    def lagged(self, values: pd.Series, hours: float | np.ndarray) -> np.ndarray:
        """The value `hours` earlier, to the nearest step. Each row may have its own lag."""
        steps = np.rint(np.asarray(hours) * 60 / self.task.step_minutes).astype(int)
        return values.to_numpy(float)[self.rows - np.minimum(steps, self.memory_steps)]

    def average(self, values: pd.Series, hours: float) -> np.ndarray:
        """The exponentially weighted mean over the memory, with an e-folding time of `hours`."""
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
    """Format hours for a feature's name: 30min, 1h, 90min."""
    minutes = round(hours * 60)
    return f"{minutes}min" if minutes % 60 else f"{minutes // 60}h"


def recent_wind(past: Past, wind: Wind) -> Features:
    """Yield each quantity now and on average, the variability, and the drivers' last steps."""
    for name, values in wind.items():
        yield name, past.now(values)
    for hours in past.resolved(AVERAGE_HOURS):
        for name, values in wind.items():
            yield f"{name}_mean_{duration(hours)}", past.average(values, hours)
    for hours in VARIABILITY_HOURS:
        for name in ("bz", "root_pressure"):
            yield f"{name}_variability_{duration(hours)}", past.variability(wind[name], hours)
    for hours in past.resolved(LAG_HOURS)[:DRIVER_LAGS]:
        for name in DRIVERS:
            yield f"{name}_{duration(hours)}_ago", past.lagged(wind[name], hours)


def arriving_wind(past: Past, wind: Wind) -> Features:
    """The drivers measured at L1, by when they reach the Earth."""
    travel = travel_hours(past.now(wind["speed"]))
    for hours in ARRIVAL_HOURS:
        # Solar wind that has yet to pass L1 is unknown, so the newest stands in for it.
        measured_hours_ago = np.maximum(travel - hours, 0)
        for name in DRIVERS:
            yield f"{name}_{_arrival(hours)}", past.lagged(wind[name], measured_hours_ago)


def _arrival(hours: float) -> str:
    if hours < 0:
        return f"arrived_{duration(-hours)}_ago"
    return f"arriving_in_{duration(hours)}" if hours > 0 else "arriving_now"


def wind_coverage(past: Past, with_gaps: pd.DataFrame) -> Features:
    """Whether the solar wind was measured now, and in what share of the recent steps."""
    measured = {name: with_gaps[name].notna() for name in ("bz", "speed", "density")}
    for name, flags in measured.items():
        yield f"{name}_measured", past.now(flags)
    for hours in COVERAGE_HOURS:
        for name, flags in measured.items():
            yield f"{name}_measured_mean_{duration(hours)}", past.average(flags, hours)


def season(times: pd.DatetimeIndex, by: np.ndarray) -> Features:
    """The time of year and of day, their second harmonics, and the dipole's tilt."""
    circles = {name: values.to_numpy() for name, values in calendar(times).items()}
    yield from circles.items()
    for period in ("year", "day"):
        yield f"half_{period}_sin", 2 * circles[f"{period}_sin"] * circles[f"{period}_cos"]
    for period in ("year", "day"):
        yield f"half_{period}_cos", 2 * circles[f"{period}_cos"] ** 2 - 1
    tilt = dipole_tilt(times)
    yield "dipole_tilt", tilt
    yield "by_times_dipole_tilt", by * tilt
