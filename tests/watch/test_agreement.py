"""The page, latest.json, the alerts and the record agree in every round of a storm."""

import json
import re

import pandas as pd
import pytest
from bs4 import BeautifulSoup

from ringcast.downloads.live_source import LiveSource
from ringcast.forecasting.display import percent
from ringcast.watch import demo
from ringcast.watch.alert_rule import AlertRule
from ringcast.watch.newest import Newest
from ringcast.watch.page import URGENCY
from watching import HOUR, Rig, broadcast_playback

NAMES = {"-50": "moderate", "-100": "intense", "-250": "extreme"}
THRESHOLDS = [-75, -100, -150]


def texts(page, selector):
    return [each.get_text() for each in page.select(selector)]


def check_the_forecast(latest, page):
    now = pd.Timestamp(latest["updated"])
    leads = latest["forecasts"]["dst"]["leads"]
    assert all(pd.Timestamp(lead["valid"]) + HOUR > now for lead in leads)
    assert latest["chances"] == leads[-1]["chances_by_then"]
    assert texts(page, ".chances strong") == list(map(percent, latest["chances"].values()))
    for level in latest["chances"]:
        cumulative = [lead["chances_by_then"][level] for lead in leads]
        own = [lead["chances"][level] for lead in leads]
        assert cumulative == sorted(cumulative) and cumulative[-1] >= max(own) - 2e-4
        if leads[0]["lead_minutes"]:  # an hour has ended
            assert cumulative[0] == pytest.approx(own[0], abs=2e-4)
    table = page.select_one(".tables table")
    shown = [texts(row, "td")[:3] for row in table.select("tr")[1:]]
    assert shown == [
        [lead["valid"][11:16], f"{lead['lead_minutes'] // 60} h", str(round(lead["forecast"]))]
        for lead in leads
    ]
    assert f"should be about {round(leads[-1]['lowest'])} nT" in page.get_text()


def check_the_headline(latest, page):
    summary = page.select_one("#summary")
    assert (summary.get_text(), summary["class"]) == (latest["summary"], [latest["state"]])
    leads = latest["forecasts"]["dst"]["leads"]
    onsets = {
        level: next(lead["valid"] for lead in leads if lead["chances_by_then"][level] >= 0.5)
        for level, probability in latest["chances"].items()
        if probability >= 0.5 and float(level) < latest["last_dst"]
    }
    assert onsets == (latest["likely"] or {}).get("onsets", {})
    if not onsets:
        return
    headline = summary.strong.get_text()
    first = min(onsets.values())
    when = f"from {first[11:16]} UTC" if first > latest["updated"] else "within the hour"
    if "easing" in headline:
        assert all(lead["chances"][level] < 0.5 for lead in leads for level in onsets)
    else:
        assert headline.split(",")[0].split(": ")[0].endswith(when)
    named = [NAMES[level] for level in onsets if level in NAMES]
    assert not named or named[-1] in headline.lower()
    deepest = list(onsets)[-1]
    assert re.search(f"{percent(latest['chances'][deepest])} chance.* {deepest} nT", headline)


def check_the_g_scale(latest, page):
    summary = page.select_one("#kp-summary")
    assert summary.get_text() == latest["kp"]["summary"]
    is_more_urgent = URGENCY.index(*summary["class"]) > URGENCY.index(latest["state"])
    assert page.title.get_text().startswith((latest["kp"] if is_more_urgent else latest)["title"])


def check_the_outlook(latest, page, stored, index, levels):
    part = latest if index == "dst" else latest[index]
    days = part["outlook"]["days"]
    shown = [cell.contents[0] for cell in page.select(f"#{index}-days .chance")]
    assert shown == [percent(day["chances"][level]) for level in levels for day in days]
    leads = latest["forecasts"][index]["leads"]
    in_day_1 = [lead["chances"] for lead in leads if lead["valid"] >= days[0]["start"]]
    if index == "dst":  # day 1 of Kp leaves out the block in progress
        in_day_1.append(latest["chances"])
    assert all(days[0]["chances"][level] >= each[level] for level in levels for each in in_day_1)
    made_now = stored[pd.to_datetime(stored["made"], utc=True) == latest["updated"]]
    assert set(stored["level"]) == set(map(float, levels))
    for row in made_now.itertuples():
        assert row.probability == days[row.day - 1]["chances"][f"{row.level:g}"]


