"""The features of an index as of its newest known bin, of any age. Without one, they are 0."""

from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.feed.clock import HOUR
from ringcast.feed.known import OLDEST_INDEX, Feed, newest_bins
from ringcast.methods.ring_current.wind_features import Features, Past, duration, steps_before
from ringcast.models.base import Task
from ringcast.targets import TARGETS

DAYS = 6  # of the index's own past
FADE_HOURS: tuple[float, ...] = (1, 3, 10, 30, 200)
LAG_HOURS = {
    "dst": (1, 2, 3, 4, 6, 12),
    "symh": (1 / 12, 1 / 6, 0.25, 0.5, 1, 2, 4),
    "kp": (3, 6, 9, 12, 24),
}
MEAN_HOURS = {"dst": (4, 10, 24, 100), "symh": (0.5, 4, 24), "kp": (10, 24, 100)}
ROUGHNESS_HOURS = {"dst": (3, 12, 72), "symh": (3,), "kp": (24,)}
EXTREME_HOURS = 12
DAMPED_ABOVE_NT = 4  # larger changes from hour to hour are a storm's
PARTIAL_HOURS = 1.5  # until this age, a broadcast Dst may be the mean of a part of its hour


@dataclass(frozen=True)
class Anchor:
    """An index on its own grid, and its newest known bin at each issue time."""

    name: str
    past: Past  # its rows are the newest known bins
    values: pd.Series
    is_known: np.ndarray
    age_hours: np.ndarray  # from the start of the bin; the oldest allowed where there is none
    newest: np.ndarray
    offset: np.ndarray  # which `newest` has, and `values` lack

    @property
    def step_hours(self) -> float:
        return TARGETS[self.name].step / HOUR

    def faded(self, hours: float) -> np.ndarray:
        """The newest value, decayed over its age with this e-folding time."""
        return self.newest * np.exp(-self.age_hours / hours)


def find_anchor(feed: Feed, known: pd.DataFrame, name: str, task: Task) -> Anchor:
    """Find an index's newest known bin at each issue time.

    In training, `known` may have `dst_offset`, added to all Dst, and `dst_error`, to the newest.
    """
    step = TARGETS[name].step
    starts = newest_bins(feed, known, name)
    is_known = starts.notna()
    starts = starts.where(is_known, (known.index - OLDEST_INDEX).floor(step))
    memory_steps = timedelta(days=DAYS) // step
    # Issue times without an index all look back from one bin, and their features are set to 0.
    looked_from = starts.where(is_known, starts[0])
    grid = steps_before(looked_from, step, reach=memory_steps + 2)
    own_task = replace(task, step_minutes=step // timedelta(minutes=1))
    past = Past(grid.get_indexer(looked_from), own_task, memory_steps)
    values = feed.indices[name].reindex(grid)
    error = np.asarray(known.get(f"{name}_error", 0))
    offset = offsets(known, name)
    newest = np.where(is_known, past.now(values) + offset + error, 0)
    age_hours = ((known.index - starts) / HOUR).to_numpy()
    return Anchor(name, past, values, is_known, age_hours, newest, offset)


def offsets(known: pd.DataFrame, name: str) -> np.ndarray:
    """The offset added to an index at each issue time: 0, except in training."""
    return np.zeros(len(known)) + np.asarray(known.get(f"{name}_offset", 0))


def index_features(anchor: Anchor) -> Features:
    yield f"{anchor.name}_log_age", np.log(anchor.age_hours + anchor.step_hours)
    for label, values in _features(anchor):
        yield f"{anchor.name}_{label}", np.where(anchor.is_known, np.nan_to_num(values), 0)


def _features(anchor: Anchor) -> Features:
    past = anchor.past
    yield "known", np.ones(len(anchor.newest))
    yield "may_be_partial", anchor.age_hours < PARTIAL_HOURS
    for hours in FADE_HOURS:
        yield f"freshness_{duration(hours)}", np.exp(-anchor.age_hours / hours)
        yield f"faded_{duration(hours)}", anchor.faded(hours)
    freshness = np.exp(-anchor.age_hours / 24)  # how the index moved matters only while it is new
    newest = anchor.newest - anchor.offset
    for hours in LAG_HOURS[anchor.name]:
        earlier = past.lagged(anchor.values, hours)
        yield f"{duration(hours)}_before_minus_newest", freshness * (earlier - newest)
    recent = anchor.values.rolling(past.task.steps(EXTREME_HOURS), min_periods=1)
    yield "min_minus_newest", freshness * (past.now(recent.min()) - newest)
    yield "max_minus_newest", freshness * (past.now(recent.max()) - newest)
    for hours in MEAN_HOURS[anchor.name]:
        yield f"mean_{duration(hours)}", _mean(past, anchor.values, hours) + anchor.offset
    yield "observed_mean_24h", past.average(anchor.values.notna(), 24)
    change = anchor.values.diff()
    for hours in ROUGHNESS_HOURS[anchor.name]:
        yield f"roughness_{duration(hours)}", _mean(past, _damped(change).abs(), hours)
        yield f"jitter_{duration(hours)}", _mean(past, _damped(change.diff()).abs(), hours)


def _damped(change: pd.Series) -> pd.Series:
    return np.arcsinh(change / DAMPED_ABOVE_NT)


def _mean(past: Past, values: pd.Series, hours: float) -> np.ndarray:
    """Average the observed values, or give 0 if there are none."""
    share_observed = past.average(values.notna(), hours)
    return past.average(values.fillna(0), hours) / np.maximum(share_observed, 1e-3)


def daily_variation(anchor: Anchor, leads_hours: range) -> Features:
    """Yield Dst's change on earlier days, from the time of its newest hour to each target's.

    Quick-look Dst keeps much of the stations' daily variation, which repeats from day to day.
    """
    change = np.nan_to_num(_damped(anchor.values.diff()))
    hours_on = np.arange(1, 25)  # from the newest hour
    rows = anchor.past.rows[:, None]
    by_day = [change[rows + hours_on - 24 * day].astype(np.float32) for day in range(1, DAYS + 1)]
    usual_change = np.mean(by_day, axis=0)
    usual_change -= usual_change.mean(axis=1, keepdims=True)
    wave = usual_change.cumsum(axis=1) * anchor.is_known[:, None]  # from the newest hour
    issues = np.arange(len(wave))
    for lead in leads_hours:
        hours_to_target = np.floor(anchor.age_hours).astype(int) + lead
        yield f"dst_daily_wave_in_{lead}h", wave[issues, (hours_to_target - 1) % 24]
    yield "dst_daily_wave_mean", wave.mean(axis=1)
    for hours in (1, 2):
        yield f"dst_daily_wave_{hours}h_before", wave[:, -1 - hours]
    size = (usual_change**2).mean(axis=1)
    yield "dst_daily_wave_size", np.sqrt(size) * anchor.is_known
    share_repeated = size / (np.mean([day**2 for day in by_day], axis=(0, 2)) + 1e-3)
    yield "dst_daily_wave_share", share_repeated * anchor.is_known
