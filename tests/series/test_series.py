from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ringcast.series.gaps import fill_gaps
from ringcast.series.grid import history, resample
from ringcast.series.physics import derive, dipole_tilt
from ringcast.series.windows import whole_days
from ringcast.storms.finding import detect_storms
from ringcast.targets import DST

HOUR = timedelta(hours=1)
nan = np.nan


def hours(values):
    times = pd.date_range("2001-01-01", periods=len(values), freq="h")
    return pd.DataFrame({"bz": values}, times, dtype=float)


def test_a_bin_is_labelled_by_its_start_and_excludes_its_end():
    times = pd.to_datetime(["2001-01-01 00:00:00", "2001-01-01 00:59:59", "2001-01-01 01:00:00"])
    records = pd.DataFrame({"bz": [1.0, 3.0, 10.0], "halo": [500, 900, nan]}, times)
    grid = resample(records, whole_days(date(2001, 1, 1), date(2001, 1, 1)), HOUR, ["halo"])
    np.testing.assert_equal(grid[:3].to_numpy(), [[2, 900], [10, 0], [nan, 0]])


@pytest.mark.parametrize(
    "method, expected",
    [("linear", [0, 1, 2, 3, nan, nan, nan, 7]), ("hold", [0, 0, 0, 3, 3, 3, nan, 7])],
)
def test_gaps_are_filled_up_to_the_limit_and_flagged(method, expected):
    gappy = hours([0, nan, nan, 3, nan, nan, nan, 7])
    filled = fill_gaps(gappy, method, 2 * HOUR)
    np.testing.assert_allclose(filled["bz"], expected)
    assert filled["bz_filled"].equals(gappy["bz"].isna() & filled["bz"].notna())


@given(st.lists(st.none() | st.floats(-50, 50), min_size=2, max_size=30), st.data())
def test_holding_never_looks_ahead(values, data):
    cut = data.draw(st.integers(1, len(values)))
    whole = fill_gaps(hours(values), "hold", 3 * HOUR)
    start = fill_gaps(hours(values[:cut]), "hold", 3 * HOUR)
    pd.testing.assert_frame_equal(whole[:cut], start)


def test_history_goes_by_time_not_position():
    table = hours([1, 2, 3, 4]).drop(pd.Timestamp("2001-01-01 02:00"))
    np.testing.assert_equal(history(table, table.index[-1:], 3, HOUR).ravel(), [2, nan, 4])


def test_derived_quantities():
    wind = derive(hours([-5, 5]).assign(by=[5, 0], speed=400.0, vx=-400.0, density=5.0))
    assert wind["pressure"].iloc[0] == pytest.approx(1.338, abs=1e-3)
    np.testing.assert_allclose(wind[["ey", "es", "clock_angle"]], [[2, 2, 135], [-2, 0, 0]])
    extremes = pd.to_datetime(["2001-06-21 16:43", "2001-12-21 04:43"])
    assert dipole_tilt(extremes) == pytest.approx([34.6, -34.6], abs=0.01)


def test_a_slanted_flow_has_less_pressure_and_field_by_vx_than_by_its_speed():
    wind = derive(hours([-5, 5]).assign(by=0, speed=500.0, vx=-400.0, density=5.0))
    by_speed = [[2.091, 2.5, 2.5], [2.091, -2.5, 0]]
    by_vx = [[1.338, 2, 2], [1.338, -2, 0]]
    np.testing.assert_allclose(wind[["pressure", "ey", "es"]], by_speed, atol=1e-3)
    np.testing.assert_allclose(wind[["pressure_vx", "ey_vx", "es_vx"]], by_vx, atol=1e-3)


def test_a_storm_reaches_to_the_nearest_positive_values_and_a_day_more():
    (storm,) = detect_storms(hours([5, 3, -20, -120, -60, -110, 0, -5, 2, -80, 1])["bz"], DST, -100)
    assert (storm.start, storm.end) == (datetime(2000, 12, 31, 1), datetime(2001, 1, 2, 8))
