"""Files that answer 404: a gap in the data, or a folder that has moved?"""

import os
import shutil
from datetime import date, timedelta

import pytest

from ringcast.downloads.transport import Outage
from ringcast.stages import download
from ringcast.storage.files import read_json

YEAR = ["2001-01-01", "2001-12-31"]
FIELD = "spdf/ace/mag/level_2_cdaweb/mfi_h0"


@pytest.fixture
def tree(archive, tmp_path):
    return shutil.copytree(archive, tmp_path / "tree", copy_function=os.link)


@pytest.fixture(params=["archive", "mirror"])
def fetch(request, tree, serve, tmp_path, monkeypatch):
    """The manifest of a product's days, from a server that is an archive or a mirror."""
    address = serve(tree).address
    monkeypatch.setenv("RINGCAST_MIRROR", address if request.param == "mirror" else "")

    def fetch(product, days):
        addresses = {name: f"{address}{name}/" for name in ("spdf", "cdaw")}
        download.run([product], days, addresses, 0, 0, 5, tmp_path / "cache", fetch.manifest)
        return read_json(fetch.manifest)["products"][product]

    fetch.manifest = tmp_path / "manifest.json"
    fetch.is_mirror = request.param == "mirror"
    return fetch


def days_with_field(tree):
    first = date.fromisoformat(min(tree.glob(f"{FIELD}/*/*.cdf")).name.split("_")[3])
    return [str(first), str(first + timedelta(days=2))]


@pytest.mark.parametrize("leaves", ["nothing", "an empty folder", "a notice"])
@pytest.mark.parametrize(
    ("product", "folder"),
    [
        ("omni_hourly", "spdf/omni/low_res_omni"),
        ("cme_catalogue", "cdaw/CME_list/UNIVERSAL_ver2/text_ver"),
        ("ace_field", FIELD),
        ("ace_field", f"{FIELD}/2001"),
    ],
)
def test_a_renamed_folder_is_an_error_and_is_asked_for_again(fetch, tree, product, folder, leaves):
    days = days_with_field(tree) if product == "ace_field" else YEAR
    folder = tree / folder
    moved = folder.rename(folder.with_name("moved"))
    if leaves != "nothing":
        folder.mkdir()
    if leaves == "a notice":
        (folder / "README.txt").write_text("We have moved.")
    with pytest.raises(Outage, match=r"(?s)at http://127.0.0.1:\d+/.*`archives`"):
        fetch(product, days)
    assert not fetch.manifest.exists()

    shutil.rmtree(folder, ignore_errors=True)
    moved.rename(folder)
    assert fetch(product, days)["gaps"] == []


def test_only_a_mirror_may_lack_a_year(fetch):
    days = ["1995-01-01", "1995-12-31"]
    if fetch.is_mirror:
        assert fetch("omni_hourly", days)["gaps"] == ["omni/low_res_omni/omni2_1995.dat"]
    else:
        with pytest.raises(Outage, match="omni2_1995.dat"):
            fetch("omni_hourly", days)


def test_a_renamed_year_is_noticed_in_a_span_that_has_other_files(fetch):
    with pytest.raises(Outage, match="nothing from 2000-11-01"):
        fetch("omni_5min", ["2000-11-01", "2001-01-31"])


def test_a_few_absent_days_are_gaps(fetch, tree):
    days = days_with_field(tree)
    for path in sorted(tree.glob(f"{FIELD}/2001/*.cdf"))[:3]:
        path.unlink()
    assert len(fetch("ace_field", days)["gaps"]) == 3


@pytest.mark.parametrize(
    ("product", "days"),
    [
        ("ace_plasma", ["1997-10-01", "1997-12-31"]),
        ("ace_plasma", ["2024-08-01", "2024-12-31"]),
        ("omni_hourly", [str(date.today() - timedelta(days=40)), str(date.today())]),
    ],
)
def test_what_a_product_never_had_or_has_not_yet_is_a_gap(fetch, product, days):
    assert fetch(product, days)["files"] == []
