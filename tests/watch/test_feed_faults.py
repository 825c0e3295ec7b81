"""A feed that misbehaves, for the watcher and for `forecast --live`."""

import gzip
import json
import re
import time
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ringcast.cli import main
from ringcast.downloads import noaa
from ringcast.downloads.live_source import LiveOutage, LiveSource
from ringcast.errors import RingcastError
from ringcast.forecasting.live import DST, FIELD, KP, PLASMA, WEEK
from ringcast.formats.agencies.noaa_feed import read_feed
from watching import CALM, HOUR, MINUTE, STORM, FeedServer

DAY = 24 * HOUR


@pytest.fixture
def live(rig, tmp_path, capsys):
    """Runs the command with these faults. Returns its lowest forecast, and what it printed."""
    rig.server.play_storm_now()

    def live(faults):
        rig.server.faults = faults
        output = tmp_path / "forecast.csv"
        words = ["--address", rig.server.address, "--index", "dst", "--output", str(output)]
        assert main(["forecast", "--live", *words]) == 0
        return pd.read_csv(output)["forecast"].min(), capsys.readouterr().out

    return live


def stopped_for_hours(rows):
    """The active spacecraft lacks the last 6 h. Of the others, one is far off."""
    off = {"bz_gsm": 0.5, "proton_speed": 900.0}
    others = [row | {"active": False, "source": "GOOD"} for row in rows]
    others += [row | {"active": False, "source": "BAD"} | _common(off, row) for row in rows]
    return rows[360:] + others


def _common(values, row):
    return {label: value for label, value in values.items() if label in row}


def test_live_uses_the_best_other_spacecraft(live):
    whole, _ = live({WEEK: 404})
    lowest, printed = live({FIELD: stopped_for_hours, PLASMA: stopped_for_hours, WEEK: 404})
    assert lowest == pytest.approx(whole, abs=0.5) and whole < -100
    assert "no IMF since" in printed and "no plasma since" in printed
    assert "GOOD is used instead" in printed and "BAD" not in printed


@pytest.mark.slow
def test_the_watcher_uses_it_for_one_instrument_until_the_active_one_is_back(rig, playback):
    for _ in range(2):  # the second answer is a 304
        rig.round(STORM, {PLASMA: stopped_for_hours, WEEK: 404})
        latest = rig.latest()
        assert latest["spacecraft"] == {"field": "a simulation", "plasma": "GOOD"}
        assert re.search("no plasma.* 17:07.* GOOD", latest["warnings"][0])
    kept = rig.table("plasma").set_index("time")["speed"]
    np.testing.assert_allclose(kept, playback.wind["speed"].loc[kept.index])
    rig.round(STORM + 5 * MINUTE)
    assert rig.latest()["spacecraft"]["plasma"] == "a simulation" and not rig.latest()["warnings"]


@pytest.mark.parametrize("name, label", [("mag", "bz_gsm"), ("wind", "proton_speed")])
@pytest.mark.parametrize("how", ["gone", "null", "bad", "inactive"])
def test_a_real_day_on_which_the_active_spacecraft_is_made_to_stop(real, name, label, how):
    content = gzip.decompress((real / f"broadcast/july2026/rtsw_{name}_1m.json.gz").read_bytes())
    change = {"null": {label: None}, "bad": {"overall_quality": 2}, "inactive": {"active": False}}
    rows = []
    for row in json.loads(content):
        if not (row["active"] and row["time_tag"] > "2026-07-23T03"):
            rows.append(row)
        elif how != "gone":
            rows.append(row | change[how])
    now = pd.Timestamp("2026-07-23 09:00")
    whole = read_feed(name, content, now)
    answer = read_feed(name, json.dumps(rows).encode(), now)
    assert whole.change_of_spacecraft is None and whole.left_out == []
    assert "SOLAR1, has sent no" in answer.change_of_spacecraft
    quantity, tolerance = ("bz", 1.5) if name == "mag" else ("speed", 30)
    means = [each.reading.records[quantity].resample("h").mean() for each in (whole, answer)]
    assert (means[0] - means[1]).abs().max(skipna=False) < tolerance


