"""The rows of a fold, with everything that touches a test window kept from training."""

from dataclasses import dataclass
from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.folds.splits import Fold
from ringcast.series.grid import at_offsets, inside
from ringcast.windows import Window


@dataclass(frozen=True)
class TrainingData:
    """All that a model may learn from. The test windows are cut out of `series`."""

    series: pd.DataFrame
    train: pd.DatetimeIndex
    validation: pd.DatetimeIndex
    windows: list[Window]  # the storms or periods that these rows come from

    @property
    def times(self) -> pd.DatetimeIndex:
        """Training and validation rows together, for a model that validates nothing."""
        return self.train.union(self.validation)


def training_data(
    series: pd.DataFrame,
    fold: Fold,
    target: str,
    leads: list[timedelta],
    history: timedelta,
    gap_limit: timedelta,
) -> TrainingData:
    """Drop each row whose inputs or targets touch a held-out window."""
    lead, times = max(leads), series.index

    def reach(windows: list[Window]) -> list[Window]:
        # Their targets lie a lead later, and gap filling spreads their values both ways.
        return [window.widened(gap_limit, lead + gap_limit) for window in windows]

    def touches(windows: list[Window]) -> np.ndarray:
        return inside(times, [window.widened(lead, history) for window in reach(windows)])

    has_target = ~np.isnan(at_offsets(series[[target]], times, leads)).all(axis=(1, 2))
    usable = has_target & ~touches(fold.test)
    windows = fold.train + fold.validation
    needed = inside(times, [window.widened(history, lead) for window in windows])
    return TrainingData(
        series=series[needed & ~inside(times, reach(fold.test))],
        train=times[usable & inside(times, fold.train) & ~touches(fold.validation)],
        validation=times[usable & inside(times, fold.validation)],
        windows=windows,
    )


def rows_of(series: pd.DataFrame, windows: list[Window]) -> pd.DataFrame:
    """`time` and `storm` of the rows in these windows. Where two overlap, each has the row."""
    parts = [
        pd.DataFrame({"time": series.loc[window.start : window.end].index, "storm": window.storm})
        for window in windows
    ]
    return pd.concat(parts, ignore_index=True).astype({"storm": "string"})


def inner_folds(
    data: TrainingData, count: int, reach: timedelta
) -> list[tuple[np.ndarray, np.ndarray]]:
    """Masks of `data.times` that train and that are held out, for cross-validation inside a fold.

    Whole storms are held out, and with them the training rows within `reach`. Periods, or too few
    storms, are first cut into equal blocks.
    """
    times, blocks = data.times, sorted(data.windows)
    blocks = [window for window in blocks if window.storm and inside(times, [window]).any()]
    if len(blocks) < count:
        pieces = np.array_split(
            np.arange(len(times)), count * int(np.clip(len(times) // 10_000, 1, 6))
        )
        blocks = [Window(times[piece[0]], times[piece[-1]]) for piece in pieces if len(piece)]
    folds = []
    for held in (blocks[n::count] for n in range(count)):
        near = inside(times, [window.widened(reach, reach) for window in held])
        folds.append((~near, inside(times, held)))
    if not all(train.any() and held.any() for train, held in folds):
        raise RingcastError(
            f"{len(times)} training rows are too few to cross-validate in {count} groups."
        )
    return folds
