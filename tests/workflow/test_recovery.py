"""Faults in a real run: a clear end, nothing partial, and the same command then finishes."""

import os
import resource
import signal
import time

import pandas as pd
import pytest

from project import Project, jobs, says

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("recovery")]
FORECASTS = "results/tiny/forecasts/trees.parquet"
PAUSE_AFTER_FITTING = """
from pathlib import Path

def fit_and_pause(self, data, fit=BoostedTrees.fit):
    fit(self, data)
    while Path("pause").exists():
        Path("training").touch()

BoostedTrees.fit = fit_and_pause
"""


@pytest.fixture(scope="module")
def expected(tmp_path_factory, archive):
    project = Project(tmp_path_factory.mktemp("undisturbed"), archive)
    project.run(FORECASTS)
    return project.forecasts()


@pytest.fixture
def project(tmp_path, archive):
    return Project(tmp_path, archive)


def kill(process):
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def limit_file_size():
    most_bytes = 400_000  # less than a year of OMNI
    resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))


def test_every_network_fault_is_retried(project, archive, serve, expected):
    server = serve(archive)
    server.faults["omni2_2001"] = [429, 503, "stall", "cut", "short", "html"]
    project.config |= {
        "mirror": server.address,
        "network": {"retries": 4, "backoff_seconds": 0, "timeout_seconds": 2},
    }
    project.run(FORECASTS)
    assert server.faults["omni2_2001"] == []
    pd.testing.assert_frame_equal(project.forecasts(), expected)


def test_an_outage_stops_one_study_and_is_not_a_gap(project, archive, serve):
    server = serve(archive)
    server.faults["omni2_2002"] = [503] * 2
    project.study["models"] = ["persistence"]
    split = {
        "kind": "dates",
        "train": [["2002-02-01", "2002-03-01"]],
        "test": [["2002-04-01", "2002-05-01"]],
    }
    project.config["studies"]["later"] = project.study | {"catalogue": None, "split": split}
    project.config["mirror"] = server.address
    printed = project.run(fails=True)
    assert says(printed, "archive 'spdf'", "omni2_2002", "503") and "Traceback" not in printed
    assert project.listed_as("Missing") == ["later"]
    assert "tiny/index.html" in project.first_page()
    assert not [job for job in jobs(project.run()) if "tiny" in job or "2001" in job]
    assert "Missing" not in project.first_page()


def test_killed_while_downloading(project, archive, serve, expected):
    server = serve(archive)
    server.faults["omni2_2001"] = ["stall"]
    project.config["mirror"] = server.address
    process = project.start(FORECASTS)
    assert server.stalled.wait(120)
    assert "Another run" in project.run(FORECASTS, fails=True)
    kill(process)
    assert not list(project.folder.glob("data/**/*.dat"))
    project.run(FORECASTS)
    pd.testing.assert_frame_equal(project.forecasts(), expected)


def test_killed_while_training(project, expected):
    project.append("workflow/ringcast/methods/trees/gbm.py", PAUSE_AFTER_FITTING)
    (project.folder / "pause").touch()
    process = project.start(FORECASTS)
    while not (project.folder / "training").exists():
        assert process.poll() is None
        time.sleep(0.05)
    kill(process)
    (project.folder / "pause").unlink()
    assert jobs(project.run(FORECASTS)) == {
        "train_model/tiny/trees/fixed",
        "predict_folds/tiny/trees",
    }
    pd.testing.assert_frame_equal(project.forecasts(), expected)


def test_a_damaged_download_is_named_and_fetched_again(project, expected):
    project.run("data/manifests/omni_1h/2001-01-01_2001-12-31.json")
    path = project.folder / "data/downloads/omni_hourly/omni2_2001.dat"
    path.write_bytes(path.read_bytes().replace(b"1", b"2"))
    assert says(project.run(FORECASTS, fails=True), "omni2_2001.dat", "has changed")
    project.run(FORECASTS)
    pd.testing.assert_frame_equal(project.forecasts(), expected)


def test_a_full_disk(project, expected):
    """A limit on file size makes writes fail partway, as a full disk does, and needs no root."""
    printed = project.run(FORECASTS, fails=True, preexec_fn=limit_file_size)
    assert says(printed, "omni2_2001.dat:", "disk", "full") and "Traceback" not in printed
    assert not [path for path in (project.folder / "data").rglob("*") if path.is_file()]
    project.run(FORECASTS)
    pd.testing.assert_frame_equal(project.forecasts(), expected)
