"""Which studies a failed run reports, judged against the outputs that Snakemake itself lists."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from project import ROOT, STORMS
from ringcast.planning.config.load import read_config
from ringcast.planning.failure import unfinished_studies
from ringcast.planning.plan import FIRST_PAGE, Plan

pytestmark = pytest.mark.xdist_group("failure")
BUILT = 1_000_000_000  # a time stamp for every file


@pytest.fixture(scope="module")
def config(tmp_path_factory):
    """One default study with images, a model with a part, an analysis and a companion."""
    mirror = tmp_path_factory.mktemp("mirror")
    (mirror / "soho").mkdir()
    (mirror / "storms.tsv").write_text(STORMS)
    study = {
        "series": "omni_cme_2h",
        "catalogue": str(mirror / "storms.tsv"),
        "leads_minutes": [1440],
        "split": {"kind": "leave_one_out"},
        "images": {"size": 256},
        "models": ["cnn_ls"],
        "analyses": {"ensemble_weights": ["cnn_svr"]},
    }
    studies = {"main": study | {"companions": ["beside"]}, "beside": study | {"optional": True}}
    skip = list(read_config(ROOT, {}).studies)
    return {"mirror": str(mirror), "studies": studies, "skip": skip}


@pytest.fixture(scope="module")
def outputs(config, tmp_path_factory):
    """The outputs of every job before the page of `main`."""
    folder = tmp_path_factory.mktemp("summary")
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    command = [sys.executable, "-m", "snakemake", "--summary", "--snakefile", ROOT / "Snakefile"]
    command += ["--configfile", "config.yaml"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    listed = [line.split("\t")[0] for line in done.stdout.splitlines()]
    wanted = [name for name in listed if name.startswith(("data/", "results/"))]
    # A job's CSV of rejected frames comes and goes with its main output.
    return [
        Path(name)
        for name in wanted
        if not name.startswith("results/report")
        and (name.endswith("scores.csv") or not name.endswith(".csv"))
    ]


def write(path, time=BUILT):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    os.utime(path, (time, time))


@pytest.fixture
def plan(config, outputs, tmp_path, monkeypatch):
    """The plan, in a folder where `main` is finished, and `beside` has scores but no page."""
    monkeypatch.chdir(tmp_path)
    for path in [*outputs, Path("results/report/main/index.html")]:
        write(path)
    return Plan(read_config(ROOT, config), ROOT, checkpoints=None)


def test_any_missing_or_newer_output_makes_a_study_unfinished(plan, outputs):
    assert Path("results/beside/models/cnn/storm_3") in outputs
    for path in outputs:
        path.unlink()
        assert unfinished_studies(plan, []) == ["main"], path
        write(path, BUILT + 1)
        assert unfinished_studies(plan, []) == ["main"], path
        write(path)
    assert unfinished_studies(plan, []) == []


@pytest.mark.parametrize(
    "targets, reported",
    [
        (["all"], ["main"]),
        ([FIRST_PAGE], ["main"]),
        (["beside"], ["beside"]),
        (["all", "beside"], ["beside", "main"]),
        (["results/beside/scores.csv"], ["beside"]),
        (["refresh"], []),
    ],
)
def test_only_studies_that_were_asked_for_are_reported(plan, targets, reported):
    Path("results/report/main/index.html").unlink()
    assert unfinished_studies(plan, targets) == reported
