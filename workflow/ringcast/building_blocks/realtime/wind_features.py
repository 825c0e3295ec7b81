"""The wind as of each moment, by when it arrives, and as it was when an index was last seen."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ringcast.building_blocks.realtime.gaps import STEPS_PER_HOUR, hours_since_measured
from ringcast.building_blocks.ring_current.past import AVERAGE_HOURS, Features, Past, duration
from ringcast.building_blocks.ring_current.wind_features import Wind
from ringcast.series.physics import travel_hours

DRIVERS = ("injection", "newell", "es", "root_pressure")
RING_HOURS = (1.5, 4, 10, 24, 60)  # the ring current decays faster the stronger it is driven
COVERAGE_HOURS = (1, 10, 60)
VARIABILITY_HOURS = (1.5, 10)


@dataclass(frozen=True)
class Timeline:
    """The wind on a grid, and each moment's place on it."""

    past: Past  # its rows are the newest known bins
    measured: pd.DataFrame
    wind: Wind
    late_hours: np.ndarray  # from the end of the newest known bin to the moment of issue

    @property
    def ahead_hours(self) -> np.ndarray:
        """From the moment of issue until the newest known wind reaches the Earth."""
        return travel_hours(self.past.now(self.wind["speed"])) - self.late_hours

    def steps_back(self, arrival_hours: np.ndarray | float) -> np.ndarray:
        """From the newest known bin to the wind that arrives so long after the moment of issue."""
        steps = np.rint((self.ahead_hours - arrival_hours) * STEPS_PER_HOUR).astype(int)
        return steps.clip(0, self.past.memory_steps)

    def arriving(self, name: str, ends: list[np.ndarray], hours: float) -> list[np.ndarray]:
        """The mean of what arrives in the `hours` before each end, in hours from the moment.

        Wind that has yet to pass L1 is unknown, so the newest stands in for it.
        """
        values = self.wind[name].to_numpy()
        steps = round(hours * STEPS_PER_HOUR)
        means = []
        for end in ends:
            newest = self.past.rows - self.steps_back(end)
            beyond = np.rint((end - self.ahead_hours) * STEPS_PER_HOUR).clip(min=0).astype(int)
            slot = [values[newest - np.maximum(step - beyond, 0)] for step in range(steps)]
            means.append(np.mean(slot, axis=0))
        return means


def recent_wind(timeline: Timeline) -> Features:
    """Each quantity now and on average, and how unsteady the wind is."""
    past = timeline.past
    for name, values in timeline.wind.items():
        yield name, past.now(values)
        for hours in AVERAGE_HOURS:
            yield f"{name}_mean_{duration(hours)}", past.average(values, hours)
    for hours in VARIABILITY_HOURS:
        for name in ("bz", "log_root_pressure"):
            variability = past.variability(timeline.wind[name], hours)
            yield f"{name}_variability_{duration(hours)}", variability


def wind_coverage(timeline: Timeline) -> Features:
    """How late the wind is, and how much of it was measured."""
    past = timeline.past
    yield "wind_late_hours", timeline.late_hours
    yield "wind_ahead_hours", timeline.ahead_hours
    for name in ("bz", "speed", "density"):
        values = timeline.measured[name]
        yield f"{name}_gap", np.sqrt(hours_since_measured(values)[past.rows])
        for hours in COVERAGE_HOURS:
            yield f"{name}_measured_mean_{duration(hours)}", past.average(values.notna(), hours)


def wind_by_arrival(
    timeline: Timeline, origin: str, origin_hours: np.ndarray, ends: np.ndarray
) -> Features:
    """The drivers at the Earth, in equal slots that end at `ends` hours from an origin."""
    length = ends[1] - ends[0]
    for name in DRIVERS:
        means = timeline.arriving(name, [origin_hours + end for end in ends], length)
        for end, mean in zip(ends, means, strict=True):
            yield f"{name}_arriving_by_{origin}{round(end * 60):+}min", mean


def wind_since(
    timeline: Timeline, index: str, age_hours: np.ndarray, step_hours: float
) -> Features:
    """The wind that the newest value of an index has felt, and what has been injected since.

    `age_hours` is from the start of that value's bin. An index older than the wind's memory has
    felt nothing, and all was injected since.
    """
    past = timeline.past
    steps_back = timeline.steps_back(step_hours / 2 - age_hours)
    is_recent = steps_back < past.memory_steps
    then_and_now = replace(past, rows=np.stack([past.rows - steps_back, past.rows]))
    for name in DRIVERS[:2]:
        for hours in RING_HOURS:
            then, now = then_and_now.average(timeline.wind[name], hours)
            kept = is_recent * np.exp(-steps_back / STEPS_PER_HOUR / hours)
            yield f"{name}_mean_{duration(hours)}_at_{index}", then * is_recent
            yield f"{name}_mean_{duration(hours)}_since_{index}", now - kept * then
    end = step_hours - age_hours
    length = max(step_hours, 0.25)
    for name in ("root_pressure", "injection"):
        during, before = timeline.arriving(name, [end, end - length], length)
        yield f"{name}_during_{index}", during * is_recent
        yield f"{name}_before_{index}", before * is_recent
