"""The watcher's three-day outlook, and what it says of the greatest storms."""

import json
import threading

import pytest

from ringcast.downloads.live_source import LiveSource
from ringcast.forecasting.live import DST, FIELD, PLASMA
from ringcast.simulate.cme_reports import submitted
from ringcast.watch.alerts import Notifier
from watching import CALM, HOUR, MINUTE, STORM

CME_KNOWN = CALM + 60 * HOUR


@pytest.fixture
def with_donki(rig):
    donki = LiveSource(rig.server.address, seconds=3)
    rig.start(donki=donki)
    with donki.session:
        yield rig


@pytest.mark.slow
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


@pytest.mark.slow
def test_while_donki_is_down_it_says_so_and_soon_does_without_cmes(with_donki):
    rig = with_donki
    rig.round(CME_KNOWN)
    for hours, with_cmes in ((1, True), (4, False)):
        assert rig.round(CME_KNOWN + hours * HOUR, {"CME": 503}) == []
        outlook = rig.latest()["outlook"]
        assert outlook["with_cmes"] == with_cmes and "is down" in outlook["notes"][0]


@pytest.mark.slow
def test_donki_gets_the_pause_that_it_asks_for(with_donki, monkeypatch):
    monkeypatch.setattr("ringcast.watch.outlooks.EVERY", 10 * MINUTE)
    asked = []
    for minutes in (0, 59, 70):
        with_donki.round(CME_KNOWN + minutes * MINUTE, {"CME": "pause"})
        asked.append("CME" in with_donki.asked())
    assert asked == [True, False, True]


@pytest.mark.slow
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


@pytest.mark.slow
def test_a_cme_that_is_reported_while_noaa_is_down_counts(with_donki):
    rig = with_donki
    (halo,) = [cme for cme in rig.server.playback.rows("CME", CME_KNOWN) if is_wide(cme)]
    rig.round(submitted(halo) - 11 * HOUR)  # before it has left the Sun
    calm = rig.latest()["outlook"]
    rig.round(submitted(halo) + 2 * HOUR, {"all": 503, "CME": None})
    latest = rig.latest()
    assert calm["cmes"] == [] and "CME is due" in latest["summary"]
    assert latest["outlook"]["issued"] == latest["updated"]
    probabilities = [each["days"][1]["chances"]["-50"] for each in (calm, latest["outlook"])]
    assert probabilities[1] > 5 * probabilities[0]


def is_wide(cme):
    return cme["cmeAnalyses"][0]["halfAngle"] == 50


@pytest.mark.slow
def test_of_several_cmes_one_has_arrived_one_is_due_and_one_has_no_analysis(with_donki):
    def with_two_more(cmes):
        (halo,) = filter(is_wide, cmes)
        analysis = halo["cmeAnalyses"][0] | {"time21_5": None}
        due = {"startTime": "2001-01-23T02:00Z", "cmeAnalyses": [analysis]}
        return [*cmes, due, {"startTime": "2001-01-23T09:00Z", "cmeAnalyses": None}]

    rig = with_donki
    for now in (STORM - 5 * HOUR, STORM + 6 * HOUR):  # after the shock, and at the peak
        rig.round(now, {"CME": with_two_more})
        latest = rig.latest()
        first, second, third = latest["outlook"]["cmes"]
        assert first["arrived"].startswith("2001-01-23T14:") and not second["arrived"]
        assert third["speed"] is None and latest["state"] != "quiet"
        for words in ("has probably arrived", "Another CME is due", "has no analysis yet"):
            assert words in latest["summary"]
        page = (rig.folder / "index.html").read_text()
        assert page.count("<li>A CME left the Sun") == 3 and "It has probably arrived" in page


@pytest.mark.slow
def test_one_outlier_of_dst_sends_no_alert(rig):
    rig.start(notifier=Notifier(["true"]))
    rig.round(CALM, {DST: lambda rows: [*rows[:-1], rows[-1] | {"dst": -400}]})
    latest = rig.latest()
    assert rig.table("alerts").empty
    assert latest["last_dst"] > -50 and latest["summary"].startswith("No storm")
    assert any("Dst of -400 nT" in note for note in latest["notes"])


@pytest.mark.slow
def test_the_page_says_when_the_solar_wind_is_outside_the_models_range(rig):
    def for_an_hour(**values):
        return lambda rows: [row | values for row in rows[:60]] + rows[60:]

    faults = {FIELD: for_an_hour(bz_gsm=-100, bt=101), PLASMA: for_an_hour(proton_speed=2000)}
    rig.round(CALM, faults)
    assert "Bz -100 nT (trained on" in rig.latest()["outside_training"]
    assert 'id="outside"' in (rig.folder / "index.html").read_text()
    last = rig.latest()["forecasts"]["dst"]["leads"][-1]
    assert last["chances_by_then"]["-250"] > 0.9 and last["lowest"] < -500
