"""Random intervals of time, in which an instrument has an outage or a constant error."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.random import Generator

from ringcast.feed.clock import HOUR


def hours_of(times: pd.DatetimeIndex) -> np.ndarray:
    return ((times - times.min()) / HOUR).to_numpy()


def levels(
    times: pd.DatetimeIndex, mean_hours: float, draw: Callable, random: Generator
) -> np.ndarray:
    """Draw a step function of time, with levels from `draw(count)` and steps at random times."""
    hours = hours_of(times)
    span = hours.max(initial=0)
    changes = np.sort(random.uniform(0, span, round(span / mean_hours)))
    return draw(len(changes) + 1)[changes.searchsorted(hours)]


def random_outages(
    times: pd.DatetimeIndex, share: float, hours: float, random: Generator
) -> np.ndarray:
    """Mark this share of the times as missing, in outages of about `hours`."""
    return levels(times, hours, random.random, random) < share
