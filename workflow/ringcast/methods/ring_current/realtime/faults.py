"""What a live feed does to clean measurements, drawn at random, for training."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np
import pandas as pd
from numpy.random import Generator

from ringcast.feed.clock import HOUR, INDEX_STEPS, STEP
from ringcast.feed.known import OLDEST_INDEX, Feed, newest_bins
from ringcast.methods.ring_current.outages import hours_of, levels, random_outages
from ringcast.methods.ring_current.realtime.index_features import PARTIAL_HOURS
from ringcast.series.kinds import PLASMA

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
SYMH_WITHOUT_DST = 0.6  # of the rows that have SYM-H
PARTIAL_ERROR_NT = 3.5


def noisy_wind(wind: pd.DataFrame, step: timedelta, random: Generator) -> pd.DataFrame:
    """Plasma that is off for half a day at a time, mostly too thin, and jitters; and short gaps."""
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


def patchy_wind(wind: pd.DataFrame, random: Generator) -> pd.DataFrame:
    """For ten days at a time, either no plasma, or most of the wind gone for hours or days."""
    times = wind.index
    wind = wind.copy()
    is_without_plasma = random_outages(times, 0.45, 240, random)
    is_gone = random_outages(times, 0.4, 4, random) | random_outages(times, 0.3, 60, random)
    wind.loc[is_without_plasma, PLASMA] = np.nan
    wind.loc[is_gone & ~is_without_plasma] = np.nan
    return wind


def quick_look(dst: pd.Series, random: Generator) -> pd.Series:
    """Dst with a daily wave that lasts for weeks, and noise."""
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
    """Each moment's Dst, past and to come, is off by about this much, and at times by far more.

    A real offset lasts for months, but so few of them would be learned by heart.
    """
    is_far_off = random.random(len(known)) < 0.2
    sizes = size_nt * np.where(is_far_off, 2.5, 1)
    return known.assign(dst_offset=random.normal(0, sizes))


def with_random_ages(known: pd.DataFrame, feed: Feed, random: Generator) -> pd.DataFrame:
    """Each moment has indices of its own age, and a new Dst is not yet what it will be."""
    count = len(known)
    delays = {
        "dst": _delays(DST_DELAYS, count, random),
        "symh": _delays(SYMH_DELAYS, count, random),
    }
    if len(feed.indices["symh"]):
        is_alone = (delays["symh"] < NEVER) & (random.random(count) < SYMH_WITHOUT_DST)
        delays["dst"][is_alone] = NEVER
    known = known.copy()
    for name, hours in delays.items():
        latest = known.index - pd.to_timedelta(hours, "h") - INDEX_STEPS[name]
        known[name] = latest.where(hours < NEVER)
    return known.assign(dst_error=_partial_error(known, feed, random))


def _partial_error(known: pd.DataFrame, feed: Feed, random: Generator) -> np.ndarray:
    """The mean of an hour's first part lies nearer to the hour before."""
    newest = newest_bins(feed, known, "dst")
    age_hours = ((known.index - newest) / HOUR).to_numpy()
    dst = feed.indices["dst"]
    change = dst.reindex(newest).to_numpy() - dst.reindex(newest - HOUR).to_numpy()
    share_unseen = 1 - age_hours / PARTIAL_HOURS
    noise = PARTIAL_ERROR_NT * random.laplace(size=len(known))
    error = np.sqrt(share_unseen.clip(min=0)) * noise - share_unseen * change / 2
    return np.where(share_unseen > 0, np.nan_to_num(error), 0)


def _delays(
    kinds: Sequence[tuple[float, float, float]], count: int, random: Generator
) -> np.ndarray:
    shares, least, most = np.transpose(kinds)
    kind = random.choice(len(kinds), count, p=shares)
    return random.uniform(least[kind], most[kind])


def _drift(hours: np.ndarray, every: float, random: Generator) -> np.ndarray:
    """Standard normal values so many hours apart, joined by straight lines."""
    knots = np.arange(-random.random(), hours.max(initial=0) / every + 1) * every
    return np.interp(hours, knots, random.standard_normal(len(knots)))
