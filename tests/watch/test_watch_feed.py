"""What the watcher asks of a feed, what it keeps, and what it survives."""

import json
import random
import signal
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import ringcast
from ringcast.forecasting.live import DST, FIELD, KP, PLASMA, WEEK
from ringcast.formats.agencies.noaa_feed import read_feed
from watching import CALM, HOUR, MINUTE, STORM


def test_it_asks_politely_even_after_a_restart(rig):
    rig.gather(CALM)
    assert rig.asked() == {FIELD: 200, PLASMA: 200, DST: 200, KP: 200, WEEK: 200}
    clients = {client for _, _, client in rig.server.requests}
    for _ in range(2):
        rig.gather(CALM)
        assert rig.asked() == {FIELD: 304, PLASMA: 304, DST: 304, KP: 304}
        clients |= {client for _, _, client in rig.server.requests}
    assert len(clients) == 1
    rig.start()
    rig.gather(CALM)
    assert rig.asked() == {FIELD: 304, PLASMA: 304, DST: 304, KP: 304}
    rig.gather(CALM + 5 * MINUTE)
    assert set(rig.asked()) == {FIELD, PLASMA, DST, KP}
    assert rig.table("field")["time"].is_unique


@pytest.mark.parametrize("hours, needs_the_week", [(5, False), (40, True)])
def test_the_gap_of_an_outage_is_filled(rig, hours, needs_the_week):
    rig.gather(CALM)
    assert len(rig.gather(CALM + 2 * HOUR, {"all": 503})) == 5
    rig.gather(CALM + hours * HOUR)
    assert (WEEK in rig.asked()) == needs_the_week
    whole = pd.date_range(CALM - 7 * 24 * HOUR, CALM + hours * HOUR - 3 * MINUTE, freq="min")
    assert list(rig.minutes_kept()) == list(rig.minutes_kept("plasma")) == list(whole)


def test_a_gap_that_noaa_has_too_is_asked_about_once(rig, playback):
    hole = pd.date_range(CALM, CALM + HOUR, freq="min")
    rig.server.playback = replace(playback, wind=playback.wind.drop(hole))
    rig.gather(CALM)
    rig.gather(CALM + 2 * HOUR, {WEEK: "html"})
    asked = []
    for minutes in (5, 10):
        rig.gather(CALM + 2 * HOUR + minutes * MINUTE)
        asked.append(WEEK in rig.asked())
    assert asked == [True, False]


@pytest.mark.slow
@pytest.mark.parametrize(
    "fault",
    ["html", "short", "cut", 404, 429, lambda rows: [], lambda rows: {"error": "down"}]
    + [lambda rows: [1, 2], lambda rows: [{"time_tag": "2001-01-20T12:00:00"}], lambda rows: None],
)
def test_a_bad_answer_costs_nothing(rig, fault):
    rig.gather(CALM - 20 * MINUTE)  # before a block of Kp ends, so that every file changes
    before = rig.record()
    assert set(rig.gather(CALM + 25 * MINUTE, {"all": fault})) == {FIELD, PLASMA, DST, KP}
    assert rig.record() == before
    assert not rig.gather(CALM + 25 * MINUTE)
    assert rig.minutes_kept()[-1] == CALM + 22 * MINUTE


def test_the_order_of_rows_and_columns_does_not_matter(rig):
    def shuffled(rows):
        rows = [dict(reversed(row.items())) for row in rows + rows[:9]]
        return random.Random(0).sample(rows, len(rows))

    rig.gather(CALM)
    before = rig.record()
    assert not rig.gather(CALM, dict.fromkeys([FIELD, PLASMA, DST, KP], shuffled))
    assert set(rig.asked().values()) == {200}
    assert rig.record() == before


@pytest.mark.parametrize(
    "change",
    [{"bz_gsm": "n/a"}, {"bz_gsm": [1]}, {"bz_gsm": -9999}, {"overall_quality": 2}]
    + [{"time_tag": tag} for tag in (None, "soon", "2999-01-01T00:00:00", "2001-01-20T15:00:00")],
)
def test_a_bad_row_costs_only_itself(rig, change):
    rig.gather(CALM, {FIELD: lambda rows: [rows[0] | change, *rows[1:]], WEEK: 404})
    assert rig.watcher.store.newest("field", "bz") == CALM - 4 * MINUTE


