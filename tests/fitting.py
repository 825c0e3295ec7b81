"""Hourly tasks and quick fits, for the tests of the methods."""

from dataclasses import replace
from datetime import date

import pandas as pd

from ringcast.folds.splits import Fold
from ringcast.models.base import Task
from ringcast.series.physics import derive
from ringcast.series.windows import whole_days
from ringcast.training.data import data_for
from ringcast.training.store import create_model

PROTON_MASS = 1.6726e-6  # in nPa / (cm⁻³ km²/s²)
FOLD = Fold(
    train=[whole_days(date(2001, 1, 10), date(2001, 6, 1))],
    validation=[whole_days(date(2001, 6, 10), date(2001, 7, 20))],
    test=[whole_days(date(2001, 8, 1), date(2001, 12, 1))],
)


def task(*leads, **changes):
    hourly = Task(
        "dst", 60, list(leads), at_l1=False, gap_filling="hold", gap_limit_minutes=360, seed=0
    )
    return replace(hourly, **changes)


def fitted(method, settings, series, *leads):
    model = create_model(method, settings, task(*leads))
    data = data_for(model, series, FOLD)
    model.fit(data)
    return model, data


def steady(step="h", **values):
    """A constant wind with VBs = 5 mV/m and P = 4 nPa."""
    wind = {
        "by": 0.0,
        "bz": -10.0,
        "speed": 500.0,
        "vx": -500.0,
        "density": 4 / (PROTON_MASS * 500**2),
        "dst": -50.0,
    } | values
    return derive(pd.DataFrame(wind, pd.date_range("2001-01-01", periods=200, freq=step)))
