"""Kp and the G scale in the watcher: its page, alerts, record and past rotations."""

import json

import pandas as pd
import pytest

from ringcast.cli import main
from ringcast.forecasting.live import KP as KP_FILE
from ringcast.targets import KP
from ringcast.watch.alert_rule import AlertRule
from ringcast.watch.track_record import track_record
from watching import CALM, HOUR, MINUTE, STORM, write_gfz


def alerts(rig):
    return [json.loads(content) for content in rig.table("alerts")["content"]]


@pytest.mark.slow
def test_the_page_says_calm_and_then_names_the_g_level(rig):
    rig.round(CALM)
    calm = rig.latest()
    assert calm["kp"]["g_level"] == calm["kp"]["likely_g_level"] == 0
    assert calm["kp"]["summary"].startswith("No G-scale storm now")
    assert [list(day["chances"]) for day in calm["kp"]["outlook"]["days"]] == [["5", "6", "7"]] * 3

    rig.round(STORM + 5 * HOUR)
    storm = rig.latest()
    assert storm["last_kp"] == rig.server.playback.kp["2001-01-24 00:00"]
    level = storm["kp"]["g_level"]
    assert level == KP.levels_reached(storm["last_kp"]) > 0
    assert f"Measured<strong>G{level}<" in (rig.folder / "index.html").read_text()
    assert [lead["valid"][11:13] for lead in storm["forecasts"]["kp"]["leads"]] == [
        "03",
        "06",
        "09",
    ]
    assert {alert["index"] for alert in alerts(rig)} == {"dst"}  # as no G level was asked for


@pytest.mark.slow
def test_an_alert_on_a_g_level_is_sent_once_and_ends(rig):
    rule = AlertRule(-100, 0.5, is_on=False)
    for now in (CALM, STORM + HOUR, STORM + 2 * HOUR, STORM + 40 * HOUR, STORM + 47 * HOUR):
        rig.start(rule=rule, kp_rule=AlertRule(6, 0.5, KP))
        rig.round(now)
    first, *deeper, last = alerts(rig)
    assert (first["kind"], first["index"], last["kind"]) == ("storm", "kp", "all_clear")
    assert first["level"] >= 6 and "or above" in first["message"]
    assert all(alert["kind"] == "deeper" and alert["level"] > first["level"] for alert in deeper)


@pytest.mark.parametrize(
    "levels, indices", [(["G2"], {"kp"}), (["-50", "g2"], {"dst", "kp"}), ([], {"dst"})]
)
@pytest.mark.slow
def test_the_command_alerts_for_the_indices_that_are_named(rig, levels, indices):
    rig.server.play_storm_now()
    words = [word for level in levels for word in ("--threshold", level)]
    assert main(["watch", str(rig.folder), "--once", "--address", rig.server.address, *words]) == 0
    assert {alert["index"] for alert in alerts(rig)} == indices


@pytest.mark.slow
def test_a_feed_without_kp_costs_dst_nothing_and_kp_is_still_forecast(rig):
    assert rig.round(STORM, {KP_FILE: 404}) == []
    latest = rig.latest()
    assert latest["warnings"] == [] and any("Kp" in note for note in latest["notes"])
    assert latest["last_kp"] is None and latest["kp"]["g_level"] is None
    assert latest["kp"]["likely_g_level"] >= 1


def test_the_track_record_of_kp_has_the_known_answer(rig):
    rig.start()
    store = rig.watcher.store
    six, nine, noon = pd.date_range("2001-03-01 06:00", periods=3, freq="3h")
    blocks = [(six, 1), (six, 4), (nine, 6), (noon, 0)]  # the first is revised, the last is partial
    store.add("kp", pd.DataFrame(blocks, columns=["time", "kp"]).assign(seen=noon))
    columns = ["issued", "valid", "lead_minutes", "forecast", "q05", "q95", "persistence"]
    forecasts = [
        (six + 2 * HOUR, six, 0, 3, 2, 5, 2),
        (six + 2 * HOUR, nine, 180, 3, 2, 5, 2),
        (noon + MINUTE, noon, 0, 9, 9, 9, 9),
    ]
    rows = pd.DataFrame(forecasts, columns=columns)
    store.add("forecasts", rows.assign(target="kp", made=rows["issued"]))
    scores = track_record(store, noon + HOUR, index=KP)
    shown = ["lead_minutes", "forecasts", "rmse", "persistence_rmse", "coverage"]
    assert scores[shown].to_numpy().tolist() == [[0, 1, 1, 2, 1], [180, 1, 3, 4, 0]]


@pytest.mark.slow
def test_the_past_rotations_are_fetched_once_or_daily_after_a_failure(rig, serve, tmp_path):
    gfz = serve(write_gfz(tmp_path / "gfz", kp=2))
    gfz.faults = {"json": ["html"]}
    for hours, requests, lacks_them in ((0, 1, True), (2, 1, True), (25, 2, False), (50, 2, False)):
        rig.start(services={"GFZ": gfz.address})
        assert rig.round(CALM + hours * HOUR) == []
        notes = " ".join(rig.latest()["kp"]["outlook"]["notes"])
        assert (len(gfz.requests), "27 days before" in notes) == (requests, lacks_them)
