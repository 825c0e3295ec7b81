"""Kp on the other scales that operators use: NOAA's G level, and the linear index ap."""

import numpy as np
import pandas as pd

from ringcast.targets import KP

AP = np.array(  # for Kp = 0, 0+, 1−, …, 9
    [
        *(0, 2, 3, 4, 5, 6, 7, 9, 12, 15, 18, 22, 27, 32),
        *(39, 48, 56, 67, 80, 94, 111, 132, 154, 179, 207, 236, 300, 400),
    ]
)


def with_g_level_and_ap(table: pd.DataFrame) -> pd.DataFrame:
    """Add `g_level` (0 to 5) and `ap` after `forecast`, each for the nearest third of Kp."""
    table = table.copy()
    thirds = np.floor(3 * table["forecast"] + 0.5).astype(int)
    position = table.columns.get_loc("forecast") + 1
    table.insert(position, "ap", AP[thirds])
    table.insert(position, "g_level", KP.levels_reached(thirds / 3))
    return table
