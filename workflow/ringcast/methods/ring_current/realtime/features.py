"""The features of `ringcast_realtime`, as a table with named columns, and the state of the feed.

es_arriving_by_hour+90min       the solar wind that arrives 60 to 90 minutes into the current hour
dst_log_age, dst_faded_10h      the last known Dst's age; its value, decayed by that age
injection_mean_4h_at_dst        the injection up to that Dst; `_since_dst`, the injection since
dst_roughness_72h               how noisy Dst has been
dst_daily_wave_in_2h            its daily variation, from the last known hour to the target
speed_gap, wind_late_hours      how long a quantity has been missing; the age of hourly data
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.feed.clock import STEP
from ringcast.feed.known import Feed
from ringcast.methods.ring_current.realtime import wind_features
from ringcast.methods.ring_current.realtime.index_features import (
    HOUR,
    Anchor,
    daily_variation,
    find_anchor,
    index_features,
)
from ringcast.methods.ring_current.realtime.wind_features import (
    REACH_HOURS,
    Timeline,
    gapless_quantities,
    hours_since_measured,
)
from ringcast.methods.ring_current.wind_features import Features, Past, season, steps_before
from ringcast.models.base import Task
from ringcast.series.ak2 import B, C, decay_time
from ringcast.targets import KP

MEMORY_HOURS = 120
DST_HOURS = range(7)  # after the one in progress
HALF_HOURS = np.arange(-3, 6) / 2  # ends of slots, from the start of the hour in progress
BLOCK_HOURS = np.arange(-3.0, 5)  # from the start of the block of Kp in progress
TEN_MINUTES = np.arange(-2, 8) / 6  # from the issue time
ORIGIN_FADE_HOURS = {"dst": 30, "symh": 10, "kp": 30}
NEW_INDEX_HOURS = {"dst": 3, "symh": 3, "kp": 7}  # from the start of its bin
OLD_INDEX_HOURS = 96
NEW_WIND_HOURS = 0.5
LONG_PLASMA_GAP_HOURS = 6
MOMENTS_AT_ONCE = 50_000


class State(IntEnum):
    """The state of the feed. Each has its own distribution of errors."""

    USUAL = 0  # recent solar wind and Dst (or Kp), without SYM-H
    WIND_LATE = 1  # a recent Dst, but the solar wind is late or has a gap
    NEW_SYMH = 2
    OLD_INDEX = 3
    NO_INDEX = 4
    NO_PLASMA = 5  # as the usual state, but with no speed for hours


class Inputs(NamedTuple):
    """The inputs by issue time. `origins` has the value that each index's change starts from."""

    features: pd.DataFrame
    origins: dict[str, np.ndarray]
    state: np.ndarray


def indices_seen(task: Task) -> list[str]:
    """List the input indices: its own past, and for SYM-H also Dst."""
    return ["dst", "symh"] if task.target == "symh" else [task.target]


def in_batches(known: pd.DataFrame) -> list[pd.DataFrame]:
    """Split the issue times into batches, to bound the memory that their features take."""
    starts = range(0, len(known), MOMENTS_AT_ONCE)
    return [known.iloc[start : start + MOMENTS_AT_ONCE] for start in starts]


def inputs_at(feed: Feed, known: pd.DataFrame, task: Task) -> Inputs:
    """Compute the inputs at each issue time, from no data later than `known` allows."""
    anchors = {name: find_anchor(feed, known, name, task) for name in indices_seen(task)}
    timeline = _timeline(feed, known, task)
    features_of = _features if task.index.is_ring_current else _features_for_kp
    labels, columns = zip(*features_of(timeline, anchors, known.index), strict=True)
    values = np.array(columns, np.float32).T
    features = pd.DataFrame(values, known.index, labels, copy=False)
    return Inputs(features, _origins(anchors), _state(timeline, anchors))


def _timeline(feed: Feed, known: pd.DataFrame, task: Task) -> Timeline:
    newest = pd.DatetimeIndex(known["wind"])
    memory_steps = task.steps(MEMORY_HOURS)
    # The solar wind that drove an old index lies up to two memories back.
    grid = steps_before(newest, STEP, reach=2 * memory_steps + task.steps(REACH_HOURS) + 1)
    measured = feed.wind.reindex(grid)
    past = Past(grid.get_indexer(newest), task, memory_steps)
    late_hours = ((known.index - newest - STEP) / HOUR).to_numpy()
    return Timeline(past, measured, gapless_quantities(measured), late_hours)


