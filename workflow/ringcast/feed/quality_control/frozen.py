"""Finding frozen data: a value that goes on repeating, as from a stuck feed or from `ffill`.

Only data that were varying can freeze. An idealised solar wind of constant steps never does.
"""

from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.series.kinds import FIELD, PLASMA

LOOKED_BACK = 6  # records before a run
FEWEST_CHANGES = 3  # among those, for data that were varying
# An instrument has frozen if all of its values repeat for this long, and this many in all.
INSTRUMENT_HOURS = 0.5
INSTRUMENT_VALUES = 6
# One quantity alone must repeat more often than it does in OMNI's rounded hourly means.
QUANTITY_HOURS = 2
QUANTITY_REPEATS = {"b": 12, "by": 6, "bz": 6, "speed": 6, "density": 12, "temperature": 6}


def runs(values: pd.Series) -> pd.DataFrame:
    """Count each value's `repeats` so far, and the `hours` for which it has repeated.

    Both are 0 in data that were not varying before the run, and NaN in a gap.
    """
    is_measured = values.notna().to_numpy()
    measured = values[is_measured]
    is_new = measured.diff() != 0
    positions = np.arange(len(measured))
    firsts = np.maximum.accumulate(np.where(is_new, positions, 0))
    changes = is_new.rolling(LOOKED_BACK, min_periods=1).sum().shift(fill_value=0).to_numpy()
    was_varying = changes[firsts] >= FEWEST_CHANGES
    found = np.full((len(values), 2), np.nan)
    found[is_measured, 0] = was_varying * (positions - firsts)
    found[is_measured, 1] = was_varying * (
        (measured.index - measured.index[firsts]) / timedelta(hours=1)
    )
    return pd.DataFrame(found, values.index, ["repeats", "hours"])


def frozen_wind(records: pd.DataFrame) -> pd.DataFrame:
    """Flag frozen solar wind values, each from the records up to it. The records must be sorted."""
    by_name = {name: runs(records[name]) for name in FIELD + PLASMA}
    repeats = pd.DataFrame({name: each["repeats"] for name, each in by_name.items()})
    hours = pd.DataFrame({name: each["hours"] for name, each in by_name.items()})
    frozen = (repeats >= pd.Series(QUANTITY_REPEATS)) & (hours >= QUANTITY_HOURS)
    for names in (FIELD, PLASMA, FIELD + PLASMA):
        is_long = hours[names].min(axis=1) >= INSTRUMENT_HOURS
        repeated_values = repeats[names].min(axis=1) * repeats[names].count(axis=1)
        for name in names:
            frozen[name] |= is_long & (repeated_values >= INSTRUMENT_VALUES)
    return frozen & repeats.notna()
