"""The rows of a fold, purged so that nothing leaks from a test window into training."""

from dataclasses import dataclass
from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.folds.splits import Fold, UnpurgedFold
from ringcast.series.grid import at_offsets, inside
from ringcast.series.windows import Window

ROWS_PER_EXTRA_BLOCK = 10_000  # this many training rows give each group one more block
MOST_BLOCKS_PER_GROUP = 6


@dataclass(frozen=True)
class TrainingData:
    """The data that a model may learn from. The test windows are cut out of `series`."""

    series: pd.DataFrame
    train: pd.DatetimeIndex  # the times of the training rows
    validation: pd.DatetimeIndex
    windows: list[Window]  # the storms or periods that these rows come from

    @property
    def times(self) -> pd.DatetimeIndex:
        """The training and validation times together, for a model that needs no validation."""
        return self.train.union(self.validation)


def training_data(
    series: pd.DataFrame,
    fold: Fold,
    target: str,
    leads: list[timedelta],
    history: timedelta,
    gap_limit: timedelta,
) -> TrainingData:
    """Select a fold's rows, without those whose inputs or targets touch a held-out window.

    Rows without any observed target are dropped too. An `UnpurgedFold` drops only those.
    """
    lead = max(leads)
    times = series.index

    def embargoed(windows: list[Window]) -> list[Window]:
        # Their targets lie one lead time later, and gap filling spreads their values both ways.
        return [window.widened(before=gap_limit, after=lead + gap_limit) for window in windows]

    def touches(windows: list[Window]) -> np.ndarray:
        # An earlier row reaches in with its target, a later one with its inputs.
        near = [window.widened(before=lead, after=history) for window in embargoed(windows)]
        return inside(times, near)

    targets = at_offsets(series[[target]], times, leads)
    has_target = ~np.isnan(targets).all(axis=(1, 2))
    windows = fold.train + fold.validation
    if isinstance(fold, UnpurgedFold):
        train = times[has_target & inside(times, fold.train)]
        validation = times[has_target & inside(times, fold.validation)]
        return TrainingData(series, train, validation, windows)
    usable = has_target & ~touches(fold.test)
    needed = inside(times, [window.widened(before=history, after=lead) for window in windows])
    return TrainingData(
        series=series[needed & ~inside(times, embargoed(fold.test))],
        train=times[usable & inside(times, fold.train) & ~touches(fold.validation)],
        validation=times[usable & inside(times, fold.validation)],
        windows=windows,
    )


def rows_of(series: pd.DataFrame, windows: list[Window]) -> pd.DataFrame:
    """List the `time` and `storm` of the rows in these windows. A row in two is listed twice."""
    parts = [
        pd.DataFrame({"time": series.loc[window.start : window.end].index, "storm": window.storm})
        for window in windows
    ]
    return pd.concat(parts, ignore_index=True).astype({"storm": "string"})


def inner_folds(
    data: TrainingData, count: int, reach: timedelta
) -> list[tuple[np.ndarray, np.ndarray]]:
    """Split `data.times` into `count` pairs of masks (train, held out), for cross-validation.

    Whole storms are held out, and with them the training rows within `reach`. Periods, or too few
    storms, are first cut into equal blocks.
    """
    times = data.times
    storms = [window for window in sorted(data.windows) if window.storm]
    blocks = [storm for storm in storms if inside(times, [storm]).any()]
    if len(blocks) < count:
        blocks = _equal_blocks(times, count)
    folds = []
    for group in range(count):
        held_out = blocks[group::count]
        near = inside(times, [window.widened(reach, reach) for window in held_out])
        folds.append((~near, inside(times, held_out)))
    if not all(train.any() and held.any() for train, held in folds):
        raise RingcastError(
            f"{len(times)} training rows are too few to cross-validate in {count} groups."
        )
    return folds


def _equal_blocks(times: pd.DatetimeIndex, groups: int) -> list[Window]:
    """Cut the times into blocks: more for longer data, so that each group spans the solar cycle."""
    blocks_per_group = int(np.clip(len(times) // ROWS_PER_EXTRA_BLOCK, 1, MOST_BLOCKS_PER_GROUP))
    pieces = np.array_split(np.arange(len(times)), groups * blocks_per_group)
    return [Window(times[rows[0]], times[rows[-1]]) for rows in pieces if len(rows)]
