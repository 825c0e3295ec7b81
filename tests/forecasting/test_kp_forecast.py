"""`forecast --index kp`, with the shipped model."""

import numpy as np
import pandas as pd
import pytest

import ringcast
from ringcast.cli import main
from ringcast.forecasting import live
from watching import HOUR, MINUTE, STORM

LEVELS = [f"probability_g{level}" for level in (1, 2, 3, 4)]
NUMBERS = ["forecast", "q05", "q95", *LEVELS]
BLOCK = pd.Timestamp("2001-01-24 00:00")  # in the storm's main phase


@pytest.fixture(scope="module")
def wind(playback):
    return playback.wind["2001-01-21":"2001-01-24"].resample("5min").mean()


@pytest.fixture(scope="module")
def kp(playback):
    return playback.kp["2001-01-21":"2001-01-24"].to_frame("kp")


def assert_coherent(table):
    assert table[["q05", "forecast", "q95"]].stack().between(0, 9).all()
    assert (table["q05"] <= table["forecast"]).all() and (table["forecast"] <= table["q95"]).all()
    assert table[LEVELS].stack().between(0, 1).all()
    assert (np.diff(table[LEVELS], axis=1) <= 0).all()


@pytest.mark.parametrize("has_kp", [True, False])
def test_it_gives_three_blocks_and_tells_a_storm_from_calm(wind, kp, has_kp):
    data = [wind, kp] if has_kp else wind
    storm = ringcast.forecast(data, "kp", at=BLOCK + 100 * MINUTE)
    calm = ringcast.forecast(data, "kp", at="2001-01-22 12:40")
    assert storm["lead_minutes"].tolist() == [0, 180, 360] and (storm["time"] == BLOCK).all()
    assert storm["g_level"][0] >= 1 and storm["ap"][0] >= 39 and storm["probability"][0] > 0.8
    assert (calm["g_level"] == 0).all() and (calm["probability"] < 0.1).all()
    assert storm["probability"].equals(storm["probability_g1"])
    assert_coherent(pd.concat([storm, calm]))


@pytest.mark.parametrize("form", ["a row a block", "repeated in each hour"])
@pytest.mark.parametrize("minutes, is_known", [(70, False), (209, False), (210, True)])
def test_a_block_is_unseen_until_it_is_published(wind, kp, form, minutes, is_known):
    def issued_with(table):
        if form == "repeated in each hour":
            table = table.asfreq("h", method="ffill")
        return ringcast.forecast([wind, table], "kp", at=BLOCK + minutes * MINUTE)[NUMBERS]

    changed = kp.copy()
    changed.loc[BLOCK:] = 1.0
    assert issued_with(kp).equals(issued_with(changed)) != is_known


def test_a_replay_gives_what_each_moment_would(wind, kp):
    replay = ringcast.forecast([wind, kp], "kp", replay=True)
    assert_coherent(replay)
    for moment in (BLOCK, BLOCK + 30 * MINUTE, BLOCK + 165 * MINUTE):
        alone = ringcast.forecast([wind, kp], "kp", at=moment)
        rows = replay[replay["issued"] == moment]
        np.testing.assert_allclose(rows[NUMBERS], alone[NUMBERS], atol=1e-4)
        assert rows["observed"].tolist() == pytest.approx(kp["kp"][BLOCK:][:3].tolist())


def after_hours_of(wind, kp, hours, bz, speed, density):
    """Forecast at the end of a block, after a calm day that ends in this solar wind."""
    wind = wind[:"2001-01-22 11:50"].copy()
    times = wind.index[-12 * hours :]
    wobble = 1 + 0.01 * np.sin(np.arange(len(times)))
    values = {"bz": bz, "b": abs(bz) + 8, "speed": speed, "vx": -speed, "density": density}
    for name, value in values.items():
        wind.loc[times, name] = value * wobble
    table = ringcast.forecast([wind, kp[: times[0] - 3 * HOUR]], "kp")
    assert_coherent(table)
    return table


@pytest.mark.parametrize("hours", [2, 12])
def test_kp_rises_with_the_solar_wind_and_stays_on_its_scale(wind, kp, hours):
    winds = [(0.1, 350, 5), (-10, 500, 5), (-30, 700, 15), (-70, 1200, 20), (-250, 2900, 40)]
    forecasts = np.array([after_hours_of(wind, kp, hours, *each)["forecast"] for each in winds])
    assert (np.diff(forecasts, axis=0) > -0.3).all()
    assert (forecasts[0] < 2).all() and (forecasts[-2:, :2] > 8).all()


def test_an_extreme_northward_imf_brings_no_g4(wind, kp):
    assert (after_hours_of(wind, kp, 12, 100, 2000, 20)["g_level"] < 4).all()


def test_a_threshold_may_be_a_g_level(wind, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    wind[:BLOCK].to_csv("wind.csv")
    words = ["wind.csv", "--index", "Kp", "--threshold", "G3", "--output", "out.csv", "--plot"]
    assert main(["forecast", *words]) == 0
    table = pd.read_csv("out.csv")
    assert (table["threshold"] == 7).all() and table["probability"].equals(table["probability_g3"])
    assert main(["forecast", "wind.csv", "--index", "kp", "--threshold", "-100"]) == 1
    assert "above 2" in capsys.readouterr().err


def test_the_live_forecast_starts_from_noaas_kp(rig, tmp_path, capsys):
    def forecast(fault):
        rig.server.faults = {live.KP: fault}
        words = ["--live", "--address", rig.server.address, "--output", str(tmp_path / "out.csv")]
        assert main(["forecast", "--index", "kp", *words]) == 0
        return pd.read_csv(tmp_path / "out.csv"), capsys.readouterr().out

    rig.server.now = STORM + 2 * HOUR
    as_served, printed = forecast(None)
    lowered, _ = forecast(lambda rows: [row | {"Kp": 0.33} for row in rows])
    without, warned = forecast(503)
    assert lowered["forecast"][0] < as_served["forecast"][0] and "G level" in printed
    assert without["g_level"][0] >= 1 and live.KP in warned


def test_on_omni_the_storm_of_may_2024_reaches_g4(real):
    omni = real / "archive/spdf/omni/low_res_omni/omni2_2024.dat"
    table = ringcast.forecast(omni, "kp", at="2024-05-10 21:30")
    assert table["g_level"][0] >= 4 and table["probability_g3"][0] > 0.9
    assert_coherent(table)
