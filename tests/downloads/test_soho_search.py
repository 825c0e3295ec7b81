"""Searching for frames through sunpy's own client, with a VSO on loopback."""

import re
import threading
from datetime import datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pandas as pd
import pytest
from sunpy.net.vso import vso

from ringcast.downloads import soho
from ringcast.downloads.transport import Outage
from ringcast.errors import RingcastError
from ringcast.series.images.frame_lists import frame_table
from ringcast.stages import refresh, search_frames
from ringcast.stages.__main__ import _parse
from ringcast.storage.files import read_json, write_json

DAY = datetime(2001, 3, 1)
LEVELS = {"eit": ["lz", "l1"], "lasco": ["level_05", "level_1"]}
ENVELOPE = (
    '<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body>'
    '<v:QueryResponse xmlns:v="http://virtualsolar.org/VSO/VSOi" xmlns=""><body><provideritem>'
    "<provider>SDAC</provider>{}</provideritem></body></v:QueryResponse></Body></Envelope>"
)
RECORD = (
    "<recorditem><time><start>{0:%Y%m%d%H%M%S}</start><end>{0:%Y%m%d%H%M%S}</end></time>"
    "<fileid>/{1}/{2}/{0:%m%d%H}</fileid></recorditem>"
)


class Handler(BaseHTTPRequestHandler):
    """It has a frame every 2 h, at two levels. Its faults spare the day that is known to work."""

    def log_message(self, *_):
        pass

    def do_GET(self):
        if self.path == "/query":
            return self.send_error(411)  # which sunpy takes as a sign of life
        wsdl = Path(__file__).with_name("vso.wsdl").read_text()
        self.answer(wsdl.replace("ADDRESS", f"{self.server.address}query"))

    def do_POST(self):
        question = self.rfile.read(int(self.headers["Content-Length"])).decode()
        asked = dict(re.findall(r"<(start|end|instrument)>([^<]+)", question))
        instrument = asked["instrument"].lower()
        start = pd.Timestamp(asked["start"])
        self.server.asked.append(instrument)
        fault = self.server.fault
        if start == soho.DAY_WITH_FRAMES and fault != "always empty":
            fault = None
        if self.server.passing_faults:
            fault = self.server.passing_faults.pop()
        if fault == "time-out":
            return self.server.stopping.wait(30)
        if fault == 502:
            return self.send_error(fault)
        if fault == "html":
            return self.answer("<html><body>Back soon</body></html>")
        if fault == "provider down":
            return self.answer(ENVELOPE.format("<error>VSO-D500 Cannot connect</error>"))
        times = [] if "empty" in str(fault) else pd.date_range(start, asked["end"], freq="2h")
        levels = LEVELS[instrument][1:] if fault == "only level 1" else LEVELS[instrument]
        records = [RECORD.format(t, instrument, level) for t in times for level in levels]
        if self.server.misspelt:
            records[0] = records[0].replace(*self.server.misspelt)
        self.answer(ENVELOPE.format(f"<record>{''.join(records)}</record>"))

    def answer(self, text):
        self.send_response(200)
        self.send_header("Content-Type", "text/xml")
        self.end_headers()
        self.wfile.write(text.encode())


@pytest.fixture
def server(monkeypatch):
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.address = f"http://127.0.0.1:{server.server_port}/"
    server.fault = None
    server.passing_faults = []
    server.misspelt = None
    server.asked = []
    server.stopping = threading.Event()
    threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    monkeypatch.setattr(vso, "DEFAULT_URL_PORT", [{"url": server.address, "port": "local"}])
    monkeypatch.setitem(soho.SEARCHES, "mdi", lambda *_: pytest.fail("JSOC must not be asked"))
    yield server
    server.stopping.set()
    server.shutdown()
    server.server_close()


def test_only_raw_frames_are_listed(server):
    found = soho.find_frames(DAY, DAY + timedelta(days=15), ["eit", "c2"])
    assert {each["path"].rpartition("/")[0] for each in found} == {"eit/lz", "lasco/level_05"}
    assert len({each["path"] for each in found}) == 2 * (15 * 12 + 1)
    assert found[1]["time"] == "2001-03-01T02:00:00.000"


@pytest.mark.parametrize("fault", ["time-out", 502, "html", "provider down", "always empty"])
def test_a_failed_search_is_never_taken_for_no_frames(server, monkeypatch, fault):
    monkeypatch.setattr(soho, "TIMEOUT_SECONDS", 1 if fault == "time-out" else 60)
    server.fault = fault
    with pytest.raises(Outage, match="failed from 2001-03-01"):
        soho.find_frames(DAY, DAY + timedelta(days=1), ["c2"])


