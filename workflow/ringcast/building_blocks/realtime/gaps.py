"""The wind's quantities without gaps: in a gap, each fades from its last value to a usual one."""

import numpy as np
import pandas as pd

from ringcast.building_blocks.ring_current.wind_features import Wind, wind_quantities
from ringcast.series.physics import QUIET
from ringcast.series.screen import FIELD, PLASMA

STEPS_PER_HOUR = 12
FADE_HOURS = {"speed": 24, "density": 6, "temperature": 6}
FIELD_FADE_HOURS = 1.5
HOLD_HOURS = 12
USUAL_HOURS = 12
REACH_HOURS = HOLD_HOURS + USUAL_HOURS
SPEED_BY_FIELD = {10: 0, 20: 495, 25: 550, 31: 620, 40: 800}  # from 20 nT, ACE's medians in km/s
PRIOR_STEPS = 6  # a long-run mean counts for as many steps in the usual value
# Of OMNI's hours, roughly. These also say which quantities depend on the field.
LONG_RUN_MEANS = {
    "es": 0.45,
    "root_es": 0.42,
    "newell": 3400,
    "injection": 500,
    "bz": 0,
    "by": 0,
    "b": 5.8,
}


def gapless_quantities(measured: pd.DataFrame) -> Wind:
    """From the measurements on a grid of 5 minutes."""
    plasma = {name: _faded(measured[name], QUIET[name], FADE_HOURS[name]) for name in PLASMA}
    field = measured[FIELD].fillna({"by": 0})
    field["b"] = field["b"].fillna(np.hypot(field["by"], field["bz"]).clip(lower=QUIET["b"]))
    plasma["speed"] = _fast_if_the_field_is_strong(plasma["speed"], measured["speed"], field["b"])
    wind = wind_quantities(field.assign(**plasma))
    for name, long_run_mean in LONG_RUN_MEANS.items():
        values = wind[name].where(measured["bz"].notna())
        wind[name] = _faded(values, _usual(values, long_run_mean), FIELD_FADE_HOURS)
    return wind


def hours_since_measured(values: pd.Series) -> np.ndarray:
    """At each step, up to `HOLD_HOURS`."""
    steps = np.arange(len(values))
    last_measured = np.maximum.accumulate(np.where(values.notna(), steps, -np.inf))
    return np.minimum((steps - last_measured) / STEPS_PER_HOUR, HOLD_HOURS)


def _fast_if_the_field_is_strong(faded: pd.Series, measured: pd.Series, b: pd.Series) -> pd.Series:
    """Plasma instruments fail ahead of great shocks, after which the last speed is far too low."""
    recent_field = b.rolling(STEPS_PER_HOUR // 2, min_periods=1).mean().fillna(0)
    likely = np.interp(recent_field, list(SPEED_BY_FIELD), list(SPEED_BY_FIELD.values()))
    trust_in_field = np.minimum(hours_since_measured(measured), 1)
    return faded + trust_in_field * (likely - faded).clip(lower=0)


def _usual(values: pd.Series, long_run_mean: float) -> pd.Series:
    """The mean of what was measured lately, drawn to the long-run mean if that is little."""
    steps = USUAL_HOURS * STEPS_PER_HOUR
    total = values.fillna(0).rolling(steps, min_periods=1).sum()
    count = values.notna().rolling(steps, min_periods=1).sum()
    return (total + PRIOR_STEPS * long_run_mean) / (count + PRIOR_STEPS)


def _faded(values: pd.Series, usual: pd.Series | float, fade_hours: float) -> pd.Series:
    hours = hours_since_measured(values)
    kept = np.exp(-hours / fade_hours) * (hours < HOLD_HOURS)
    return kept * values.ffill().fillna(0) + (1 - kept) * usual
