"""The faults of a live feed, added at random to clean measurements for training."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np
import pandas as pd
from numpy.random import Generator

from ringcast.feed.clock import HOUR, STEP
from ringcast.feed.known import OLDEST_INDEX, Feed, newest_bins
from ringcast.methods.ring_current.outages import hours_of, levels, random_outages
from ringcast.methods.ring_current.realtime.index_features import PARTIAL_HOURS
from ringcast.series.kinds import PLASMA
from ringcast.targets import TARGETS, Target

NEVER = 2 * OLDEST_INDEX / HOUR
# Hours from the end of an index's bin until it is known: a share of the rows, least and most.
DST_DELAYS = [
    (0.47, 0.5, 0.5),  # as in a replay
    (0.16, -1, 0.5),  # with the hour in progress, as live
    (0.08, 0.5, 8),
    (0.10, 8, 48),
    (0.05, 48, OLDEST_INDEX / HOUR),
    (0.14, NEVER, NEVER),
]
SYMH_DELAYS = [
    (0.24, 0, 0),
    (0.09, 0, 1),
    (0.04, 1, 12),
    (0.02, 12, 200),
    (0.61, NEVER, NEVER),
]
KP_DELAYS = [
    (0.52, 0.5, 0.5),
    (0.15, 0, 0.5),
    (0.10, 0.5, 8),
    (0.05, 8, 48),
    (0.03, 48, OLDEST_INDEX / HOUR),
    (0.15, NEVER, NEVER),
]
SYMH_WITHOUT_DST = 0.6  # of the rows that have SYM-H
PARTIAL_ERROR_NT = 3.5


def noisy_wind(wind: pd.DataFrame, step: timedelta, random: Generator) -> pd.DataFrame:
    """Add short gaps, jitter, and plasma biases that last half a day (mostly too low a density)."""
    times = wind.index
    jitter = (STEP / step) ** 0.5 * levels(times, 12, random.standard_exponential, random)

    def error(bias: float, drift: float, noise: float) -> np.ndarray:
        slow = drift * levels(times, 12, random.standard_normal, random)
        return np.exp(bias + slow + noise * jitter * random.standard_normal(len(times)))

    wind = wind.assign(
        speed=wind["speed"] * error(bias=0, drift=0.02, noise=0.012),
        density=wind["density"] * error(bias=-0.5, drift=0.6, noise=0.14),
        temperature=wind["temperature"] * error(bias=0.2, drift=0.5, noise=0.14),
    )
    wind.loc[random_outages(times, 0.25, 12, random), ["density", "temperature"]] = np.nan
    wind.loc[random_outages(times, 0.08, 8, random), PLASMA] = np.nan
    wind.loc[random_outages(times, 0.04, 1.5, random)] = np.nan
    return wind


def with_long_outages(wind: pd.DataFrame, random: Generator) -> pd.DataFrame:
    """Hide, ten days at a time, either the plasma, or most of the solar wind for hours or days."""
    times = wind.index
    wind = wind.copy()
    is_without_plasma = random_outages(times, 0.45, 240, random)
    is_gone = random_outages(times, 0.4, 4, random) | random_outages(times, 0.3, 60, random)
    wind.loc[is_without_plasma, PLASMA] = np.nan
    wind.loc[is_gone & ~is_without_plasma] = np.nan
    return wind


def quick_look(dst: pd.Series, random: Generator) -> pd.Series:
    """Imitate quick-look Dst: add noise, and a daily variation that lasts for weeks."""
    times = dst.index
    hours = hours_of(times)
    wave = np.zeros(len(times))
    for harmonic, size in {1: 1.5, 2: 1.5, 3: 1.2, 4: 0.6}.items():
        angle = 2 * np.pi * harmonic * hours / 24
        wave += size * _drift(hours, 400, random) * np.cos(angle)
        wave += size * _drift(hours, 400, random) * np.sin(angle)
    noise = 3 * sum(_drift(hours, every, random) for every in (1, 3, 12))
    return (dst + wave + noise * levels(times, 500, random.random, random)).round()


def with_offsets(known: pd.DataFrame, size_nt: float, random: Generator) -> pd.DataFrame:
    """Offset each issue time's past and future Dst by about `size_nt`, and at times by far more.

    A real offset lasts for months, but the networks would memorise so few distinct offsets.
    """
    is_far_off = random.random(len(known)) < 0.2
    sizes = size_nt * np.where(is_far_off, 2.5, 1)
    return known.assign(dst_offset=random.normal(0, sizes))


def with_random_ages(known: pd.DataFrame, feed: Feed, random: Generator) -> pd.DataFrame:
    """Draw the indices' latencies at each issue time, and the error of a provisional last Dst."""
    count = len(known)
    delays = {
        "dst": random_delays(DST_DELAYS, count, random),
        "symh": random_delays(SYMH_DELAYS, count, random),
    }
    if len(feed.indices["symh"]):
        is_alone = (delays["symh"] < NEVER) & (random.random(count) < SYMH_WITHOUT_DST)
        delays["dst"][is_alone] = NEVER
    known = known.copy()
    for name, hours in delays.items():
        known[name] = newest_known(known.index, TARGETS[name], hours)
    return known.assign(dst_error=_partial_error(known, feed, random))


def newest_known(issued: pd.DatetimeIndex, index: Target, hours: np.ndarray) -> pd.DatetimeIndex:
    """Find the latest bin that is known at each issue time, after delays of so many `hours`."""
    latest = issued - pd.to_timedelta(hours, "h") - index.step
    return latest.where(hours < NEVER)


def _partial_error(known: pd.DataFrame, feed: Feed, random: Generator) -> np.ndarray:
    """Draw the error of a Dst from part of its hour, which lies nearer to the hour before."""
    newest = newest_bins(feed, known, "dst")
    age_hours = ((known.index - newest) / HOUR).to_numpy()
    dst = feed.indices["dst"]
    change = dst.reindex(newest).to_numpy() - dst.reindex(newest - HOUR).to_numpy()
    share_unseen = 1 - age_hours / PARTIAL_HOURS
    noise = PARTIAL_ERROR_NT * random.laplace(size=len(known))
    error = np.sqrt(share_unseen.clip(min=0)) * noise - share_unseen * change / 2
    return np.where(share_unseen > 0, np.nan_to_num(error), 0)


def random_delays(
    kinds: Sequence[tuple[float, float, float]], count: int, random: Generator
) -> np.ndarray:
    shares, least, most = np.transpose(kinds)
    kind = random.choice(len(kinds), count, p=shares)
    return random.uniform(least[kind], most[kind])


def _drift(hours: np.ndarray, every: float, random: Generator) -> np.ndarray:
    """Draw standard normal values `every` hours apart, and interpolate linearly between them."""
    knots = np.arange(-random.random(), hours.max(initial=0) / every + 1) * every
    return np.interp(hours, knots, random.standard_normal(len(knots)))
