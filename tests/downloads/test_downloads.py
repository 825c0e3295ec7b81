import hashlib
import shutil

import pytest

from ringcast.downloads.download import download
from ringcast.downloads.transport import Archive, Outage
from ringcast.formats.cdf import read_field
from ringcast.formats.omni2 import read_year

OMNI = "omni/low_res_omni/omni2_2001.dat"
FAULTS = [429, 503, "stall", "cut", "short", "html"]


def spdf(address, retries=1):
    return Archive("spdf", address, retries, backoff=0, timeout=1)


@pytest.fixture
def server(serve, archive):
    return serve(archive / "spdf")


@pytest.fixture(params=["cdf", "text"])
def product(request, archive):
    if request.param == "text":
        return OMNI, read_year
    return min(archive.glob("spdf/ace/mag/**/*.cdf")).relative_to(
        archive / "spdf"
    ).as_posix(), read_field


def test_a_download_is_recorded_and_not_repeated(server, archive, tmp_path):
    content = (archive / "spdf" / OMNI).read_bytes()
    records = [download(spdf(server.address), OMNI, tmp_path, read_year) for _ in range(2)]
    expected = {
        "name": "omni2_2001.dat",
        "address": server.address + OMNI,
        "size": len(content),
        "sha256": hashlib.sha256(content).hexdigest(),
    }
    assert records == [expected] * 2 and len(server.requests) == 1


@pytest.mark.parametrize("by_http", [True, False])
def test_the_highest_version_is_chosen(serve, archive, tmp_path, by_http):
    source = min(archive.glob("spdf/ace/mag/**/*.cdf"))
    (tmp_path / "ace").mkdir()
    for version in ("09", "10", "02"):
        shutil.copy(source, tmp_path / "ace" / source.name.replace("v04", f"v{version}"))
    address = serve(tmp_path).address if by_http else tmp_path.as_uri()
    record = download(
        spdf(address), "ace/" + source.name.replace("v04", "v*"), tmp_path / "cache", read_field
    )
    assert record["name"].endswith("_v10.cdf")


@pytest.mark.parametrize("fault", FAULTS)
def test_a_transient_fault_is_retried(server, archive, tmp_path, product, fault):
    path, reader = product
    server.faults[path] = [fault]
    record = download(spdf(server.address), path, tmp_path, reader)
    assert (tmp_path / record["name"]).read_bytes() == (archive / "spdf" / path).read_bytes()


@pytest.mark.parametrize("fault", FAULTS)
def test_a_lasting_fault_is_an_outage_and_keeps_nothing(server, tmp_path, product, fault):
    path, reader = product
    server.faults[path] = [fault] * 9
    with pytest.raises(Outage, match=r"(?s)archive 'spdf'.*mirror.*demo"):
        download(spdf(server.address, retries=0), path, tmp_path, reader)
    assert list(tmp_path.iterdir()) == []


def test_what_the_archive_lacks_is_a_gap(server, tmp_path):
    assert download(spdf(server.address), OMNI.replace("2001", "1990"), tmp_path, read_year) is None
    assert download(spdf(server.address), "ace/1990/ac_v*.cdf", tmp_path, read_field) is None


def test_a_wrong_address_or_a_broken_listing_is_no_gap(server, tmp_path):
    with pytest.raises(Outage):
        download(spdf(server.address + "elsewhere/"), OMNI, tmp_path, read_year)
    server.faults["mfi_h0"] = ["html"] * 2
    with pytest.raises(Outage, match="listing"):
        download(
            spdf(server.address),
            "ace/mag/level_2_cdaweb/mfi_h0/2001/ac_v*.cdf",
            tmp_path,
            read_field,
        )
