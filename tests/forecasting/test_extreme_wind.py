"""The shipped models in the greatest storms, and their cumulative probabilities."""

import re
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import ringcast
from ringcast.cli import main
from ringcast.forecasting import forecaster
from ringcast.methods.ring_current import extremes
from ringcast.models.base import Task
from ringcast.series.training_range import TrainingRange

ONSET = pd.Timestamp("2025-03-12")
HOUR = pd.Timedelta(hours=1)
MODELS = ["dst_realtime", "symh_realtime", "dst", "symh", "dst_wind", "symh_wind"]
TABLE = [(-30, 800, 20), (-60, 1500, 40), (-100, 2000, 60), (-100, 2400, 60), (-100, 2700, 60)]
TABLE += [(-100, 2700, 230)]
few = settings(max_examples=5)


@pytest.fixture(autouse=True, scope="module")
def models_are_loaded_once():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(forecaster, "load_model", cache(forecaster.load_model))
        yield


def event(bz, speed, density, step="5min"):
    """Two quiet days, and then three hours of this solar wind."""
    times = pd.date_range(ONSET - 48 * HOUR, ONSET + 3 * HOUR, freq=step, inclusive="left")
    quiet = {"bx": 3.0, "by": 2.0, "bz": 0.5, "speed": 400.0, "density": 5.0, "temperature": 1e5}
    wind = pd.DataFrame(quiet, times)
    wind.loc[ONSET:, ["bz", "speed", "density"]] = float(bz), float(speed), float(density)
    return wind


def forecast(name, *driver):
    """The newest rows. A model that needs the index has one that has yet to feel the event."""
    wind = event(*driver, step="h" if name in ("dst", "dst_wind") else "5min")
    if name in ("dst", "symh"):
        wind[name] = -5.0
    return ringcast.forecast(wind, model=forecaster.SHIPPED / name)


drivers = st.tuples(st.integers(-150, -20), st.integers(450, 3000), st.integers(3, 250))
factors = st.tuples(*[st.sampled_from([1, 1.1, 1.3, 2])] * 3)


@pytest.mark.parametrize("name", MODELS)
class TestEveryShippedModel:
    @few
    @given(drivers, factors)
    @example((-100, 2400, 60), (1, 1.125, 1))
    @example((-100, 2700, 60), (1, 1, 3.8))
    @example((-150, 3000, 250), (2, 1.3, 2))
    @pytest.mark.slow
    def test_stronger_driving_is_never_much_weaker_nor_beyond_the_earths_limit(
        self, name, driver, by
    ):
        stronger = np.multiply(driver, by).clip([-290, 0, 0], [0, 3900, 490])
        table = forecast(name, *stronger)
        weaker = forecast(name, *driver)["forecast"].min()
        assert table["forecast"].min() <= 0.9 * weaker + 1
        assert table[["forecast", "q05", "lowest", "lowest_q05"]].min().min() >= -2500

    @few
    @given(st.integers(25, 150), st.integers(400, 3000), st.integers(3, 250))
    def test_a_northward_imf_brings_no_storm_while_it_lasts(self, name, bz, speed, density):
        table = forecast(name, bz, speed, density)
        assert table.query("lead_minutes <= 60")["forecast"].min() > -50

    def test_outside_its_range_it_says_so_and_widens(self, name):
        table = forecast(name, -100, 2000, 60)
        assert (table["q95"] - table["q05"] >= 0.5 * table["forecast"].abs()).all()
        assert table["outside_training"].str.contains(r"Bz -100 nT \(trained on -\d\d to").all()
        assert "Speed 2000 km/s (trained on 2" in table.attrs["notes"][0]

    def test_inside_its_range_it_says_nothing(self, name):
        table = forecast(name, -15, 600, 10)
        assert table["outside_training"].isna().all()
        assert not any("range" in note for note in table.attrs["notes"])

    def test_the_cumulative_columns_fit_each_bin(self, name, hourly, five_minutes):
        index = name.partition("_")[0]
        peak = hourly["dst"].idxmin()
        data = hourly if index == "dst" else five_minutes
        data = data[peak - 48 * HOUR : peak + 12 * HOUR]
        mode = {"replay" if "realtime" in name else "history": True}
        table = ringcast.forecast(data, model=forecaster.SHIPPED / name, **mode)
        issues = table.groupby("issued" if "issued" in table else "time")
        assert table["probability_by_then"].between(table["probability"], 1).all()
        assert (issues["probability_by_then"].diff().dropna() >= 0).all()
        assert (table["probability_by_then"] > issues["probability"].cummax() + 0.03).any()
        assert (table["lowest"] <= issues["forecast"].cummin()).all()
        assert table["lowest"].between(table["lowest_q05"], table["lowest_q95"]).all()


