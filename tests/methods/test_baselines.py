"""Known answers for the ring-current equations."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from fitting import steady, task
from ringcast.series.ak1 import exact_ak1_index
from ringcast.training.store import create_model


def test_one_step_of_burton():
    series = steady()
    ring = -50 - 7.26 * np.sqrt(4) + 11
    injection = -4.4 * (5 - 0.49)
    decay_hours = 2.4 * np.exp(9.74 / (4.69 + 5))
    forecast = create_model("burton", {}, task(60)).point(series, series.index[-1:])
    assert forecast.item() == pytest.approx(-50 + injection - ring / decay_hours, abs=1e-3)


def test_burton_waits_for_the_solar_wind_from_l1():
    series = steady("5min", bz=[0.0] * 199 + [-30.0])
    model = create_model("burton", {}, task(45, 120, step_minutes=5, at_l1=True))
    before_the_turn, after_the_turn = model.point(series, series.index[-2:])
    soon, later = after_the_turn - before_the_turn
    assert soon == 0
    assert later < -50


def test_a_gap_in_the_solar_wind_leaves_the_generated_index_unknown():
    series = pd.DataFrame(
        {"es": 1.0, "pressure": 4.0}, pd.date_range("2001", periods=400, freq="h")
    )
    series.iloc[150, 0] = np.nan
    series.iloc[300, 1] = np.nan
    index = exact_ak1_index(series, timedelta(hours=1))
    assert np.flatnonzero(index.isna()).tolist() == [*range(150, 270), 300]
    assert index.iloc[-1] == pytest.approx(-2.47 * 17 + 8.74 * 2 - 11.5, abs=0.05)
