"""What `ringcast` sees: a table of named features. Stored weights rely on their order."""

import numpy as np
import pandas as pd

from ringcast.building_blocks.interface import Task
from ringcast.building_blocks.ring_current import index_features, wind_features
from ringcast.building_blocks.ring_current.past import Features, Past, steps_before
from ringcast.series.physics import QUIET
from ringcast.settings.ringcast import HOLD_HOURS


def without_filling(series: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """The columns without the study's gap filling, which may have looked ahead."""
    filled = series.reindex(columns=[f"{name}_filled" for name in columns], fill_value=False)
    return series[columns].mask(filled.to_numpy(bool))


def feature_table(
    measured: pd.DataFrame, times: pd.DatetimeIndex, task: Task, memory_hours: float
) -> pd.DataFrame:
    """A row for each time, from the measured wind and, if `measured` has it, the index."""
    names, columns = zip(*_features(measured, times, task, memory_hours), strict=True)
    values = np.array(columns, np.float32).T
    return pd.DataFrame(values, index=times, columns=names, copy=False)


def _features(
    measured: pd.DataFrame, times: pd.DatetimeIndex, task: Task, memory_hours: float
) -> Features:
    memory_steps = task.steps(memory_hours)
    hold_steps = task.steps(HOLD_HOURS)
    grid = steps_before(times, task.step, reach=memory_steps + hold_steps + 1)
    past = Past(grid.get_indexer(times), task, memory_steps)
    with_gaps = measured.reindex(grid).astype(float)
    held = with_gaps.ffill(limit=hold_steps)
    wind = wind_features.wind_quantities(held.fillna(QUIET))

    yield from wind_features.recent_wind(past, wind)
    if task.at_l1:
        yield from wind_features.arriving_wind(past, wind)
    yield from wind_features.wind_coverage(past, with_gaps)
    yield from wind_features.season(times, past.now(wind["by"]))
    if task.target in measured:
        index = held[task.target]
        yield from index_features.recent_index(past, index)
        yield from index_features.daily_variation(past, index)
        yield from index_features.decay(past, index, wind)
