"""Solar wind features: at each issue time, by arrival time, and at the last known index.

In a gap, each quantity fades from its last value to a usual one.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ringcast.methods.ring_current.wind_features import (
    AVERAGE_HOURS,
    Features,
    Past,
    Wind,
    duration,
)
from ringcast.series.kinds import FIELD, PLASMA
from ringcast.series.physics import QUIET, travel_hours, wind_quantities

STEPS_PER_HOUR = 12
FADE_HOURS = {"speed": 24, "density": 6, "temperature": 6}
IMF_FADE_HOURS = 1.5
HOLD_HOURS = 12
USUAL_HOURS = 12
REACH_HOURS = HOLD_HOURS + USUAL_HOURS
SPEED_BY_IMF = {10: 0, 20: 495, 25: 550, 31: 620, 40: 800}  # from 20 nT, ACE's medians in km/s
PRIOR_STEPS = 6  # a long-run mean counts for as many steps in the usual value
# Rough means of hourly OMNI. The keys are also the quantities that depend on the IMF.
LONG_RUN_MEANS = {
    "es": 0.45,
    "root_es": 0.42,
    "newell": 3400,
    "injection": 500,
    "bz": 0,
    "by": 0,
    "b": 5.8,
}

DRIVERS = ("injection", "newell", "es", "root_pressure")
RING_HOURS = (1.5, 4, 10, 24, 60)  # the ring current decays faster the stronger it is driven
COVERAGE_HOURS = (1, 10, 60)
VARIABILITY_HOURS = (1.5, 10)


def gapless_quantities(measured: pd.DataFrame) -> Wind:
    """Derive the quantities from measurements on a 5-minute grid, and fill their gaps."""
    plasma = {name: _faded(measured[name], QUIET[name], FADE_HOURS[name]) for name in PLASMA}
    field = measured[FIELD].fillna({"by": 0})
    field["b"] = field["b"].fillna(np.hypot(field["by"], field["bz"]).clip(lower=QUIET["b"]))
    plasma["speed"] = _speed_from_imf(plasma["speed"], measured["speed"], field["b"])
    wind = wind_quantities(field.assign(**plasma))
    for name, long_run_mean in LONG_RUN_MEANS.items():
        values = wind[name].where(measured["bz"].notna())
        wind[name] = _faded(values, _usual(values, long_run_mean), IMF_FADE_HOURS)
    return wind


def hours_since_measured(values: pd.Series) -> np.ndarray:
    """Count the hours since the last measurement at each step, up to `HOLD_HOURS`."""
    steps = np.arange(len(values))
    last_measured = np.maximum.accumulate(np.where(values.notna(), steps, -np.inf))
    return np.minimum((steps - last_measured) / STEPS_PER_HOUR, HOLD_HOURS)


def _speed_from_imf(faded: pd.Series, measured: pd.Series, b: pd.Series) -> pd.Series:
    """Raise a missing speed under a strong IMF: plasma instruments fail ahead of great shocks."""
    recent_imf = b.rolling(STEPS_PER_HOUR // 2, min_periods=1).mean().fillna(0)
    likely = np.interp(recent_imf, list(SPEED_BY_IMF), list(SPEED_BY_IMF.values()))
    imf_weight = np.minimum(hours_since_measured(measured), 1)
    return faded + imf_weight * (likely - faded).clip(lower=0)


def _usual(values: pd.Series, long_run_mean: float) -> pd.Series:
    """The mean of the recent measurements, drawn to the long-run mean if they are few."""
    steps = USUAL_HOURS * STEPS_PER_HOUR
    total = values.fillna(0).rolling(steps, min_periods=1).sum()
    count = values.notna().rolling(steps, min_periods=1).sum()
    return (total + PRIOR_STEPS * long_run_mean) / (count + PRIOR_STEPS)


def _faded(values: pd.Series, usual: pd.Series | float, fade_hours: float) -> pd.Series:
    hours = hours_since_measured(values)
    kept = np.exp(-hours / fade_hours) * (hours < HOLD_HOURS)
    return kept * values.ffill().fillna(0) + (1 - kept) * usual


@dataclass(frozen=True)
class Timeline:
    """The solar wind on a grid, and each issue time's place on it."""

    past: Past  # its rows are the newest known bins
    measured: pd.DataFrame
    wind: Wind
    late_hours: np.ndarray  # from the end of the newest known bin to the issue time

    @property
    def ahead_hours(self) -> np.ndarray:
        """The hours from the issue time until the newest known solar wind reaches the Earth."""
        return travel_hours(self.past.now(self.wind["speed"])) - self.late_hours

    def steps_back(self, arrival_hours: np.ndarray | float) -> np.ndarray:
        """Count steps back from the newest bin to what arrives so long after the issue time."""
        steps = np.rint((self.ahead_hours - arrival_hours) * STEPS_PER_HOUR).astype(int)
        return steps.clip(0, self.past.memory_steps)

    def arriving(self, name: str, ends: list[np.ndarray], hours: float) -> list[np.ndarray]:
        """Average what arrives in the `hours` before each end, in hours from the issue time.

        Solar wind that has yet to pass L1 is unknown, so the newest stands in for it.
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
    """Yield each quantity now and on average, and the solar wind's variability."""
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
    """Yield the solar wind's latency, and how much of it was measured."""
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
    """Yield the solar wind that drove an index's newest value, and the injection since.

    `age_hours` is from the start of that value's bin. For an index older than the memory, all
    the injection counts as later than it.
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
