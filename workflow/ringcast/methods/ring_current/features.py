"""The features of `ringcast`, as a table with named columns. Those of the index are 0 in a gap.

Plasma instruments fail in storms, so it also trains on versions of a row with their data hidden.

    es_mean_4h                   an exponentially weighted mean, with that e-folding time
    bz_variability_90min         such a mean of the change from step to step
    es_arriving_in_30min         solar wind at L1, by the time at which it reaches the Earth
    speed_measured_mean_10h      how often it was measured lately
    dst_min_12h_minus_now        the past index, against its present value
    dst_daily_variation_in_2h    its change in the 2 h after this time of day, on earlier days
    decay_under_es               the loss term Dst*/τ of the ring-current equation
"""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np
import pandas as pd

from ringcast.methods.ring_current import wind_features
from ringcast.methods.ring_current.outages import random_outages
from ringcast.methods.ring_current.settings import HOLD_HOURS
from ringcast.methods.ring_current.wind_features import (
    AVERAGE_HOURS,
    LAG_HOURS,
    Features,
    Past,
    Wind,
    duration,
    steps_before,
)
from ringcast.models.base import Task
from ringcast.quantities import WIND
from ringcast.series.ak2 import B, C, decay_time
from ringcast.series.kinds import DERIVED
from ringcast.series.physics import QUIET, derive, travel_hours, wind_quantities

LONGEST_AVERAGES = 4  # the lags stand for shorter ones
EXTREME_HOURS = (3, 12)
VARIABILITY_HOURS = 3
MOST_DAYS = 6
DAILY_VARIATION_NT = 4  # larger changes are a storm's, and are damped
DRIVING_HOURS = (0.5, 1.5)
EXOGENOUS_AVERAGE_HOURS = (1.5, 4, 24)

MASK_EVERY = 11  # rows; a prime, so that the masked ones fall at all times of day


def feature_table(
    measured: pd.DataFrame,
    times: pd.DatetimeIndex,
    task: Task,
    memory_hours: float,
    exogenous: Sequence[str] = (),
) -> pd.DataFrame:
    """Compute each time's features, from the solar wind and, if `measured` has it, the index."""
    names, columns = zip(*_features(measured, times, task, memory_hours, exogenous), strict=True)
    values = np.array(columns, np.float32).T
    return pd.DataFrame(values, index=times, columns=names, copy=False)


def _features(
    measured: pd.DataFrame,
    times: pd.DatetimeIndex,
    task: Task,
    memory_hours: float,
    exogenous: Sequence[str],
) -> Features:
    memory_steps = task.steps(memory_hours)
    hold_steps = task.steps(HOLD_HOURS)
    grid = steps_before(times, task.step, reach=memory_steps + hold_steps + 1)
    past = Past(grid.get_indexer(times), task, memory_steps)
    with_gaps = measured.reindex(grid).astype(float)
    held = with_gaps.ffill(limit=hold_steps)
    wind = wind_quantities(held.fillna(QUIET))

    yield from wind_features.recent_wind(past, wind)
    if task.at_l1:
        yield from wind_features.arriving_wind(past, wind)
    yield from wind_features.wind_coverage(past, with_gaps)
    yield from wind_features.season(times, past.now(wind["by"]))
    if task.target in measured:
        index = held[task.target]
        yield from recent_index(past, index)
        yield from daily_variation(past, index)
        yield from decay(past, index, wind)
    if set(exogenous) & set(DERIVED):  # again, as the study's gap filling may have looked ahead
        held = derive(held)
    for name in exogenous:
        yield from exogenous_input(past, name, held[name])


def exogenous_input(past: Past, name: str, values: pd.Series) -> Features:
    """Yield an exogenous input, now and on average. Only these features are NaN in a gap."""
    yield f"input_{name}", past.now(values)
    for hours in past.resolved(EXOGENOUS_AVERAGE_HOURS):
        mean = _mean_of_observed(past, values, hours)
        yield f"input_{name}_mean_{duration(hours)}", np.where(np.isfinite(mean), mean, np.nan)


def recent_index(past: Past, index: pd.Series) -> Features:
    """Yield the index now; its lags, means and extremes relative to that; and its variability."""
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
    """Average the observed values. The result is not finite where there are none."""
    # Without rounding, the share of nothing would come out as a tiny number instead of 0.
    share_observed = past.average(index.notna(), hours).round(9)
    with np.errstate(invalid="ignore", divide="ignore"):
        return past.average(index.fillna(0), hours) / share_observed


def daily_variation(past: Past, index: pd.Series) -> Features:
    """Yield the index's change on earlier days, from this time of day over each lead time."""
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


class Version(IntEnum):
    """The first axis of the training features, which are [version, row, feature]."""

    WHOLE = 0
    WITHOUT_DENSITY = 1
    WITHOUT_PLASMA = 2
    WITH_GAPS = 3  # only with the setting `patchy_wind`


def versions(measured: pd.DataFrame, augment_gaps: bool, seed: int) -> list[pd.DataFrame]:
    """The measurements in each `Version`."""
    without_density = measured.assign(density=np.nan, temperature=np.nan)
    without_plasma = without_density.assign(speed=np.nan, vx=np.nan)
    tables = [measured, without_density, without_plasma]
    return [*tables, with_augmented_gaps(measured, seed)] if augment_gaps else tables


def with_augmented_gaps(measured: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Hide three fifths of the solar wind, for hours or days at a time, as in OMNI before 1995."""
    random = np.random.default_rng(seed)
    times = measured.index
    is_gone = random_outages(times, 0.3, 4, random) | random_outages(times, 0.45, 100, random)
    augmented = measured.copy()
    augmented.loc[is_gone, augmented.columns.intersection(WIND)] = np.nan
    return augmented


def mixed_rows(rows: int, versions: int) -> tuple[np.ndarray, np.ndarray]:
    """List versions and row numbers: every row whole, and a few again in each masked version."""
    whole = np.arange(rows)
    firsts = [0, MASK_EVERY // 2, MASK_EVERY // 4][: versions - 1]
    chosen = [whole, *(whole[first::MASK_EVERY] for first in firsts)]
    return np.repeat(range(versions), list(map(len, chosen))), np.concatenate(chosen)
