"""The training examples of `ringcast_realtime`: storms and hourly years, clean and with faults."""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from enum import Enum
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator

from ringcast.errors import RingcastError
from ringcast.feed.clock import HOUR, STEP
from ringcast.feed.known import Feed, feed_of, hourly_feed_of, lowest_targets, targets
from ringcast.feed.travel import last_bins_at_l1, newest_known_bins, spread_over_bins
from ringcast.folds.purge import TrainingData
from ringcast.methods.ring_current.ensemble import GROUPS
from ringcast.methods.ring_current.realtime import faults
from ringcast.methods.ring_current.realtime.features import in_batches, inputs_at
from ringcast.methods.ring_current.realtime.index_features import offsets
from ringcast.models.base import Task
from ringcast.series.grid import latest
from ringcast.targets import TARGETS

Example = tuple[Feed, pd.DataFrame]  # a feed, and what is known of it at some issue times

LONGEST_GAP = timedelta(hours=6)  # further from any 5-minute data, a row is of the hourly years
HOURLY_MOMENTS = {  # when a forecast from hourly data is issued, with the share of the rows
    "on_time": 0.55,  # as the hour has passed L1, which is most like 5-minute data
    "at_l1": 0.1,  # within an hour of that, as from an hourly file at L1
    "at_earth": 0.35,  # within an hour of its end at the Earth, as from OMNI's
}
OFFSET_NT = {STEP: 9, HOUR: 5}  # by the solar wind's step; hourly files mostly have a revised Dst
HOURLY_SHARE = {"dst": 1, "symh": 0.2}  # the hourly years teach SYM-H only by way of Dst

LONGEST_BLOCK_DAYS = 54  # two solar rotations
BLOCKS_PER_GROUP = 3  # at least, if the training data are short
DST_FOR_SYMH = [timedelta(hours=hours) for hours in range(3)]


class Quality(Enum):
    """The faults added to the data, with the shares of the 5-minute and the hourly rows drawn."""

    CLEAN = (0.7, 0.7)
    BROADCAST = (0.4, 0.45)
    WITH_GAPS = (0.12, 0.2)


def examples(data: TrainingData, target: str, random: Generator) -> Iterator[Example]:
    """A sample of the 5-minute and of the hourly rows in each `Quality`."""
    times = data.times
    five_minute = feed_of(data.series)
    if target == "dst":
        five_minute.indices["symh"] = five_minute.indices["symh"][:0]
    hourly = hourly_feed_of(data.series)
    bins = times[np.isfinite(latest(five_minute.wind["bz"], times, LONGEST_GAP))]
    hours = times[times.minute == 0]
    for quality in Quality:
        share_of_bins, share_of_hours = quality.value
        share_of_hours *= HOURLY_SHARE[target]
        chosen_bins = bins[random.random(len(bins)) < share_of_bins]
        chosen_hours = hours[random.random(len(hours)) < share_of_hours]
        if len(chosen_bins):
            yield _five_minute_example(five_minute, chosen_bins, quality, random)
        if len(chosen_hours):
            feed, known = hourly_issues(hourly, chosen_hours, quality, random)
            yield feed, _as_published(known, feed, HOUR, quality, random)


def _five_minute_example(
    feed: Feed, bins: pd.DatetimeIndex, quality: Quality, random: Generator
) -> Example:
    feed = in_quality(feed, STEP, quality, random)
    known = pd.DataFrame({"wind": bins}, bins + STEP)
    return feed, _as_published(known, feed, STEP, quality, random)