def test_at_one_minute_quality_control_keeps_ever_stronger_wind(tmp_path, capsys):
    lowest = []
    for driver in TABLE:
        table = ringcast.forecast(event(*driver, step="min"), "dst")
        assert not any("Flagged" in note for note in table.attrs["notes"])
        lowest.append(table["forecast"].min())
    assert lowest == sorted(lowest, reverse=True)
    assert -450 < lowest[0] < -200 and -2000 < lowest[-1] < -1000

    event(*TABLE[2]).rename_axis("time").to_csv(tmp_path / "wind.csv")
    assert main(["forecast", str(tmp_path / "wind.csv"), "--index", "dst"]) == 0
    printed = capsys.readouterr().out
    assert re.search("Outside.* training.* Bz -100 nT", printed)
    assert "Cumulative" in printed and re.search("lowest.* 6 h", printed)


@pytest.mark.parametrize("step", ["5min", "h"])
@pytest.mark.parametrize("outlier", [-400, 400])
def test_one_outlier_of_dst_in_a_quiet_solar_wind_is_flagged(step, outlier):
    wind = event(0.5, 400, 5, step)
    dst = pd.Series(-5.0, wind.index[wind.index.minute == 0], name="dst")
    dst.iloc[-1] = outlier
    table = ringcast.forecast(wind.join(dst), "dst")
    assert table["forecast"].abs().max() < 30
    assert re.search(f"Flagged.* Dst.* {outlier} nT.* 2025-03-12 02:00", table.attrs["notes"][0])


def test_a_deep_dst_in_a_great_storms_solar_wind_is_valid():
    wind = event(-100, 2000, 60)
    dst = pd.Series(-5.0, wind.index[wind.index.minute == 0], name="dst")
    dst[ONSET:] = [-500, -1000, -1300]
    table = ringcast.forecast(wind.join(dst), "dst")
    assert -2500 < table["forecast"].iloc[0] < -1200
    assert "Dst -1300 nT (trained on -422 to" in table["outside_training"].iloc[0]


def test_the_saturation_has_hills_form_below_the_knee_only():
    index = np.array([[-100, -500, -2500, -1e9]])
    found = extremes.saturated(index, origin=np.array([0.0]))
    assert found[0] == pytest.approx([-100, -500, -1500, -2500], abs=0.01)
    assert extremes.saturated(np.array([[-900.0]]), origin=np.array([-900.0])) == -900


def test_a_steady_surplus_brings_the_equilibrium_of_ak2():
    task = Task("symh", 5, [0], at_l1=False, gap_filling="hold", gap_limit_minutes=0, seed=0)
    times = pd.date_range(ONSET, periods=300, freq=task.step)
    wind = pd.DataFrame({"b": 60.0, "by": 0.0, "bz": -60.0, "speed": 1000.0}, times)
    wind = wind.assign(density=5.0, temperature=1e5)
    cut = extremes.clip_to_training_range(wind, TrainingRange({"es": (0, 50)}))
    assert cut.wind["bz"].to_numpy() == pytest.approx(-50)

    def ring_current(index_at):
        targets = (times[-1:] + task.step / 2).to_numpy()[:, None]
        timing = extremes.Timing(times[-1:], pd.DatetimeIndex([index_at]), targets)
        return extremes.excess_ring_current(cut.excess, timing, task).item()

    assert ring_current(pd.NaT) == pytest.approx(-4.4 * 10 * extremes.DECAY_HOURS, rel=0.02)
    assert ring_current(times[-1] + task.step / 2) == 0  # the index has felt it all
