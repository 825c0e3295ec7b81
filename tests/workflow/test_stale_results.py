"""A run never passes off a leak, an edit or a leftover as its result."""

import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

import ringcast
from project import ROOT, STORMS, says
from ringcast.planning.as_planned import PLANNED_AT, note_start_of_planning
from ringcast.planning.plan import load_plan

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("stale_results")]

COMMAND = str(Path(sys.executable).with_name("ringcast"))
# While it trains, it does what during_fit.txt says, as a user might at that moment.
MODEL = """
from pathlib import Path

from ringcast.models.base import Model
from ringcast.settings import ModelSettings

class Settings(ModelSettings):
    version: int = 0

class Mine(Model):
    def fit(self, data):
        if Path("during_fit.txt").exists():
            exec(Path("during_fit.txt").read_text())

    def predict(self, series, times):
        dst = series["dst"].ffill()
        return {"forecast": dst.reindex(times).to_numpy()[:, None]}
"""
OMNI = "spdf/omni/low_res_omni/omni2_2001.dat"


class Folder:
    def __init__(self, path):
        self.path = path
        self.results = path / "results/mine"

    def configure(self, version=0, **keys):
        study = {"series": "omni_1h", "catalogue": "storms.tsv", "leads_minutes": [60]}
        study |= {"split": {"kind": "fixed"}, "models": ["persistence", "own"]} | keys
        config = {"studies": {"mine": study}, "mirror": str(self.path / "mirror")}
        config["models"] = {"own": {"method": "own", "version": version}}
        (self.path / "config/studies/mine.yaml").write_text(yaml.safe_dump(config))

    def run(self, *flags, fails=False):
        words = [COMMAND, "run", "--snakemake-output", "results/mine/scores.csv", *flags]
        done = subprocess.run(words, cwd=self.path, capture_output=True, text=True)
        assert (done.returncode != 0) == fails, done.stderr[-2500:]
        return done.stdout + done.stderr

    def rmse(self, model="own"):
        scores = pd.read_csv(self.results / "scores.csv").query("scope == 'pooled'")
        return scores.set_index(["model", "metric"])["value"][model, "rmse"]


@pytest.fixture(scope="module")
def built(tmp_path_factory, archive):
    folder = Folder(tmp_path_factory.mktemp("stale") / "project")
    for name in ("models", "config/studies", Path("mirror", OMNI).parent):
        (folder.path / name).mkdir(parents=True)
    shutil.copy(archive / OMNI, folder.path / "mirror" / OMNI)
    (folder.path / "models/own.py").write_text(MODEL)
    (folder.path / "storms.tsv").write_text(STORMS)
    folder.configure()
    folder.run()
    shutil.copytree(folder.path, folder.path.with_name("as_built"))
    return folder


@pytest.fixture
def folder(built):
    shutil.rmtree(built.path)
    shutil.copytree(built.path.with_name("as_built"), built.path)
    return built


def test_a_leaking_model_gets_no_scores(folder):
    leaking = MODEL.replace(".ffill()", ".ffill().rolling(5, center=True, min_periods=1).mean()")
    (folder.path / "models/own.py").write_text(leaking)
    honest = folder.rmse()
    printed = folder.run(fails=True)
    assert says(printed, "'own'", "looks ahead", " 2001-02-")
    assert folder.rmse() == honest and not (folder.results / "forecasts/own.parquet").exists()


def test_an_edit_during_the_run_is_not_kept_once_it_is_undone(folder):
    honest = folder.rmse()
    edited = MODEL.replace(".ffill()", ".ffill() + 50")
    (folder.path / "during_fit.txt").write_text(f"Path('models/own.py').write_text({edited!r})")
    folder.configure(version=1)
    assert says(folder.run(fails=True), "own.py", "was changed")
    (folder.path / "models/own.py").write_text(MODEL)
    assert "train_model" not in folder.run()  # which had imported the file before the edit
    assert folder.rmse() == honest


def test_an_entry_that_changes_during_the_run_is_not_scored(folder):
    entry = ringcast.load_forecasts(folder.results, "own")
    entry.to_csv(folder.path / "entry.csv")
    (folder.path / "during_fit.txt").write_text("Path('entry.csv').open('a').write('\\n')")
    folder.configure(version=1, models=["own"], entries={"theirs": "entry.csv"})
    assert "entry.csv was changed" in folder.run(fails=True)


def test_only_current_forecasts_load(folder):
    (folder.path / "during_fit.txt").write_text("raise MemoryError")
    folder.configure(version=1)
    folder.run(fails=True)
    for model in ("own", None):
        with pytest.raises(ringcast.RingcastError, match="'own'.*out of date"):
            ringcast.load_forecasts(folder.results, model)
    assert len(ringcast.load_forecasts(folder.results, "persistence"))

    (folder.path / "during_fit.txt").unlink()
    folder.configure(version=1, models=["own"])
    left = [folder.results / "models/own/.partial-0123abcd-fixed", folder.path / "data/.partial-my"]
    for path in left:
        path.mkdir(parents=True)
    folder.run()
    assert set(ringcast.load_forecasts(folder.results)["model"]) == {"own"}
    with pytest.raises(ringcast.RingcastError, match="'persistence'.*no longer"):
        ringcast.load_forecasts(folder.results, "persistence")
    assert [path.exists() for path in left] == [False, True]
    assert not list(folder.results.rglob("*.outdated"))


def test_touching_keeps_the_forecasts(folder):
    folder.configure(version=1)
    folder.run("--touch")
    assert len(ringcast.load_forecasts(folder.results, "own"))


def test_a_mirror_that_is_edited_in_place_is_followed_but_may_be_unplugged(folder):
    before = folder.rmse()
    file = folder.path / "mirror" / OMNI
    lines = [line.split() for line in file.read_text().splitlines()]
    for words in lines:
        words[40] = str(2 * int(words[40]))
    file.write_text("\n".join(map(" ".join, lines)) + "\n")
    folder.run()
    assert folder.rmse() == pytest.approx(2 * before, rel=1e-4)
    shutil.rmtree(folder.path / "mirror/spdf/omni")
    assert "Nothing to be done" in folder.run()


def test_a_threshold_that_makes_every_row_a_storm_is_refused(folder):
    folder.configure(threshold=100)
    assert says(folder.run(fails=True), "studies.mine.threshold:", " 100 nT", "-10 nT")


def test_a_clusters_node_refuses_a_config_that_changed_after_the_submission(folder, monkeypatch):
    monkeypatch.chdir(folder.path)
    monkeypatch.setenv(PLANNED_AT, "0")  # so that it is taken back afterwards
    note_start_of_planning()
    assert "mine" in load_plan({}, str(ROOT), None, submitted=[]).studies
    folder.configure(version=1)
    with pytest.raises(SystemExit, match="mine.yaml.*changed"):
        load_plan({}, str(ROOT), None, submitted=[])