def hourly_issues(
    feed: Feed, hours: pd.DatetimeIndex, quality: Quality, random: Generator
) -> Example:
    """Add faults to an hourly feed, and draw an issue time for each of these hours."""
    ends = last_bins_at_l1(feed.wind)
    last_bin = pd.Series(ends, feed.wind.index + HOUR)  # by the end of the hour at the Earth
    feed = in_quality(feed, HOUR, quality, random)
    is_measured = feed.wind.notna().any(axis=1).to_numpy()
    feed = feed._replace(wind=spread_over_bins(feed.wind.set_axis(ends)))

    kind = random.choice(list(HOURLY_MOMENTS), len(hours), p=list(HOURLY_MOMENTS.values()))
    within_an_hour = random.integers(HOUR // STEP, size=len(hours)) * np.timedelta64(STEP)
    own_bin = pd.DatetimeIndex(last_bin[hours + HOUR])
    complete = (own_bin + STEP).where(kind != "at_earth", hours + HOUR)
    issued = complete + within_an_hour * (kind != "on_time")
    newest = own_bin.where(kind != "at_earth", newest_known_bins(last_bin[is_measured], issued))
    return feed, pd.DataFrame({"wind": newest}, issued)


def _as_published(
    known: pd.DataFrame, feed: Feed, step: timedelta, quality: Quality, random: Generator
) -> pd.DataFrame:
    known = faults.with_random_ages(known, feed, random)
    if quality is Quality.BROADCAST:
        return faults.with_offsets(known, OFFSET_NT[step], random)
    return known


def in_quality(feed: Feed, step: timedelta, quality: Quality, random: Generator) -> Feed:
    """Add random faults of this kind to a feed whose solar wind comes every `step`."""
    if quality is Quality.CLEAN:
        return feed
    if quality is Quality.WITH_GAPS:
        return feed._replace(wind=faults.with_long_outages(feed.wind, random))
    indices = dict(feed.indices)
    if "dst" in indices:
        indices["dst"] = faults.quick_look(indices["dst"], random)
    return Feed(faults.noisy_wind(feed.wind, step, random), indices)


class Rows(NamedTuple):
    """The training rows. `changes` has the task's lead times, then for SYM-H `DST_FOR_SYMH`."""

    issued: np.ndarray
    features: np.ndarray  # [row, feature]
    changes: np.ndarray  # [row, output], from the origin
    lowest: np.ndarray  # [row, lead]: the change to the lowest index up to the lead time
    origin: np.ndarray
    state: np.ndarray


def training_rows(examples: Iterable[Example], task: Task) -> Rows:
    parts = [_rows(feed, batch, task) for feed, known in examples for batch in in_batches(known)]
    fields = [list(field) for field in zip(*parts, strict=True)]
    del parts  # so that `_joined` can free each array
    return Rows(*map(_joined, fields))


def _joined(arrays: list[np.ndarray]) -> np.ndarray:
    """Concatenate the arrays, and empty the list on the way, which halves the memory needed."""
    end = sum(map(len, arrays))
    joined = np.empty((end, *arrays[0].shape[1:]), np.result_type(*arrays))
    while arrays:
        last = arrays.pop()
        joined[end - len(last) : end] = last
        end -= len(last)
    return joined


def _rows(feed: Feed, known: pd.DataFrame, task: Task) -> Rows:
    inputs = inputs_at(feed, known, task)
    leads = {task.target: task.leads}
    if task.target == "symh":
        leads["dst"] = DST_FOR_SYMH
    changes = []
    for name in leads:
        observed = targets(feed, known.index, TARGETS[name], leads[name])
        published = observed + offsets(known, name)[:, None]
        changes.append(published - inputs.origins[name][:, None])
    origin = inputs.origins[task.target]
    lowest = lowest_targets(feed.indices[task.target], known.index, task.index, task.leads)
    lowest = lowest + (offsets(known, task.target) - origin)[:, None]
    return Rows(
        issued=known.index.to_numpy(),
        features=np.ascontiguousarray(inputs.features),
        changes=np.hstack(changes, dtype=np.float32),
        lowest=lowest.astype(np.float32),
        origin=origin,
        state=inputs.state,
    )


def block_days(issued: np.ndarray) -> int:
    """Choose the length of the blocks of days that are assigned to the groups in turn."""
    days = len(np.unique(issued.astype("datetime64[D]")))
    return int(np.clip(days // (GROUPS * BLOCKS_PER_GROUP), 1, LONGEST_BLOCK_DAYS))


def group_of(issued: np.ndarray | pd.DatetimeIndex, days: int) -> np.ndarray:
    """Assign groups by date alone, so that a storm's 5-minute and hourly rows stay together."""
    return np.asarray(issued).astype("datetime64[D]").astype(int) // days % GROUPS


def pools(rows: Rows, days: int, reach: timedelta) -> list[np.ndarray]:
    """List each group's training rows: those outside it, also `reach` earlier and later."""
    own = group_of(rows.issued, days)
    later = group_of(rows.issued + np.timedelta64(reach), days)
    earlier = group_of(rows.issued - np.timedelta64(reach), days)
    found = [
        np.flatnonzero((own != group) & (later != group) & (earlier != group))
        for group in range(GROUPS)
    ]
    if not all(map(len, found)):
        raise RingcastError(f"{len(own)} training rows are too few to cross-validate.")
    return found
