"""What the past index says of the ring current. A feature that falls in a gap is 0."""

import numpy as np
import pandas as pd

from ringcast.building_blocks.ring_current.past import (
    AVERAGE_HOURS,
    LAG_HOURS,
    Features,
    Past,
    duration,
)
from ringcast.building_blocks.ring_current.wind_features import Wind
from ringcast.series.ak2 import B, C, decay_time
from ringcast.series.physics import travel_hours

LONGEST_AVERAGES = 4  # the lags stand for shorter ones
EXTREME_HOURS = (3, 12)
VARIABILITY_HOURS = 3
MOST_DAYS = 6
DAILY_VARIATION_NT = 4  # larger changes are a storm's, and are damped
DRIVING_HOURS = (0.5, 1.5)


def recent_index(past: Past, index: pd.Series) -> Features:
    """The index now; its earlier values, means and extremes, less that; and how unsteady it is."""
    name = past.task.target
    now = np.nan_to_num(past.now(index))
    yield name, now
    for label, values in _earlier_levels(past, index):
        yield f"{name}_{label}_minus_now", np.nan_to_num(values - now, posinf=0, neginf=0)
    variability = past.variability(index, VARIABILITY_HOURS)
    yield f"{name}_variability_{duration(VARIABILITY_HOURS)}", variability


def _earlier_levels(past: Past, index: pd.Series) -> Features:
    for hours in past.resolved(LAG_HOURS):
        yield f"{duration(hours)}_ago", past.lagged(index, hours)
    for hours in past.resolved(AVERAGE_HOURS)[-LONGEST_AVERAGES:]:
        yield f"mean_{duration(hours)}", _mean_of_observed(past, index, hours)
    for hours in EXTREME_HOURS:
        steps = max(past.task.steps(hours), 1)
        recent = index.rolling(steps, min_periods=1)
        yield f"min_{duration(hours)}", past.now(recent.min())
        yield f"max_{duration(hours)}", past.now(recent.max())


def _mean_of_observed(past: Past, index: pd.Series, hours: float) -> np.ndarray:
    """Not finite where nothing was observed."""
    # Without rounding, the share of nothing would come out as a tiny number instead of 0.
    share_observed = past.average(index.notna(), hours).round(9)
    with np.errstate(invalid="ignore", divide="ignore"):
        return past.average(index.fillna(0), hours) / share_observed


def daily_variation(past: Past, index: pd.Series) -> Features:
    """For each lead, how the index went on from this time of day on earlier days."""
    days = min(past.memory_steps // past.task.steps(24), MOST_DAYS)
    starts_hours_ago = [24 * day for day in range(1, days + 1)]
    for lead_minutes in past.task.leads_minutes:
        lead_hours = lead_minutes / 60
        within_day = lead_hours % 24
        changes = [
            past.lagged(index, start - within_day) - past.lagged(index, start)
            for start in starts_hours_ago
        ]
        damped = np.arcsinh(np.nan_to_num(changes) / DAILY_VARIATION_NT)
        yield f"{past.task.target}_daily_variation_in_{duration(lead_hours)}", damped.mean(axis=0)


def decay(past: Past, index: pd.Series, wind: Wind) -> Features:
    """The loss term Dst*/τ of the equation AK2, under the newest and the recent driving."""
    travel = travel_hours(past.now(wind["speed"])) if past.task.at_l1 else 0
    root_pressure_at_earth = past.lagged(wind["root_pressure"], travel)
    ring_current = np.nan_to_num(past.now(index)) - B * root_pressure_at_earth + C
    yield "decay_under_es", ring_current / decay_time(past.now(wind["es"]))
    for hours in DRIVING_HOURS:
        es = past.average(wind["es"], hours)
        yield f"decay_under_es_mean_{duration(hours)}", ring_current / decay_time(es)