def _features(timeline: Timeline, anchors: dict[str, Anchor], issued: pd.DatetimeIndex) -> Features:
    into_hour = ((issued - issued.floor(HOUR)) / HOUR).to_numpy()
    yield "share_of_hour_gone", into_hour
    yield from season(issued, timeline.past.now(timeline.wind["by"]))
    yield from wind_features.recent_wind(timeline)
    yield from wind_features.wind_coverage(timeline)
    yield from wind_features.wind_by_arrival(timeline, "hour", -into_hour, HALF_HOURS)
    if "symh" in anchors:
        yield from wind_features.wind_by_arrival(timeline, "now", 0 * into_hour, TEN_MINUTES)
    for name, anchor in anchors.items():
        yield from index_features(anchor)
        yield from wind_features.wind_since(timeline, name, anchor.age_hours, anchor.step_hours)
        yield from _decay(timeline, anchor)
    yield from daily_variation(anchors["dst"], DST_HOURS)


def _features_for_kp(
    timeline: Timeline, anchors: dict[str, Anchor], issued: pd.DatetimeIndex
) -> Features:
    kp = anchors["kp"]
    into_block = ((issued - issued.floor(KP.step)) / HOUR).to_numpy()
    yield "hours_of_block_gone", into_block
    yield from season(issued, timeline.past.now(timeline.wind["by"]))
    yield from wind_features.recent_wind(timeline)
    yield from wind_features.wind_coverage(timeline)
    yield from wind_features.wind_by_arrival(timeline, "block", -into_block, BLOCK_HOURS)
    yield from index_features(kp)
    yield from wind_features.wind_since(timeline, "kp", kp.age_hours, kp.step_hours)


def _decay(timeline: Timeline, anchor: Anchor) -> Features:
    """The loss term Dst*/τ of the equation AK2, and what it has taken since the newest value."""
    end = anchor.step_hours - anchor.age_hours
    (root_pressure,) = timeline.arriving("root_pressure", [end], anchor.step_hours)
    ring_current = (anchor.newest - B * root_pressure + C) * anchor.is_known
    for label, hours in {"newest": 0.5, "recent": 1.5}.items():
        tau = decay_time(timeline.past.average(timeline.wind["es"], hours))
        left = ring_current * np.exp(-anchor.age_hours / tau)
        yield f"{anchor.name}_left_under_{label}_es", left
        yield f"{anchor.name}_decay_under_{label}_es", left / tau


def _origins(anchors: dict[str, Anchor]) -> dict[str, np.ndarray]:
    """Decay each last known index with its age: towards 0, or for SYM-H towards Dst."""
    origins = {name: anchor.faded(ORIGIN_FADE_HOURS[name]) for name, anchor in anchors.items()}
    if symh := anchors.get("symh"):
        own_share = np.exp(-symh.age_hours / ORIGIN_FADE_HOURS["symh"])
        origins["symh"] = own_share * symh.newest + (1 - own_share) * origins["dst"]
    return origins


def _state(timeline: Timeline, anchors: dict[str, Anchor]) -> np.ndarray:
    published = anchors.get("kp") or anchors["dst"]
    age = published.age_hours
    is_new = age <= NEW_INDEX_HOURS[published.name]
    symh_age = anchors["symh"].age_hours if "symh" in anchors else np.full(len(age), np.inf)
    gap_hours = hours_since_measured(timeline.measured["bz"])[timeline.past.rows]
    is_wind_new = timeline.late_hours + gap_hours <= NEW_WIND_HOURS
    is_usual = is_new & is_wind_new
    plasma_gap_hours = hours_since_measured(timeline.measured["speed"])[timeline.past.rows]
    first_that_holds = {
        State.NEW_SYMH: symh_age <= NEW_INDEX_HOURS["symh"],
        State.NO_PLASMA: is_usual & (plasma_gap_hours >= LONG_PLASMA_GAP_HOURS),
        State.USUAL: is_usual,
        State.WIND_LATE: is_new,
        State.OLD_INDEX: np.minimum(age, symh_age) <= OLD_INDEX_HOURS,
    }
    return np.select(list(first_that_holds.values()), list(first_that_holds), State.NO_INDEX)
