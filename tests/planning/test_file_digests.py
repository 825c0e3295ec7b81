import os
import shutil
from types import SimpleNamespace

import pytest
import yaml

from project import ROOT
from ringcast.planning import file_digests
from ringcast.planning.file_digests import CACHE, FileDigests
from ringcast.planning.plan import load_plan


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "images").mkdir()
    for name in "ab":
        (tmp_path / "images" / name).write_text(name)
    return tmp_path / "images"


@pytest.fixture
def read(monkeypatch):
    """The names of the files that are read, none of which counts as just written."""
    names = []
    checksum = file_digests.checksum
    monkeypatch.setattr(file_digests, "CLOCK_TICK_SECONDS", 0)
    monkeypatch.setattr(file_digests, "checksum", lambda p: names.append(p.name) or checksum(p))
    return names


def digest(folder):
    return FileDigests().of_folder(folder)


def rewrite_unseen(path, text):
    """Rewrite a file, keeping its size, inode and time stamp."""
    before = path.stat()
    while path.stat().st_ctime_ns == before.st_ctime_ns:
        path.write_text(text)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def test_only_a_file_that_was_written_is_read_again(folder, read):
    before = digest(folder)
    assert digest(folder) == before and read == ["a", "b"]
    rewrite_unseen(folder / "b", "c")
    assert digest(folder) != before and read == ["a", "b", "b"]


def test_a_file_that_was_just_written_is_not_cached(folder):
    digest(folder)
    assert "inode" not in CACHE.read_text()


def test_time_stamps_and_the_folders_place_do_not_count_but_names_do(folder, read):
    before = digest(folder)
    os.utime(folder / "a", (0, 0))
    assert digest(folder) == digest(shutil.copytree(folder, folder.with_name("copy"))) == before
    (folder / "b").rename(folder / "c")
    assert digest(folder) != before


@pytest.mark.parametrize("text", ["", "[]", '{"format_version": 1}'])
def test_a_damaged_cache_is_made_again(folder, text):
    before = digest(folder)
    CACHE.write_text(text)
    assert digest(folder) == before


def test_the_format_file_beside_a_listing_counts_as_part_of_it(folder):
    study = {
        "series": "omni_1h",
        "files": "images/a",
        "detect": {"days": ["2001-01-01", "2001-02-01"]},
        "leads_minutes": [60],
        "split": {"kind": "leave_one_out"},
        "models": ["persistence"],
    }
    config = yaml.safe_load((ROOT / "config/config.yaml").read_text())
    plan = load_plan(config | {"studies": {"own": study}}, ROOT, checkpoints=None)
    seen = set()
    for text in ("1 Year", "1 Hour"):
        (folder / "a.fmt").write_text(text)
        seen.add(plan.data_params.read_own_files(SimpleNamespace(study="own")))
    assert len(seen) == 2
