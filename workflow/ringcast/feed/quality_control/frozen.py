"""Finding frozen data: a value that goes on repeating, as from a stuck feed or from `ffill`.

Only data that were varying can freeze. An idealised solar wind of constant steps never does.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.series.kinds import FIELD, PLASMA

HOUR = np.timedelta64(1, "h")
LOOKED_BACK = 6  # records before a run
FEWEST_CHANGES = 3  # among those, for data that were varying
# An instrument has frozen if all of its values repeat for this long, and this many in all.
INSTRUMENT_HOURS = 0.5
INSTRUMENT_VALUES = 6
# One quantity alone must repeat more often than it does in OMNI's rounded hourly means.
QUANTITY_HOURS = 2
QUANTITY_REPEATS = {"b": 12, "by": 6, "bz": 6, "speed": 6, "density": 12, "temperature": 6}


class Runs(NamedTuple):
    """For each record: how often its value has repeated so far, and for how many hours.

    Both are 0 in data that were not varying before the run, and NaN in a gap.
    """

    repeats: np.ndarray
    hours: np.ndarray


def runs(values: pd.Series) -> Runs:
    """Measure the runs of equal values, passing over any gaps."""
    numbers = values.to_numpy(float)
    is_measured = ~np.isnan(numbers)
    times = values.index.to_numpy()[is_measured]
    is_new = np.diff(numbers[is_measured], prepend=np.nan) != 0
    positions = np.arange(len(times))
    firsts = np.maximum.accumulate(np.where(is_new, positions, 0))
    changes_before = np.cumsum(is_new) - is_new
    recent_changes = changes_before[firsts] - changes_before[(firsts - LOOKED_BACK).clip(min=0)]
    was_varying = recent_changes >= FEWEST_CHANGES
    found = Runs(np.full(len(values), np.nan), np.full(len(values), np.nan))
    found.repeats[is_measured] = was_varying * (positions - firsts)
    found.hours[is_measured] = was_varying * ((times - times[firsts]) / HOUR)
    return found


def frozen_wind(records: pd.DataFrame) -> pd.DataFrame:
    """Flag frozen solar wind values, each from the records up to it. The records must be sorted."""
    by_name = {name: runs(records[name]) for name in FIELD + PLASMA}
    frozen = {
        name: (run.repeats >= QUANTITY_REPEATS[name]) & (run.hours >= QUANTITY_HOURS)
        for name, run in by_name.items()
    }
    for names in (FIELD, PLASMA, FIELD + PLASMA):
        together = _repeat_together([by_name[name] for name in names])
        for name in names:
            frozen[name] |= together & ~np.isnan(by_name[name].repeats)
    return pd.DataFrame(frozen, records.index)


def _repeat_together(quantities: list[Runs]) -> np.ndarray:
    """Flag the records at which all measured quantities of an instrument have long repeated."""
    repeats = np.array([each.repeats for each in quantities])
    hours = np.array([each.hours for each in quantities])
    repeated_values = np.fmin.reduce(repeats) * np.isfinite(repeats).sum(axis=0)
    return (np.fmin.reduce(hours) >= INSTRUMENT_HOURS) & (repeated_values >= INSTRUMENT_VALUES)
