"""`ringcast watch` as a user runs it, by this machine's clock."""

import errno
import json
import shlex
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from urllib.parse import parse_qs

import pytest
import requests
from playwright.sync_api import expect

import ringcast
from ringcast.cli import main
from ringcast.feed.quality_control.solar_wind import check_wind
from ringcast.forecasting.live import DST
from ringcast.watch import demo
from watching import HOUR

COMMAND = [sys.executable, "-c", "import sys; from ringcast.cli import main; sys.exit(main())"]


@pytest.fixture
def words(rig):
    """The command, on a feed whose storm is now."""
    rig.server.play_storm_now()
    return ["watch", str(rig.folder), "--address", rig.server.address]


@contextmanager
def running(*words):
    """Yields the page's address, once the first round is done."""
    with subprocess.Popen([*COMMAND, *words], stdout=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().split()[4]
            assert "Dst is" in process.stdout.readline()
            yield address
        finally:
            process.send_signal(signal.SIGTERM)
        assert process.wait() == 0


@pytest.mark.slow
def test_from_cron(rig, words, tmp_path, capsys):
    inbox = tmp_path / "my alerts"
    notify = f"tee -a {shlex.quote(str(inbox))}"
    for _ in range(2):
        assert (
            main([*words, "--once", "--notify", notify, "--threshold", "-80", "--chance", "60%"])
            == 0
        )
    assert json.loads(inbox.read_text())["kind"] == "storm"
    assert rig.latest()["format_version"] == 1
    assert capsys.readouterr().err == ""
    rig.server.faults = {"all": 503}
    assert main([*words, "--once"]) == 1
    assert "Nothing came from the feed" in capsys.readouterr().err


@pytest.mark.slow
def test_it_serves_the_page_alone_and_keeps_a_second_watcher_out(rig, words, capsys):
    with running(*words, "--serve", "0") as address:
        assert address.startswith("http://127.0.0.1:")
        assert "Geomagnetic storm watch" in requests.get(address).text
        assert requests.get(address + "latest.json?1").json() == rig.latest()
        (rig.folder / "private.txt").write_text("mine")
        for name in ("watch.sqlite", ".lock", "private.txt", "%2e%2e/watch/watch.sqlite"):
            assert requests.get(address + name).status_code == 404
        assert main([*words, "--once"]) == 1
        assert "Another watcher" in capsys.readouterr().err
        port = address.strip("/").rpartition(":")[2]
        assert main(["watch", f"{rig.folder}2", *words[2:], "--serve", port]) == 1
        assert "Cannot serve" in capsys.readouterr().err
    assert main([*words, "--once"]) == 0


@pytest.mark.slow
def test_the_demo_moves_in_a_page_opened_as_a_file(tmp_path, browser):
    with running("watch", tmp_path, "--demo") as address:
        page = browser.new_context(offline=True).new_page()
        page.goto(address)
        expect(page.locator(".simulated")).to_contain_text("Simulated data.")
        expect(page.locator("#old")).to_be_hidden(timeout=60_000)
        first = page.locator("#dst path.observed").get_attribute("d")
        expect(page.locator("#dst path.observed")).not_to_have_attribute("d", first, timeout=60_000)
        page.mouse.wheel(0, 2000)
        expect(page.locator(".simulated")).to_be_in_viewport()
    page.clock.install()
    page.clock.fast_forward("00:20")
    expect(page.locator("#old")).to_contain_text("STOPPED")
    assert json.loads((tmp_path / "latest.json").read_text())["simulated"]


@pytest.mark.slow
def test_simulated_and_real_records_are_kept_apart(rig, words, tmp_path, capsys):
    assert main([*words, "--once"]) == 0
    before = rig.record()
    assert main([*words, "--once", "--demo"]) == 1
    assert rig.record() == before
    demo = ["watch", str(tmp_path / "demo"), "--once", *words[2:]]
    assert [main([*demo, "--demo"]), main([*demo, "--demo"]), main(demo)] == [0, 0, 1]
    assert "holds a demo's simulated data" in capsys.readouterr().err


@pytest.mark.slow
def test_the_demo_goes_on_after_a_stop_and_keeps_its_record_once_it_ends(rig, capsys, monkeypatch):
    onset = demo.START + 23 * demo.STEP
    monkeypatch.setattr(demo, "START", onset)
    monkeypatch.setattr(demo, "END", onset + demo.STEP)
    said = []
    records = []
    for is_finished in (False, True, True):
        assert main(["watch", str(rig.folder), "--demo", "--once", "--notify", "true"]) == 0
        assert rig.latest()["finished"] == is_finished
        assert ("demo has finished. This" in (rig.folder / "index.html").read_text()) == is_finished
        assert len(rig.table("alerts")) == 1 and rig.latest()["notes"] == []
        said.append(capsys.readouterr().err)
        records.append(rig.record())
    assert not said[0] and "goes on" in said[1] and "holds a finished demo" in said[2]
    assert records[0] < records[1] == records[2]


@pytest.mark.slow
def test_an_undelivered_alert_fails_the_round_and_shows_until_it_is_delivered(rig, words):
    for command, is_stuck in (("false", True), ("true", False)):
        assert main([*words, "--once", "--notify", command]) == is_stuck
        latest = rig.latest()
        page = (rig.folder / "index.html").read_text()
        assert [alert["undelivered"] for alert in latest["alerts"]] == [is_stuck]
        assert ("could not be delivered" in " ".join(latest["warnings"])) == is_stuck
        assert ("could not be delivered" in page) == ("Not delivered" in page) == is_stuck


@pytest.mark.slow
def test_a_demos_page_allows_for_the_time_that_a_command_may_hang(rig, monkeypatch, tmp_path):
    monkeypatch.setattr(demo, "START", demo.START + 23 * demo.STEP)
    seen = tmp_path / "while_it_runs.html"
    notify = f"cp {rig.folder / 'index.html'} {seen}"
    assert main(["watch", str(rig.folder), "--demo", "--once", "--notify", notify]) == 0
    assert 'data-overdue-after="40000"' in seen.read_text()
    assert 'data-overdue-after="10000"' in (rig.folder / "index.html").read_text()


@pytest.mark.parametrize("fault", [None, 503])
def test_a_key_in_an_address_is_sent_and_never_shown_or_stored(rig, words, capsys, fault):
    rig.server.faults = {"all": fault}
    feed = rig.server.address.replace("//", "//me:SECRET@") + "?key=SECRET"
    donki = f"{rig.server.address}CME?startDate=1999-01-01&api_key=SECRET"
    addresses = ["--address", feed, "--donki-address", donki]
    assert main([*words[:2], "--once", *addresses]) == bool(fault)
    rig.server.faults = {"CME": fault}
    assert main(["outlook", "--live", *addresses]) == 0
    assert main(["outlook", "--live", "--address", "me:SECRET@host/?key=SECRET"]) == 1
    assert "SECRET" not in "".join(capsys.readouterr())
    assert not any(b"SECRET" in path.read_bytes() for path in rig.folder.iterdir())
    queries = {path: parse_qs(query) for path, query in rig.server.queries.items()}
    assert queries[DST] == {"key": ["SECRET"]}
    assert queries["CME"]["api_key"] == ["SECRET"] and queries["CME"]["catalog"] == ["M2M_CATALOG"]
    assert [day > "2020" for day in queries["CME"]["startDate"]] == [True]


def test_the_demos_storm_passes_quality_control_and_stays_inside_most_intervals():
    playback = demo.demo_playback()
    dst = playback.index.resample("h").mean().round().to_frame("dst")
    wind = playback.wind[demo.START - 72 * HOUR : demo.END]
    assert check_wind(wind, wind.index.floor("5min")).flagged.empty
    table = ringcast.forecast([wind, dst], "dst", replay=True).query("issued >= @demo.START")
    is_inside = table["observed"].between(table["q05"], table["q95"])
    assert is_inside.groupby(table["lead_minutes"]).mean().min() > 0.7


def test_a_read_only_folder_gets_one_line(rig, words, capsys, monkeypatch):
    """Permissions do not bind root, so the refusal is made up."""

    def refuse(*_, **__):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr("tempfile.TemporaryFile", refuse)
    assert main([*words, "--once"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("ringcast: ") and f"{rig.folder}: Read-only" in line


def newer_record(path):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript("CREATE TABLE later (a); PRAGMA user_version = 99")


@pytest.mark.parametrize(
    "name, write, cause",
    [
        ("watch.sqlite", newer_record, "has format version 99"),
        ("watch.sqlite", lambda path: path.write_text("my notes " * 99), "not a database"),
        ("index.html", lambda path: path.write_text("<p>My home page"), "would be replaced"),
    ],
)
def test_files_of_others_are_left_alone(rig, words, capsys, name, write, cause):
    rig.folder.mkdir()
    write(rig.folder / name)
    before = (rig.folder / name).read_bytes()
    assert main([*words, "--once"]) == 1
    error = capsys.readouterr().err
    assert name in error and cause in error
    assert (rig.folder / name).read_bytes() == before


@pytest.mark.parametrize(
    "flags, cause",
    [
        ("--every 0", "not a time of up to a day"),
        ("--chance 50", "such as 0.5 or 50%"),
        ("--threshold 100", "below 0"),
        ("--once --serve", "cannot --serve"),
        ("--host 127.0.0.1", "needs --serve"),
        ("--notify '\"open'", "No closing quotation"),
        ("--notify ''", "needs a command"),
        ("--address nowhere", "must start with http"),
    ],
)
def test_mistakes_are_named(words, capsys, flags, cause):
    with pytest.raises(SystemExit) as ending:
        sys.exit(main([*words, *shlex.split(flags)]))
    assert ending.value.code and cause in capsys.readouterr().err


@pytest.mark.slow
def test_it_loads_no_heavy_library(words):
    code = "import sys; from ringcast.cli import main; main(); print(*sys.modules)"
    command = [sys.executable, "-c", code, *words, "--once"]
    loaded = set(subprocess.run(command, capture_output=True, text=True).stdout.split())
    assert "jinja2" in loaded
    assert not {"torch", "xgboost", "sunpy", "scipy", "matplotlib", "snakemake"} & loaded
