"""A user's models in the watcher, and what it says when a forecast is doubtful or fails."""

import json
import shutil

import pandas as pd
import pytest

from project import ROOT
from ringcast.cli import main
from ringcast.forecasting.forecaster import SHIPPED
from ringcast.watch.playback import Playback
from watching import CALM, HOUR, STORM, Rig

STORED = ROOT / "tests/release/05b7704/simulated/models"
RIDGE = STORED / "dst/ridge"
REALTIME = STORED / "dst_realtime/ringcast_realtime"


@pytest.mark.slow
def test_models_run_beside_the_shipped_one_and_change_nothing_of_it(rig, tmp_path, playback):
    odd = shutil.copytree(RIDGE, tmp_path / "<b>&")
    namesake = shutil.copytree(STORED / "dst/ringcast", tmp_path / "dst/ringcast")
    rig.start(own_models=[odd, namesake, SHIPPED / "symh_wind"])
    with Rig(tmp_path / "alone", playback) as alone:
        for hours in (0, 1, 3):
            assert rig.round(STORM + hours * HOUR) == alone.round(STORM + hours * HOUR) == []
        expected = alone.latest()
    latest = rig.latest()
    for key in ("summary", "forecasts", "track_record", "alerts"):
        assert latest[key] == expected[key]
    models = latest["models"]
    assert list(models) == ["ringcast", "<b>&", "dst/ringcast", "symh_wind"]
    assert models["ringcast"]["leads"] == latest["forecasts"]["dst"]["leads"]
    ridge = models["<b>&"]
    assert ridge["leads"][0]["forecast"] < -50 and "q05" not in ridge["leads"][0]
    assert ridge["track_record"][0]["rmse"] > 0 and ridge["track_record"][0]["coverage"] is None
    page = (rig.folder / "index.html").read_text()
    assert page.count('<path class="other') == 3 and "<b>&" not in page
    assert "Forecasts of Dst by &lt;b&gt;&amp;" in page


@pytest.mark.parametrize("folder", [REALTIME, SHIPPED / "dst"])
@pytest.mark.slow
def test_a_whole_model_can_make_the_headline_and_the_alerts(rig, folder, tmp_path):
    folder = shutil.copytree(folder, tmp_path / "mine")
    rig.start(headline_model=folder)
    rig.round(STORM + 6 * HOUR)
    latest = rig.latest()
    leads = latest["forecasts"]["dst"]["leads"]
    assert leads == latest["models"][folder.name]["leads"] != latest["models"]["ringcast"]["leads"]
    (alert,) = map(json.loads, rig.table("alerts")["content"])
    assert (alert["forecast"]["model"], alert["forecast"]["leads"]) == (folder.name, leads)


@pytest.mark.slow
def test_the_shipped_model_is_shown_while_the_users_fails(rig, caplog, tmp_path):
    def fail(*_):
        raise FileNotFoundError("/a/secret/path")

    rig.start(headline_model=shutil.copytree(REALTIME, tmp_path / "mine"))
    rig.watcher.watched_models.models["mine", "dst"].issue = fail
    assert rig.round(STORM) == []
    latest = rig.latest()
    assert latest["forecasts"]["dst"]["model"] == "ringcast" and latest["alerts"]
    assert "FileNotFoundError" in latest["models"]["mine"]["warnings"][0]
    assert "secret" in caplog.text and "secret" not in json.dumps(latest)


@pytest.mark.parametrize(
    "flag, folder, cause",
    [
        ("--headline", RIDGE, "gives no q05"),
        ("--headline", SHIPPED / "symh_realtime", "about Dst"),
        ("--model", SHIPPED / "symh", "not published live"),
        ("--model", STORED, "not a trained model"),
    ],
)
def test_a_model_that_cannot_serve_is_refused_at_the_start(rig, capsys, flag, folder, cause):
    words = ["watch", str(rig.folder), "--once", "--address", rig.server.address]
    assert main([*words, flag, str(folder)]) == 1
    error = capsys.readouterr().err
    assert str(folder) in error and cause in error and not rig.server.requests


@pytest.mark.parametrize(
    "kept, cause",
    [
        (lambda wind: wind[CALM - 2 * HOUR :], "history is too short"),
        (lambda wind: wind.drop(wind.index).reindex(wind.index), "needs the solar wind's bz"),
        (lambda wind: wind[wind.index.hour % 6 + wind.index.minute == 0], "comes every 360"),
    ],
)
def test_the_real_cause_of_a_missing_forecast_is_given(tmp_path, playback, kept, cause):
    with Rig(tmp_path, Playback(kept(playback.wind), playback.index)) as rig:
        rig.round(CALM)
        notes = " ".join(rig.latest()["notes"])
    assert cause in notes and "--at" not in notes and "--column" not in notes


@pytest.mark.slow
def test_an_alert_carries_its_forecasts_warnings(tmp_path, playback):
    wind = playback.wind.copy()
    wind.loc[STORM - HOUR :, ["b", "bx", "by", "bz", "speed"]] *= [5, 5, 5, 5, 1.5]
    with Rig(tmp_path, Playback(wind, playback.index)) as rig:
        rig.round(STORM)
        (alert,) = map(json.loads, rig.table("alerts")["content"])
    warning = alert["forecast"]["warnings"][0]
    assert "Outside the range" in warning and warning in alert["message"]


@pytest.mark.slow
def test_an_outlier_of_zero_does_not_end_the_storm_on_the_page(tmp_path, playback):
    index = playback.index.copy()
    index[pd.Timestamp("2001-01-24 05:00") :] = 0
    with Rig(tmp_path, Playback(playback.wind, index)) as rig:
        rig.round(pd.Timestamp("2001-01-24 05:50"))
        assert rig.latest()["summary"].startswith("Intense storm now")
