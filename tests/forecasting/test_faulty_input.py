"""Outliers and frozen values reach no model, whoever wrote it."""

import numpy as np
import pandas as pd
import pytest

import ringcast
from project import ROOT

HOUR = pd.Timedelta(hours=1)
PLASMA = ["speed", "density", "temperature"]
RIDGE = ROOT / "tests/release/05b7704/simulated/models/dst/ridge"
MODELS = [{"index": "dst"}, {"model": RIDGE}]


@pytest.fixture(scope="module", params=["hourly", "five_minutes"])
def storm(request, hourly):
    """Three days, up to an hour after a storm's peak."""
    peak = hourly["dst"].idxmin()
    wind = request.getfixturevalue(request.param).filter(["b", "bx", "by", "bz", *PLASMA])
    wind = wind[peak - 72 * HOUR : peak + 1.99 * HOUR].interpolate()
    return wind.join(hourly["dst"])


def notes(table):
    return " ".join(table.attrs["notes"])


@pytest.mark.parametrize("options", MODELS)
@pytest.mark.parametrize("outlier, hours", [(0, 1), (0, 2), (-9, 1), (1, 3)])
def test_a_quiet_dst_in_a_storm_is_flagged(storm, options, outlier, hours):
    last = storm["dst"].dropna().index[-hours:]
    faulty = storm.copy()
    faulty.loc[last, "dst"] = outlier
    table = ringcast.forecast(faulty, **options)
    absent = ringcast.forecast(faulty.assign(dst=storm["dst"].drop(last)), **options)
    assert table["forecast"].tolist() == absent["forecast"].tolist()
    assert table["forecast"][0] < -100 and f"Dst of {outlier} nT" in notes(table)


def test_a_long_run_of_zeros_stays_flagged(hourly):
    peak = hourly["dst"].idxmin()
    data = hourly[peak - 72 * HOUR : peak + 9 * HOUR].copy()
    truth = data["dst"].iloc[-1]
    data.loc[peak + HOUR :, "dst"] = 0
    assert ringcast.forecast(data, "dst")["forecast"][0] < truth / 2


def test_frozen_data_give_no_confident_forecast(storm):
    since = storm.index[-1].floor("h") - 15 * HOUR
    frozen = storm.mask(storm.index.to_series() > since, axis=0).ffill()
    table = ringcast.forecast(frozen, "dst")
    gap = storm[: since + HOUR]
    expected = ringcast.forecast(gap, "dst", at=table["issued"][0])
    assert "frozen" in notes(table) and "No valid solar wind" in notes(table)
    width, expected_width = ((each["q95"] - each["q05"])[0] for each in (table, expected))
    assert width > 50 and width == pytest.approx(expected_width, rel=0.3)

    with pytest.raises(ringcast.RingcastError, match="needs.* dst and bz.* frozen"):
        ringcast.forecast(frozen, model=RIDGE)


@pytest.mark.parametrize("columns", [["dst"], ["bz"], ["b", "bx", "by", "bz"], PLASMA])
def test_one_frozen_input_is_named(storm, columns):
    frozen = storm.copy()
    since = storm.index[-1].floor("h") - 10 * HOUR
    frozen.loc[since:, columns] = storm.loc[since, columns].to_numpy()
    frozen["dst"] = frozen["dst"].where(storm["dst"].notna())
    said = notes(ringcast.forecast(frozen, "dst"))
    assert ("frozen" in said or "stuck" in said) and columns[-1] in said.lower()
    assert "frozen" not in notes(ringcast.forecast(storm, "dst"))


@pytest.mark.parametrize("mode", [{}, {"history": True}, {"replay": True}])
def test_a_users_model_does_without_blinded_plasma(storm, mode):
    fault = slice(storm.index[-1] - 2.5 * HOUR, None)
    blinded = storm.copy()
    blinded.loc[fault, "speed"] = 280 + storm.loc[fault, "bz"] / 10
    absent = storm.copy()
    absent.loc[fault, PLASMA] = np.nan
    table = ringcast.forecast(blinded, model=RIDGE, **mode)
    expected = ringcast.forecast(absent, model=RIDGE, **mode)
    np.testing.assert_allclose(table["forecast"], expected["forecast"])
    assert "blind" in notes(table)


@pytest.mark.parametrize("index", ["dst", "symh"])
def test_a_northward_imf_beyond_those_that_were_measured_adds_nothing(index):
    times = pd.date_range("2025-03-10", "2025-03-12 03:00", freq="5min")
    quiet = {"bx": 0.0, "by": 2.0, "bz": 0.5, "speed": 400.0, "density": 5.0, "dst": -5.0}

    def last_row(strength):
        wind = pd.DataFrame(quiet, times)
        wind.loc["2025-03-12":, ["by", "bz", "speed"]] = [0.6 * strength, 0.8 * strength, 900]
        return ringcast.forecast(wind, index, threshold=-250).iloc[-1]

    measured, beyond = last_row(40), last_row(75)
    assert beyond["forecast"] == pytest.approx(measured["forecast"], abs=0.1)
    assert beyond["q05"] > -500 and beyond["probability_by_then"] < 0.3
