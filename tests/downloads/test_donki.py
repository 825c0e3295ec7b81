"""DONKI as an archive: the service's queries, a mirror's files, and a refresh."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from ringcast.downloads.transport import Outage
from ringcast.errors import RingcastError
from ringcast.stages import download, refresh
from ringcast.storage.files import read_json

DAYS = ["2012-01-01", "2012-02-29"]
JANUARY = "/get/CME?startDate=2012-01-01&endDate=2012-01-31&catalog=M2M_CATALOG"
FEBRUARY = "/get/CME?startDate=2012-02-01&endDate=2012-02-29&catalog=M2M_CATALOG"


def cmes(*days):
    return json.dumps([{"startTime": f"2012-{day}T10:00Z", "cmeAnalyses": None} for day in days])


class Service(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_GET(self):
        if self.path not in self.server.answers:
            return self.send_error(self.server.otherwise)
        self.send_response(200)
        self.end_headers()
        self.wfile.write(self.server.answers[self.path].encode())


@pytest.fixture
def service():
    with ThreadingHTTPServer(("127.0.0.1", 0), Service) as server:
        server.answers = {JANUARY: cmes("01-05", "01-20"), FEBRUARY: ""}
        server.otherwise = 400
        server.address = f"http://127.0.0.1:{server.server_port}/get/"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.shutdown()


def network(address, folder):
    patience = {"retries": 0, "backoff": 0, "timeout": 5}
    return patience | {"addresses": {"donki": address}, "cache": folder / "downloads"}


def downloaded(address, folder):
    manifest = folder / f"manifests/series/{'_'.join(DAYS)}.json"
    download.run(["donki_cmes"], DAYS, output=manifest, **network(address, folder))
    return [file["name"] for file in read_json(manifest)["products"]["donki_cmes"]["files"]]


@pytest.mark.parametrize("ending", ["", "CME"])
def test_the_service_is_asked_by_month_and_an_empty_answer_is_no_gap(service, tmp_path, ending):
    assert downloaded(service.address + ending, tmp_path) == ["2012-01.json", "2012-02.json"]


def test_a_mirror_on_the_web_is_asked_for_its_files(serve, tmp_path):
    (tmp_path / "mirror/CME").mkdir(parents=True)
    for month in ("01", "02"):
        (tmp_path / f"mirror/CME/2012-{month}.json").write_text(cmes(f"{month}-05"))
    assert len(downloaded(serve(tmp_path / "mirror").address, tmp_path)) == 2


@pytest.mark.parametrize(
    "answers", [{}, {JANUARY: "<html>Back soon</html>"}, {JANUARY: '{"a": 1}'}]
)
def test_a_failing_service_is_never_a_quiet_month(service, tmp_path, answers):
    service.answers = answers
    service.otherwise = 404
    with pytest.raises(Outage, match="startDate=2012-01-01"):
        downloaded(service.address, tmp_path)


def test_a_refresh_takes_new_cmes_and_keeps_a_month_that_came_back_empty(service, tmp_path):
    downloaded(service.address, tmp_path)
    service.answers = {JANUARY: "[]", FEBRUARY: cmes("02-07")}
    with pytest.raises(RingcastError, match="1 of the files"):
        refresh.run(99999, manifests=tmp_path / "manifests", **network(service.address, tmp_path))
    held = tmp_path / "downloads/donki_cmes"
    assert (held / "2012-01.json").read_text() == cmes("01-05", "01-20")
    assert (held / "2012-02.json").read_text() == cmes("02-07")