@pytest.mark.parametrize(
    "fault, cause",
    [
        ("drip", "within 3 s"),
        ("dripping_header", "within 3 s"),
        ("endless", "limit of 20 MB"),
        ("bomb", "limit of 20 MB"),
        ("endless_redirect", "cannot be reached"),
        ("empty", "empty"),
        ("html", "JSON"),
    ],
)
def test_one_bad_file_is_named_and_the_others_are_kept(rig, fault, cause):
    rig.start()
    rig.watcher.feed.seconds = 3 if "drip" in fault else 30
    failures = rig.gather(CALM, {FIELD: fault, WEEK: 404})
    assert "IMF since 12:10 UTC" in failures[FIELD] and cause in failures[FIELD]
    assert "read to its end" not in rig.asked()
    assert rig.table("field").empty and len(rig.table("plasma")) > 1000


@pytest.mark.parametrize("fault", ["pause", "pause_until"])
def test_the_watcher_pauses_for_that_file_only_even_after_a_restart(rig, fault):
    rig.gather(CALM, {DST: fault})
    rig.start()
    assert "since 12:10 UTC" in rig.gather(CALM + 55 * MINUTE)[DST]
    assert set(rig.asked()) == {FIELD, PLASMA, KP}
    assert not rig.gather(CALM + HOUR)


def test_live_goes_on_without_a_file_that_asks_for_a_pause(live, rig):
    _, printed = live({DST: "pause"})
    assert "pause of 60 min" in printed and "wind-only" in printed
    assert [path for path, *_ in rig.server.requests].count(DST) == 1


@pytest.fixture
def bucket(playback, monkeypatch):
    with FeedServer(playback) as bucket:
        monkeypatch.setattr(noaa, "BUCKET", bucket.address)
        yield bucket
        bucket.shutdown()


@pytest.mark.parametrize("fault", ["empty", "html", "short", "cut", "drip", 202, 403, 502])
def test_noaas_bucket_is_asked_after_any_failure(rig, bucket, monkeypatch, fault):
    monkeypatch.setattr(noaa, "NOAA", rig.server.address)
    rig.start()
    rig.watcher.feed.seconds = 5
    assert rig.gather(CALM, {DST: fault}) == {}
    assert [path for path, *_ in bucket.requests] == [DST] and len(rig.table("dst")) > 100


def test_the_bucket_serves_while_noaa_gets_its_pause(rig, bucket, monkeypatch):
    monkeypatch.setattr(noaa, "NOAA", rig.server.address)
    for minutes, is_asked in ((0, True), (55, False), (60, True)):
        rig.start()
        assert rig.gather(CALM + minutes * MINUTE, {DST: "pause"}) == {}
        assert (DST in rig.asked()) == is_asked


def test_the_bucket_stands_in_for_no_other_feed(rig, bucket):
    assert DST in rig.gather(CALM, {DST: 502}) and not bucket.requests


def test_a_pause_is_at_most_a_day(rig, monkeypatch):
    def send_pause(handler):
        handler.begin(429, Retry_After="9" * 400, Content_Length=0)

    monkeypatch.setattr("watching.Handler.send_pause", send_pause)
    rig.server.faults = {"all": "pause"}
    with pytest.raises(LiveOutage) as raised:
        LiveSource(rig.server.address).get(DST)
    assert raised.value.wait == DAY


@pytest.fixture
def east_of_greenwich():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", "JST-9")
        time.tzset()
        yield
    time.tzset()