def test_every_revision_of_dst_is_kept_and_an_older_copy_is_none(rig):
    rig.gather(STORM - HOUR)
    moments = [STORM + minutes * MINUTE for minutes in (0, 10, 15)]
    for now in moments:
        rig.gather(now)
    versions = rig.table("dst").query("time == '2001-01-23 22:00:00'")
    assert list(pd.to_datetime(versions["seen"])) == moments
    assert versions["dst"].is_unique
    before = rig.record()
    for cached in (STORM, STORM - HOUR):
        rig.gather(STORM + 16 * MINUTE, {"all": cached})
        assert rig.record() == before


@pytest.mark.slow
def test_a_change_of_spacecraft(rig, playback):
    """Each minute has rows of both. Around the change, both are active."""
    change = CALM.isoformat()

    def interleaved(rows):
        ace = [row | {"source": "ACE", "active": row["time_tag"] <= change} for row in rows]
        other = [row | {"source": "SOLAR1", "active": row["time_tag"] >= change} for row in rows]
        return [row | {"bz_gsm": row["bz_gsm"] + 1} for row in other] + ace

    for now in (CALM, CALM + HOUR):
        assert not rig.round(now, {FIELD: interleaved})
    kept = rig.table("field").dropna(subset="spacecraft").set_index("time")
    offsets = kept["bz"] - playback.wind["bz"].loc[kept.index].to_numpy()
    assert kept.index.is_unique
    assert offsets.groupby(kept["spacecraft"]).mean().round(3).to_dict() == {"ACE": 0, "SOLAR1": 1}
    assert kept.query("spacecraft == 'SOLAR1'").index.min() == str(CALM + MINUTE)
    assert rig.latest()["spacecraft"]["field"] == "SOLAR1"


@pytest.mark.slow
def test_forecasts_are_those_of_the_forecast_command(rig, playback):
    """From a record that is longer than the part which a round reads."""
    rig.gather(STORM - 6 * 24 * HOUR)
    rig.round(STORM)
    wind = playback.wind.loc[: STORM - 3 * MINUTE].drop(columns="vx")
    dst = pd.DataFrame(playback.rows(DST, STORM))
    for index, level in [("dst", -100), ("dst", -50), ("symh", -100), ("symh", -250)]:
        expected = ringcast.forecast([wind, dst], index, threshold=level)
        leads = pd.DataFrame(rig.latest()["forecasts"][index]["leads"])
        columns = ["lead_minutes", "forecast", "q05", "q95"]
        np.testing.assert_allclose(leads[columns], expected[columns], atol=0.02)
        probabilities = [by_level[str(level)] for by_level in leads["chances"]]
        np.testing.assert_allclose(probabilities, expected["probability"], atol=0.001)


@pytest.mark.slow
def test_a_revised_dst_brings_a_new_forecast_and_the_old_one_stays(rig):
    rig.round(STORM)
    issued = rig.table("forecasts").query("target != 'kp'")
    shown = rig.latest()["forecasts"]
    lower = {DST: lambda rows: [row | {"dst": row["dst"] - 30} for row in rows]}
    for minutes in (1, 2):
        rig.round(STORM + minutes * MINUTE, {FIELD: STORM, PLASMA: STORM} | lower)
    renewed = rig.latest()["forecasts"]["dst"]["leads"][0]
    assert renewed["forecast"] < shown["dst"]["leads"][0]["forecast"] - 15
    assert renewed["valid"] == shown["dst"]["leads"][0]["valid"]
    kept = rig.table("forecasts").query("target != 'kp'")
    assert len(kept) == 2 * len(issued) and len(kept.merge(issued)) == len(issued)


@pytest.mark.parametrize("down", [["all"], [FIELD, WEEK], [PLASMA, WEEK], [DST]])
def test_a_first_round_without_part_of_the_feed(rig, down):
    errors = rig.round(CALM, dict.fromkeys(down, 503))
    latest = rig.latest()
    assert bool(errors) == (down == ["all"])
    assert (latest["forecasts"]["dst"] is None) == (down[0] in ("all", FIELD))
    assert any(each["is_old"] for each in latest["inputs"].values())
    assert rig.server.address not in json.dumps(latest)


