"""Examples as the arrays that training takes, and the groups that cross-validate them."""

from collections.abc import Iterable
from datetime import timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.building_blocks.interface import Task
from ringcast.building_blocks.realtime.examples import Example
from ringcast.building_blocks.realtime.features import in_batches, inputs_at
from ringcast.building_blocks.realtime.feed import Feed, targets
from ringcast.building_blocks.realtime.index_features import offsets
from ringcast.errors import RingcastError

GROUPS = 5
LONGEST_BLOCK_DAYS = 54  # two solar rotations
BLOCKS_PER_GROUP = 3  # at least, if the training data are short
DST_FOR_SYMH = [timedelta(hours=hours) for hours in range(3)]


class Rows(NamedTuple):
    """`changes` has the task's leads first. For SYM-H, those of `DST_FOR_SYMH` follow."""

    issued: np.ndarray
    features: np.ndarray  # [row, feature]
    changes: np.ndarray  # [row, output], from the origin
    origin: np.ndarray
    state: np.ndarray


def training_rows(examples: Iterable[Example], task: Task) -> Rows:
    """All moments of all examples."""
    parts = [
        _rows(feed, moments, task) for feed, known in examples for moments in in_batches(known)
    ]
    fields = [list(field) for field in zip(*parts, strict=True)]
    del parts  # so that `_joined` can free each array
    return Rows(*map(_joined, fields))


def _joined(arrays: list[np.ndarray]) -> np.ndarray:
    """As `np.concatenate`, but it empties the list as it goes, and so needs half the memory."""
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
    leads.setdefault("dst", DST_FOR_SYMH)
    changes = []
    for name in leads:
        published = targets(feed, known.index, name, leads[name]) + offsets(known, name)[:, None]
        changes.append(published - inputs.origins[name][:, None])
    return Rows(
        issued=known.index.to_numpy(),
        features=np.ascontiguousarray(inputs.features),
        changes=np.hstack(changes, dtype=np.float32),
        origin=inputs.origins[task.target],
        state=inputs.state,
    )


def block_days(issued: np.ndarray) -> int:
    """The length of the blocks that are dealt out to the groups, for these training moments."""
    days = len(np.unique(issued.astype("datetime64[D]")))
    return int(np.clip(days // (GROUPS * BLOCKS_PER_GROUP), 1, LONGEST_BLOCK_DAYS))


def group_of(issued: np.ndarray | pd.DatetimeIndex, days: int) -> np.ndarray:
    """It depends on the date alone, so that a storm's 5-minute and hourly rows stay together."""
    return np.asarray(issued).astype("datetime64[D]").astype(int) // days % GROUPS


def pools(rows: Rows, days: int, reach: timedelta) -> list[np.ndarray]:
    """For each group, the rows outside it whose targets, `reach` ahead, are outside it too."""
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
