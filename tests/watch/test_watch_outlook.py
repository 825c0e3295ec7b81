"""The watcher's three-day outlook, and what it says of the greatest storms."""

import json
import threading

import pytest

from ringcast.archives.live_source import LiveSource
from ringcast.forecasting.live import DST, FIELD, PLASMA
from ringcast.watch.alerts import Notifier
from watching import CALM, HOUR, MINUTE

CME_KNOWN = CALM + 60 * HOUR


@pytest.fixture
def with_donki(rig):
    donki = LiveSource(rig.server.address, seconds=3)
    rig.start(donki=donki)
    with donki.session:
        yield rig


def test_donki_is_asked_once_an_hour_and_each_version_is_kept(with_donki):
    rig = with_donki
    rig.round(CME_KNOWN)
    first = rig.latest()["outlook"]
    assert first["with_cmes"] and first["cmes"][0]["aim"] == "at the Earth"
    assert first["days"][1]["chances"]["-50"] > 2 * first["usual"]["-50"]
    versions = len(rig.table("cmes"))

    rig.round(CME_KNOWN + 55 * MINUTE)
    assert "CME" not in rig.asked() and rig.latest()["outlook"] == first

    def revised(cmes):
        text = json.dumps(cmes).replace('"halfAngle": 50', '"halfAngle": 30')
        return json.loads(text)

    rig.round(CME_KNOWN + HOUR, {"CME": revised})
    assert len(rig.table("cmes")) == versions + 1
    assert rig.latest()["outlook"]["days"][1]["chances"]["-50"] < first["days"][1]["chances"]["-50"]
    assert len(rig.table("outlooks")) == 2 * 6


def test_while_donki_is_down_it_says_so_and_soon_does_without_cmes(with_donki):
    rig = with_donki
    rig.round(CME_KNOWN)
    for hours, with_cmes in ((1, True), (4, False)):
        assert rig.round(CME_KNOWN + hours * HOUR, {"CME": 503}) == []
        outlook = rig.latest()["outlook"]
        assert outlook["with_cmes"] == with_cmes and "is down" in outlook["notes"][0]


def test_donki_gets_the_pause_that_it_asks_for(with_donki, monkeypatch):
    monkeypatch.setattr("ringcast.watch.outlooks.EVERY", 10 * MINUTE)
    asked = []
    for minutes in (0, 59, 70):
        with_donki.round(CME_KNOWN + minutes * MINUTE, {"CME": "pause"})
        asked.append("CME" in with_donki.asked())
    assert asked == [True, False, True]


def test_the_forecast_is_published_before_a_hung_donki_is_asked(with_donki):
    rig = with_donki
    published = []
    is_over = threading.Event()

    def hang(cmes):
        published.append(rig.latest()["forecasts"]["dst"])
        is_over.wait(20)
        return cmes

    rig.round(CME_KNOWN, {"CME": hang})
    is_over.set()
    assert len(published[0]["leads"]) == 7
    assert not rig.latest()["outlook"]["with_cmes"]


def test_one_false_dst_sends_no_alert(rig):
    rig.start(notifier=Notifier(["true"]))
    rig.round(CALM, {DST: lambda rows: [*rows[:-1], rows[-1] | {"dst": -400}]})
    latest = rig.latest()
    assert rig.table("alerts").empty
    assert latest["last_dst"] > -50 and latest["summary"].startswith("No storm")
    assert any("Dst of -400 nT" in note for note in latest["notes"])


def test_the_page_says_when_the_wind_is_outside_the_models_range(rig):
    def for_an_hour(**values):
        return lambda rows: [row | values for row in rows[:60]] + rows[60:]

    faults = {FIELD: for_an_hour(bz_gsm=-100, bt=101), PLASMA: for_an_hour(proton_speed=2000)}
    rig.round(CALM, faults)
    assert "Bz -100 nT (trained on" in rig.latest()["outside_training"]
    assert 'id="outside"' in (rig.folder / "index.html").read_text()
    last = rig.latest()["forecasts"]["dst"]["leads"][-1]
    assert last["chances_by_then"]["-250"] > 0.9 and last["lowest"] < -500