@pytest.mark.parametrize("days", [1, 5, 60])
@pytest.mark.slow
def test_an_outage_brings_no_new_forecast(rig, days):
    rig.round(CALM)
    before = rig.record()
    assert rig.round(CALM + days * 24 * HOUR, {"all": 503})
    assert rig.record() == before
    summary = rig.latest()["summary"]
    assert "no recent Dst" in summary and "no current forecast" in summary
    assert not any(map(str.isdigit, summary))


@pytest.mark.slow
def test_a_full_disk_loses_nothing(rig):
    rig.round(CALM)
    before = rig.record()
    connection = rig.watcher.store.connection
    connection.execute("PRAGMA max_page_count = 1")  # no more than it has
    assert "full" in rig.round(CALM + 20 * HOUR)[0]
    assert "could not be written" in " ".join(rig.latest()["notes"])
    assert before <= rig.record()
    connection.execute("PRAGMA max_page_count = 1000000")
    assert not rig.round(CALM + 20 * HOUR)
    assert set(np.diff(rig.minutes_kept())) == {MINUTE.to_numpy()}
    assert rig.minutes_kept()[-1] == CALM + 20 * HOUR - 3 * MINUTE


ROUND = """
import os, pathlib, resource, signal, sys
import pandas as pd
from ringcast.forecasting.live import open_feed
from ringcast.watch.watcher import watched
from ringcast.watch.watcher import Watcher

def die(*_):
    os.kill(os.getpid(), signal.SIGKILL)

def die_at(words):
    store.connection.set_trace_callback(lambda statement: words in statement and die())

with watched(pathlib.Path(sys.argv[1])) as store:
    store.execute("PRAGMA cache_size = 1")  # so that half a transaction reaches the file
    {}
    print(*Watcher(store, open_feed(sys.argv[2])).round(pd.Timestamp(sys.argv[3])))
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    "mishap, status",
    [
        ("die_at('2001-01-21 08:00:00')", -signal.SIGKILL),
        ("die_at('INTO chances')", -signal.SIGKILL),
        ("pathlib.Path.replace = die", -signal.SIGKILL),
        ("resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))", 0),
    ],
)
def test_a_write_that_is_cut_off_loses_nothing(rig, mishap, status):
    rig.round(CALM)
    rig.stop()
    before = rig.record()
    page = (rig.folder / "index.html").read_text()
    rig.server.now = later = CALM + 20 * HOUR
    words = [ROUND.format(mishap), rig.folder, rig.server.address, str(later)]
    done = subprocess.run([sys.executable, "-c", *words], capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    assert status or "the disk is full" in done.stdout
    assert (rig.folder / "index.html").read_text() == page
    assert rig.latest()["updated"].startswith("2001-01-20")

    assert not rig.round(later)
    assert before < rig.record()
    assert set(np.diff(rig.minutes_kept())) == {MINUTE.to_numpy()}
    forecasts = rig.table("forecasts")["target"].value_counts()
    assert forecasts.to_dict() == {"dst": 2 * 7, "symh": 2 * 4, "kp": 2 * 3}
    levels = rig.table("chances")["target"].value_counts() / forecasts
    assert levels.to_dict() == {"dst": 3, "symh": 3, "kp": 5}
    left = {path.name for path in rig.folder.iterdir()}
    assert left == {".lock", "index.html", "latest.json", "watch.sqlite"}


@pytest.mark.parametrize("path, name", [(FIELD, "rtsw_mag_1m.json"), (DST, "kyoto-dst.json")])
def test_real_answers_read_as_saved_files_do(real, path, name):
    file = real / "samples/swpc" / name
    answer = read_feed(path, file.read_bytes(), pd.Timestamp("2030"))
    records = answer.reading.records.drop(answer.stand_ins)
    expected = ringcast.read(file).set_index("time")
    pd.testing.assert_frame_equal(records[list(expected)], expected, check_dtype=False)


def test_the_broadcast_revisions_of_dst(real, rig):
    copies = pd.read_csv(real / "broadcast/dst_as_seen.csv").rename(columns={"time": "time_tag"})
    for seen, copy in copies.groupby("seen"):
        rows = copy[["time_tag", "dst"]].to_dict("records")
        assert DST not in rig.gather(pd.Timestamp(seen), {"all": 404, DST: lambda _, r=rows: r})
    is_new = copies["dst"] != copies.groupby("time_tag")["dst"].shift()
    kept = rig.table("dst")[["seen", "time", "dst"]]
    assert kept.to_numpy().tolist() == copies[is_new].to_numpy().tolist()
    assert not kept["time"].is_unique