def test_an_empty_answer_from_a_working_service_is_believed(server):
    server.fault = "empty"
    assert soho.find_frames(DAY, DAY + timedelta(days=1), ["c2"]) == []


@pytest.mark.parametrize("fault", [502, "html", "provider down"])
def test_a_transient_fault_of_a_search_is_retried(server, fault):
    server.passing_faults = [fault] * 2
    assert len(soho.find_frames(DAY, DAY + timedelta(days=1), ["c2"], retries=2)) == 13
    server.passing_faults = [fault] * 2
    with pytest.raises(Outage):
        soho.find_frames(DAY, DAY + timedelta(days=1), ["c2"], retries=1)


def test_the_job_takes_its_retries_from_the_config(server, monkeypatch, tmp_path):
    monkeypatch.setenv("RINGCAST_NETWORK", "--retries 1 --backoff 0 --timeout 5")
    monkeypatch.delitem(soho.SEARCHES, "mdi")
    server.passing_faults = [502]
    output = tmp_path / "frames.json"
    arguments = _parse(search_frames.run, ("--log", "log", "--output", str(output)))
    del arguments["log"]
    search_frames.run(["2001-03-01", "2001-03-01"], **arguments)
    assert {frame["instrument"] for frame in read_json(output)["frames"]} == {"eit", "c2"}


@pytest.mark.parametrize(
    "misspelt",
    [
        ("000000<", "000062<"),
        ("000000</start", "235960</start"),
        ("0301000000</end", "0341000000</end"),
        ("20010301000000", "soon"),
        ("<start>20010301000000</start>", ""),
    ],
)
def test_a_record_with_a_bad_time_is_skipped_and_counted(server, capsys, misspelt):
    server.misspelt = misspelt
    found = soho.find_frames(DAY, DAY + timedelta(days=1), ["c2"])
    assert len(found) == 12 and found[0]["time"] == "2001-03-01T02:00:00.000"
    assert "1 with a time" in capsys.readouterr().err


def test_a_stored_list_with_a_bad_time_still_opens():
    times = ["1998-12-31T23:59:62.000", "1999-01-01T00:10:00.000"]
    table = frame_table([{"instrument": "eit", "time": time, "path": "a"} for time in times])
    assert list(table["time"]) == [pd.Timestamp(times[1])]


def test_a_search_with_only_level_1_says_so(server, capsys):
    server.fault = "only level 1"
    assert soho.find_frames(DAY, DAY + timedelta(days=1), ["eit"]) == []
    said = capsys.readouterr().err
    assert "13 records" in said and "0 usable" in said and "13 of level 1" in said


def test_mdi_records_without_an_image_or_a_time_are_counted(monkeypatch, capsys):
    failures = [ConnectionError("502")]

    class Jsoc:
        def query(self, records, **_):
            if failures:
                raise failures.pop()
            times = [
                "2001.03.01_00:00:00_TAI",
                "2001.03.01_01:36:00_TAI",
                "2001.03.01_03:12:62_TAI",
            ]
            path = "/SUM1/a.fits" if "[2003.11.10" in records else "NoDataDirectory"
            paths = [path, path, "/SUM1/b.fits"]
            return pd.DataFrame({"T_OBS": times}), pd.DataFrame({"data": paths})

    monkeypatch.setattr(soho.drms, "Client", Jsoc)
    assert soho.find_frames(DAY, DAY + timedelta(days=1), ["mdi"], retries=1) == []
    said = capsys.readouterr().err
    assert "2 without an image" in said and "NoDataDirectory" in said and "1 with a time" in said


def test_refresh_searches_again_where_steps_are_missing(server, tmp_path):
    def run():
        server.asked.clear()
        refresh.run(365, {}, 0, 0, 5, tmp_path, tmp_path / "manifests", str(tmp_path / "lists"))
        return read_json(path)["frames"]

    path = tmp_path / "lists/2001-03-01_2001-03-02.json"
    eit = soho.find_frames(DAY, DAY + timedelta(days=2), ["eit"])
    mdi = [each | {"instrument": "mdi", "path": f"mdi/{each['time']}"} for each in eit]
    lost_a_day = eit + mdi + soho.find_frames(DAY, DAY + timedelta(days=1), ["c2"])
    write_json(path, {"frames": lost_a_day})

    server.fault = 502
    with pytest.raises(RingcastError, match="could not be refreshed"):
        run()
    server.fault = "empty"
    assert run() == lost_a_day
    server.fault = None
    mended = run()
    assert server.asked == ["lasco"]
    assert mended[: len(lost_a_day)] == lost_a_day
    assert mended[-1]["path"] == "lasco/level_05/030222"
    assert len({each["path"] for each in mended}) == len(mended)
    assert run() == mended and server.asked == []
