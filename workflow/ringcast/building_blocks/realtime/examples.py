"""The moments that `ringcast_realtime` learns from: storms and hourly years, clean and faulty."""

from collections.abc import Iterator
from datetime import timedelta
from enum import Enum

import numpy as np
import pandas as pd
from numpy.random import Generator

from ringcast.building_blocks.realtime import faults
from ringcast.building_blocks.realtime.feed import Feed
from ringcast.building_blocks.realtime.index_features import HOUR
from ringcast.building_blocks.realtime.interface import feed_of, hourly_feed_of
from ringcast.folds.purge import TrainingData
from ringcast.series.grid import latest
from ringcast.series.hourly_wind import last_bins, newest_known_bins, spread_over_bins
from ringcast.series.physics import QUIET, travel_hours
from ringcast.series.screen import STEP

Example = tuple[Feed, pd.DataFrame]  # a feed, and what is known of it at some moments

LONGEST_GAP = timedelta(hours=6)  # further from any 5-minute wind, a row is one of the hourly years
HOURLY_MOMENTS = {  # when a forecast from hourly wind is issued, with the share of the rows
    "on_time": 0.55,  # as the hour has passed L1, which is most like 5-minute wind
    "at_l1": 0.1,  # within an hour of that, as from an hourly file at L1
    "at_earth": 0.35,  # within an hour of its end at the Earth, as from OMNI's
}
OFFSET_NT = {STEP: 9, HOUR: 5}  # by the wind's step; hourly files mostly have a revised Dst
HOURLY_SHARE = {"dst": 1, "symh": 0.2}  # the hourly years teach SYM-H only by way of Dst


class Quality(Enum):
    """What is done to the measurements, with the shares of the 5-minute and the hourly rows."""

    CLEAN = (0.7, 0.7)
    BROADCAST = (0.4, 0.45)
    PATCHY = (0.12, 0.2)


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
            yield _hourly_example(hourly, chosen_hours, quality, random)


def _five_minute_example(
    feed: Feed, bins: pd.DatetimeIndex, quality: Quality, random: Generator
) -> Example:
    feed = in_quality(feed, STEP, quality, random)
    known = pd.DataFrame({"wind": bins}, bins + STEP)
    return feed, _as_published(known, feed, STEP, quality, random)


def _hourly_example(
    feed: Feed, hours: pd.DatetimeIndex, quality: Quality, random: Generator
) -> Example:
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
    known = pd.DataFrame({"wind": newest}, issued)
    return feed, _as_published(known, feed, HOUR, quality, random)


def _as_published(
    known: pd.DataFrame, feed: Feed, step: timedelta, quality: Quality, random: Generator
) -> pd.DataFrame:
    known = faults.with_random_ages(known, feed, random)
    if quality is Quality.BROADCAST:
        return faults.with_offsets(known, OFFSET_NT[step], random)
    return known


def last_bins_at_l1(hourly_wind: pd.DataFrame) -> pd.DatetimeIndex:
    """The bin in which each hour of wind at the Earth had all passed L1."""
    speed = hourly_wind["speed"].ffill().fillna(QUIET["speed"]).to_numpy()
    return last_bins(hourly_wind.index + HOUR - pd.to_timedelta(travel_hours(speed), "h"))


def in_quality(feed: Feed, step: timedelta, quality: Quality, random: Generator) -> Feed:
    """The feed, whose wind comes every `step`, with random faults of this kind."""
    if quality is Quality.CLEAN:
        return feed
    if quality is Quality.PATCHY:
        return feed._replace(wind=faults.patchy_wind(feed.wind, random))
    dst = faults.quick_look(feed.indices["dst"], random)
    return Feed(faults.noisy_wind(feed.wind, step, random), feed.indices | {"dst": dst})
