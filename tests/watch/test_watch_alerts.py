"""When alerts are raised, and how they reach the user's command."""

import json
import sqlite3
import sys
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ringcast.watch.alert_rule import AlertRule
from ringcast.watch.alerts import Notifier, raise_alerts
from ringcast.watch.store import Store
from watching import CALM, HOUR, STORM, Rig, broadcast_playback

APPEND = "import sys; open(sys.argv[1], 'a').write(sys.stdin.read())"
RULE = AlertRule(threshold=-100, probability=0.5)


def hour(intense, extreme=0.0, dst=-30, is_old=False, hours=1):
    snapshot = SimpleNamespace(
        is_old=lambda _: is_old, is_simulated=False, forecast_json=lambda _: None
    )
    probabilities = pd.Series({-100: intense, -250: extreme})
    return SimpleNamespace(
        hours=hours,
        snapshot=snapshot,
        rule=RULE,
        last_value=dst,
        probabilities=probabilities,
        alert_message=lambda *_: "",
    )


def raised(summaries, store=None, will_send=True):
    """Each alert's kind and level."""
    store = store or Store(Path(":memory:"))
    now = CALM
    for summary in summaries:
        summary.snapshot.now = now = now + summary.hours * HOUR
        raise_alerts(store, summary, will_send)
    alerts = map(json.loads, store.table("SELECT content FROM alerts")["content"])
    return [f"{alert['kind']} {alert['level']:g}" for alert in alerts]


def received(path):
    return [json.loads(line) for line in path.read_text().splitlines()] if path.exists() else []


QUIET = [hour(0.0)] * 6
ONE_STORM = ["storm -100", "all_clear -100"]


@pytest.mark.parametrize(
    "snapshots, expected",
    [
        ([hour(0.49), *QUIET], []),
        ([hour(0.51), hour(0.49)] * 9 + QUIET, ONE_STORM),
        ([hour(0.9), *QUIET[:5], hour(0.9), *QUIET], ONE_STORM),
        ([hour(0.9), *QUIET] * 2, ONE_STORM * 2),
        ([hour(0.9), hour(1, 0.6), hour(1), hour(1, 0.6)], ["storm -100", "deeper -250"]),
        ([hour(1, 0.6), hour(1)], ["storm -250"]),
        ([hour(0.9)] + [hour(0.3)] * 9, ["storm -100"]),
        ([hour(0.9)] + [hour(0.0, dst=-101)] * 9, ["storm -100"]),
        ([hour(0.9)] + [hour(0.0, is_old=True)] * 9, ["storm -100"]),
        ([hour(0.9)] + [hour(float("nan"))] * 9, ["storm -100"]),
        ([hour(0.9), hour(0.0, hours=-500), *QUIET], ONE_STORM),  # the clock is put back
        ([hour(0.9), hour(0.9, hours=12)], ["storm -100"]),
        ([hour(0.9), hour(0.9, hours=200)], ["storm -100"] * 2),
        ([hour(0.9), hour(0.3, hours=200), hour(0.9)], ["storm -100"] * 2),
    ],
)
def test_which_alerts_a_storm_gives(snapshots, expected):
    assert raised(snapshots) == expected


@pytest.mark.parametrize("threshold", [-50, -150, -300])
@pytest.mark.slow
def test_a_restart_with_another_threshold_ends_the_storm_that_was_alerted(rig, threshold):
    rig.start(rule=AlertRule(-75, 0.5))
    rig.round(STORM)
    rig.start(rule=AlertRule(threshold, 0.5))
    for hours in (0.1, 7, 14):
        rig.round(STORM + hours * HOUR)
        assert rig.latest()["alert_in_force"]
    rig.round(STORM + 46 * HOUR)
    ending = rig.latest()["alerts"][0]
    assert (ending["kind"], ending["level"]) == ("all_clear", -75) and ending["chance"] < 0.25


@given(st.lists(st.sampled_from([[hour(0.3)], [hour(0.6)], [hour(1, 0.7)], QUIET[:3]])))
def test_every_storm_is_closed_once(stretches):
    alerts = " ".join(raised([each for stretch in stretches for each in stretch] + QUIET))
    for storm in alerts.split("all_clear -100")[:-1]:
        assert storm.strip() in ("storm -100", "storm -250", "storm -100 deeper -250")
    assert alerts.split("all_clear -100")[-1] == ""