@pytest.mark.parametrize(
    "until, sent, wait",
    [
        ("Sun Nov  6 09:00:00 1994", "Sun, 06 Nov 1994 08:00:00 GMT", HOUR),
        ("Fri, 01 Jan 2999 00:00:00 GMT", "no date", DAY),
        ("Fri, 01 Jan 99999 00:00:00 GMT", "Sun, 06 Nov 1994 08:00:00 GMT", None),
        ("soon", "Sun, 06 Nov 1994 08:00:00 GMT", None),
    ],
)
def test_the_date_of_a_pause_is_utc(rig, monkeypatch, east_of_greenwich, until, sent, wait):
    def send_pause(handler):
        handler.begin(429, Retry_After=until, Content_Length=0)

    monkeypatch.setattr("watching.Handler.send_pause", send_pause)
    monkeypatch.setattr("watching.Handler.date_time_string", lambda _: sent)
    rig.server.faults = {"all": "pause"}
    with pytest.raises(LiveOutage) as raised:
        LiveSource(rig.server.address).get(DST)
    assert raised.value.wait == wait


def in_each_row(**cells):
    return lambda rows: [row | cells for row in rows]


@pytest.mark.parametrize(
    "fault, note, lost",
    [
        ("tail", "a left-over tail", None),
        (in_each_row(proton_density=[1, 2]), "proton_density", "density"),
        (in_each_row(proton_density={"value": 1}), "proton_density", "density"),
        (in_each_row(proton_density="high"), "proton_density", "density"),
        (in_each_row(proton_density=True), "proton_density", "density"),
        (in_each_row(proton_temperature=9), "proton_temperature", "temperature"),
        (in_each_row(overall_quality=["good"]), "overall_quality", None),
        (in_each_row(active={"is": True}), "a simulation", None),
        (lambda rows: [*rows, None, 7], "2 rows of the wrong form", None),
    ],
)
def test_the_rest_of_a_flawed_file_is_used(rig, fault, note, lost):
    assert PLASMA not in rig.gather(CALM, {PLASMA: fault, WEEK: 404})
    counts = rig.table("plasma")[["speed", "density", "temperature"]].count()
    assert counts.to_dict() == {name: 0 if name == lost else 1438 for name in counts.index}
    assert note in json.dumps(rig.table("state")["value"].tolist())


odd = st.sampled_from(
    [None, True, "", "x", "5", -0.0, 10**400, 1e300, float("inf"), [], [1], {}, {"a": 1}]
    + ["0001-01-01T00:00:00", "9999-01-01", "2001-01-20T11:00:00+02:00", "2001-01-20T12:09:30"]
)


@settings(max_examples=60)
@given(st.data())
def test_odd_cells_give_an_answer_or_a_plain_refusal(playback, data):
    rows = playback.rows(data.draw(st.sampled_from([FIELD, PLASMA, DST])), CALM)[:12]
    for _ in range(data.draw(st.integers(1, 4))):
        label = data.draw(st.sampled_from(list(rows[0])))
        step = data.draw(st.sampled_from([1, 2, 12]))
        rows[::step] = in_each_row(**{label: data.draw(odd)})(rows[::step])
    with suppress(RingcastError):
        times = read_feed("feed", json.dumps(rows).encode(), CALM).reading.records.index
        assert times.is_unique and times.is_monotonic_increasing and times[-1] < CALM + HOUR


def test_live_leaves_out_a_row_of_next_month_and_a_tail(live):
    def with_a_late_row(rows):
        late = pd.Timestamp(rows[-1]["time_tag"]) + 30 * DAY
        return [*rows, rows[-1] | {"time_tag": late.isoformat()}]

    whole, _ = live({})
    lowest, printed = live({FIELD: with_a_late_row, DST: with_a_late_row, PLASMA: "tail"})
    assert lowest == whole
    assert re.search("Left out.* IMF: one row", printed) and "left-over tail" in printed


@pytest.mark.parametrize("jump", [30 * DAY, -3 * HOUR, -30 * DAY])
@pytest.mark.slow
def test_gaps_are_filled_after_the_clock_was_wrong(rig, jump):
    rig.gather(CALM)
    rig.round(CALM + jump, {"all": CALM + HOUR, DST: "pause"})
    later = CALM + 40 * HOUR
    assert not rig.round(later)
    assert set(np.diff(rig.minutes_kept())) == {MINUTE.to_numpy()}
    assert rig.latest()["forecasts"]["dst"]["issued"] == "2001-01-22T04:08:00Z"
    assert rig.latest()["outlook"]["issued"].startswith("2001-01-22")