def check_the_alerts(latest, page, stored):
    assert len(page.select("#alerts li")) == len(latest["alerts"])
    assert bool(page.select("#alert")) == bool(latest["alert_in_force"])
    if latest["chances"][f"{latest['threshold']:g}"] >= 0.5:
        assert latest["alert_in_force"]
    for alert in map(json.loads, stored["content"]):
        if alert["time"] == latest["updated"]:
            assert alert["chance"] == latest["chances"][f"{alert['level']:g}"]
            assert alert["forecast"] == latest["forecasts"]["dst"]
            assert latest["summary"] in alert["message"]


def played(folder, playback, moments, threshold):
    """Each round's latest.json, once it has been checked."""
    rounds = {}
    with Rig(folder, playback) as rig:
        donki = LiveSource(rig.server.address)
        rig.start(rule=AlertRule(threshold, 0.5), donki=donki)
        with donki.session:
            for now in moments:
                assert rig.round(now) == []
                rounds[now] = latest = rig.latest()
                page = BeautifulSoup((folder / "index.html").read_text(), "html.parser")
                check_the_forecast(latest, page)
                check_the_headline(latest, page)
                check_the_g_scale(latest, page)
                check_the_outlook(latest, page, rig.table("outlooks"), "dst", ("-50", "-100"))
                check_the_outlook(latest, page, rig.table("kp_outlooks"), "kp", ("5", "6", "7"))
                check_the_alerts(latest, page, rig.table("alerts"))
    return pd.Series(rounds)


@pytest.mark.slow
@pytest.mark.parametrize("threshold", THRESHOLDS)
def test_the_demo(tmp_path, threshold):
    peak = demo.START + 18 * HOUR
    recovery = pd.date_range(peak + 2 * HOUR, demo.END, freq="2h").floor("h")
    moments = pd.date_range(demo.START, peak, freq=demo.STEP).union(recovery)
    rounds = played(tmp_path, demo.demo_playback(), moments, threshold)
    for latest in rounds[: demo.SHOCK]:
        assert "CME is due" in latest["summary"]
    for latest in rounds[demo.SHOCK + HOUR / 2 : demo.SHOCK + 23 * HOUR]:
        assert "probably arrived" in latest["summary"] and "is due" not in latest["summary"]
        assert latest["state"] != "quiet"
    assert not any("likely again" in latest["summary"] for latest in rounds[recovery[2] :])
    kinds = [alert["kind"] for alert in rounds.iloc[-1]["alerts"]]
    assert (kinds[0], kinds[-1]) == ("all_clear", "storm") and set(kinds[1:-1]) <= {"deeper"}


@pytest.mark.slow
@pytest.mark.parametrize("threshold", THRESHOLDS)
def test_the_broadcast_of_19_january(real, tmp_path, threshold):
    moments = pd.date_range("2026-01-19 18:30", "2026-01-19 23:45", freq="15min")
    rounds = played(tmp_path, broadcast_playback(real), moments, threshold)
    assert any(latest["likely"] for latest in rounds)


def test_an_hour_that_has_ended_leaves_the_cumulative_figures():
    """Five equally likely paths; the level is -100."""
    paths = [[-120, -90, -80], [-120, -110, -90], [-110, -95, -85], [-90, -95, -105], [-80] * 3]
    paths = pd.DataFrame(paths).T
    values = dict.fromkeys(["forecast", "q05", "q95"], paths.iloc[:, 0])
    lowest = dict.fromkeys(["lowest", "lowest_q05", "lowest_q95"], paths.iloc[:, 0].cummin())
    own = (paths <= -100).mean(axis=1).to_frame(-100)
    cumulative = (paths.cummin() <= -100).mean(axis=1).to_frame(-100)
    newest = Newest(pd.DataFrame(values | lowest), own, cumulative)
    left = newest.without(pd.Series([True, False, False]))
    assert left.cumulative[-100].tolist() == pytest.approx([0.2, 0.4])
    assert left.rows["lowest"].tolist() == [-90, -90]
