"""Further inputs, which are Kp, AE, F10.7 and the user's own, in the rows that could know them.

A row holds only what was known by the end of its bin. Files give a value at the start of the time
that it stands for, and OMNI repeats it from there.
"""

from datetime import timedelta

import pandas as pd

from ringcast.series.grid import latest

PERIODS = {"kp": timedelta(hours=3), "f107": timedelta(days=1)}
F107_MEASURED_AT = timedelta(hours=20)  # UT
INSTANT = timedelta(microseconds=1)  # what ends at 03:00 is known in the bin that ends then


def when_known(values: pd.Series, step: timedelta) -> pd.Series:
    """By the bin in which each value became known. Other bins are left out."""
    values = values.dropna().sort_index(kind="stable")
    stamps = pd.DatetimeIndex(values.index)
    period = period_of(values)
    if values.name == "kp":
        known = stamps.floor(period) + period - INSTANT
    elif values.name == "f107":
        measured = stamps.normalize() + F107_MEASURED_AT
        known = stamps.where(stamps > measured, measured)
    elif period > step:
        known = stamps + period - INSTANT
    else:
        return values.groupby(stamps.floor(step)).mean()
    return values.groupby(known.floor(step)).last()


def period_of(values: pd.Series) -> timedelta:
    """How long one value stands for: unless its name says, the usual time to the next."""
    steps = values.dropna().index.unique().diff().dropna()
    usual = steps.sort_values()[(len(steps) - 1) // 2] if len(steps) else timedelta(0)
    return PERIODS.get(str(values.name), usual)


def held(known: pd.Series, times: pd.DatetimeIndex, gap_limit: timedelta) -> pd.Series:
    """Each value until the next is due, and then through a gap. Never filled from its far side."""
    within = max(period_of(known) - INSTANT, timedelta(0)) + gap_limit
    return pd.Series(latest(known, times, within), times, name=known.name)