@pytest.mark.slow
def test_a_storm_with_a_restart_before_each_round(rig, tmp_path):
    inbox = tmp_path / "in box; $HOME"
    for hours in (-12, -5, 0, 4, 30, 40, 50, 51):
        rig.start(
            rule=AlertRule(-50, 0.5), notifier=Notifier([sys.executable, "-c", APPEND, inbox])
        )
        rig.round(STORM + hours * HOUR)
    alerts = received(inbox)
    kinds = [(alert["id"], alert["kind"], alert["level"]) for alert in alerts]
    assert kinds == [(1, "storm", -50), (2, "deeper", -100), (3, "all_clear", -50)]
    highest = max(lead["chances_by_then"]["-100"] for lead in alerts[1]["forecast"]["leads"])
    assert alerts[1]["chance"] == highest >= 0.5


@pytest.mark.parametrize(
    "command, logged",
    [
        ([sys.executable, "-c", "exit(3)"], "failed with status 3"),
        (["sh", "-c", "sleep 600 & sleep 600"], "hung for 0.5 s"),
        (["no-such-program"], "could not be started"),
    ],
)
def test_a_command_that_fails_is_tried_again(tmp_path, caplog, command, logged):
    store = Store(tmp_path / "watch.sqlite")
    raised([hour(0.9), *QUIET], store)
    Notifier(command, timeout_seconds=0.5).deliver(store, CALM)
    assert caplog.text.count(logged) == 1
    for _ in range(2):
        Notifier([sys.executable, "-c", APPEND, tmp_path / "inbox"]).deliver(store, CALM)
    assert [alert["kind"] for alert in received(tmp_path / "inbox")] == ["storm", "all_clear"]


def test_a_command_that_is_added_later_gets_only_the_storm_under_way(tmp_path):
    store = Store(tmp_path / "watch.sqlite")
    assert raised([hour(0.9), *QUIET, hour(0.9)], store, will_send=False)[:2] == ONE_STORM
    raised([hour(0.9, hours=9), hour(0.9)], store)
    Notifier([sys.executable, "-c", APPEND, tmp_path / "inbox"]).deliver(store, CALM)
    assert [alert["kind"] for alert in received(tmp_path / "inbox")] == ["storm"]


def test_an_alert_whose_delivery_cannot_be_noted_is_not_sent_again(tmp_path):
    store = Store(tmp_path / "watch.sqlite")
    raised([hour(0.9)], store)
    store.execute(
        "CREATE TRIGGER full BEFORE UPDATE OF delivered ON alerts "
        "BEGIN SELECT RAISE(ABORT, 'disk is full'); END"
    )
    notifier = Notifier([sys.executable, "-c", APPEND, tmp_path / "inbox"])
    for _ in range(2):
        with pytest.raises(sqlite3.Error):
            notifier.deliver(store, CALM)
    assert len(received(tmp_path / "inbox")) == 1


@pytest.mark.slow
def test_the_broadcast_storm_of_19_january(real, tmp_path):
    inbox = tmp_path / "inbox"
    with Rig(tmp_path / "watch", broadcast_playback(real)) as rig:
        rig.start(notifier=Notifier([sys.executable, "-c", APPEND, inbox]))
        for now in pd.date_range("2026-01-19 06:40", "2026-01-19 18:40", freq="3h"):
            assert not rig.round(now)
        latest = rig.latest()
        assert "blind" in " ".join(latest["notes"])
        assert latest["inputs"]["speed"]["is_old"] and not latest["inputs"]["bz"]["is_old"]
        assert not received(inbox)
        for now in pd.date_range("2026-01-19 19:40", "2026-01-19 23:40", freq="30min"):
            assert not rig.round(now)
        assert received(inbox)[0]["kind"] == "storm"
        assert [alert["kind"] for alert in received(inbox)[1:]] in ([], ["deeper"])
        assert len(rig.latest()["track_record"]) == 7
