"""Put a user's own files on a study's grid."""

import logging
from collections.abc import Sequence
from datetime import timedelta
from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.feed.records import to_grid
from ringcast.formats.any_file import read_files
from ringcast.formats.hints import Hints
from ringcast.formats.reading import Measurements, in_order
from ringcast.planning.as_planned import require_unchanged
from ringcast.series.blocks import wait_for_block
from ringcast.series.exogenous import when_known
from ringcast.series.kinds import SERIES
from ringcast.series.periods import index_means, usual_step
from ringcast.storage.tables import write_table
from ringcast.targets import RING_CURRENT, Target, find_target

log = logging.getLogger(__name__)
MAX_ROWS = 4_000_000  # 38 years at 5 minutes


def run(
    series: str, files: list[Path], output: Path, exogenous: Sequence[str] = (), target: str = ""
) -> None:
    kind = SERIES[series]
    index = find_target(target or kind.target)
    hints = Hints(caller="study", exogenous=exogenous)
    data = Measurements(read_files(files, hints), hints)
    require_unchanged([*files, *(path.with_suffix(".fmt") for path in files)])
    step = timedelta(minutes=kind.step_minutes)
    records = in_order(pd.concat([data.wind, data.records.filter(RING_CURRENT)]))
    grid, notes = to_grid(records, step, kind.at_l1)
    absent = [name for name in kind.measured if grid[name].isna().all()]
    suggestions = [data.suggestion(name) for name in absent]
    for note in filter(None, [*data.notes, *notes, *suggestions]):
        log.info("%s", note)
    known = [when_known(data.values_of(name), step) for name in exogenous if name != index.key]
    if index.key in exogenous:
        step = min(step, index.step)
        known.append(_target_rows(data.values_of(index.key), index, step, files[0]))
    grid = pd.concat([grid[list(kind.measured)], *known], axis=1, sort=True).rename_axis("time")
    if grid.empty:
        raise RingcastError(
            f"The files, such as {files[0]}, have none of {', '.join(kind.measured)}."
        )
    if grid.index[-1] - grid.index[0] > MAX_ROWS * step:
        raise RingcastError(
            f"The files, such as {files[0]}, run from {grid.index[0]} to {grid.index[-1]}: over "
            f"{MAX_ROWS:,} steps. Is one a stray date?"
        )
    write_table(output, grid.asfreq(step).astype("float32"))


def _target_rows(values: pd.Series, index: Target, step: timedelta, file: Path) -> pd.Series:
    """Put the mean of each of the target's bins in the row with which that bin ends."""
    period = usual_step(when_known(values, index.step).index)
    if period > index.step:  # such a value would be forecast from itself
        raise RingcastError(
            f"The files, such as {file}, have a new {index.name} only every "
            f"{period / timedelta(minutes=1):g} minutes, but the target's `step_minutes` is "
            f"{index.step_minutes}."
        )
    return index_means(values, index.step).shift(freq=wait_for_block(index, step))
