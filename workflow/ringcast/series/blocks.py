"""A target whose bins, called blocks, are longer than the series' rows: Kp in hourly rows.

A row holds only what was known by its end. So a block's value first appears in the block's last
row, and stays until the next block ends. Forecasts are made only as a block begins.
"""

from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.targets import HIGHEST_KP, Target


def wait_for_block(target: Target, step: timedelta) -> timedelta:
    """Find the time from a block's first row to its last. It is 0 if the target has no blocks.

    Dst has none even beside 5-minute rows, since there a feed decides what is known of it.
    """
    return timedelta(0) if target.is_ring_current else max(target.step - step, timedelta(0))


def wait_for_target(target: Target, step: timedelta) -> timedelta:
    """Find the time from the row that a value describes to the first row that holds it.

    An outlook's day of Kp ends with a block that is still in progress, so it waits for a row.
    """
    return step if target == HIGHEST_KP else wait_for_block(target, step)


def begins_a_block(rows: pd.DatetimeIndex, target: Target, step: timedelta) -> np.ndarray:
    """Mark the rows at whose end a block begins."""
    ends = rows + step
    return ends == ends.floor(target.step)


def as_known(observed: pd.Series, target: Target, step: timedelta) -> pd.Series:
    """Place values that are labelled by the start of their bin in the rows that may know them."""
    wait = wait_for_block(target, step)
    offsets = pd.timedelta_range(wait, 2 * wait, freq=step)
    return pd.concat(observed.shift(freq=offset) for offset in offsets).sort_index()


def as_observed(series: pd.DataFrame, target: Target, step: timedelta) -> pd.DataFrame:
    """Move the target back to the rows that it describes. That looks ahead: it is no input."""
    observed = series[target.key].shift(freq=-wait_for_target(target, step))
    return series.assign(**{target.key: observed})
