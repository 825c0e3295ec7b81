"""After any edits, a rerun gives what a run from nothing gives, and spares the untouched studies.

RINGCAST_EDIT_SEED tries another order of edits.
"""

import os
import random
import shutil

import pandas as pd
import pytest

from project import Project, jobs

# Groups start first, so it does not end alone.
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("reruns")]

SEED = int(os.environ.get("RINGCAST_EDIT_SEED", "1"))
STUDIES = {"tiny", "own"}
TARGETS = [f"results/{study}/scores.csv" for study in sorted(STUDIES)]
LONG_AGO = (1e9, 1e9)
MODEL = """
import numpy as np

from ringcast.models.base import Model
from ringcast.settings import ModelSettings

from .scale import FACTOR

class Settings(ModelSettings):
    offset: float = 0

class Scaled(Model):
    def predict(self, series, times):
        now = series.loc[times, ["dst"]].to_numpy()
        return {"forecast": np.nan_to_num(now) * FACTOR + self.settings.offset}
"""


def unpack(path, text):
    """Replace a file as unzip does: by a new one, older than all results."""
    path.unlink(missing_ok=True)
    path.write_text(text)
    os.utime(path, LONG_AGO)


class Edits:
    """Each edit gives the studies that it touches. `tiny` reads the archive, and `own` a file."""

    def __init__(self, project, hourly):
        self.project = project
        self.folder = project.folder
        self.random = random.Random(SEED)
        self.hourly = hourly.loc[:"2001-03-05"]
        self.own = {
            "series": "omni_1h",
            "files": "mine.csv",
            "detect": {"days": ["2001-01-16", "2001-02-28"]},
            "leads_minutes": [60],
            "split": {"kind": "leave_one_out"},
            "models": ["persistence"],
            "entries": {"entered": "entry.csv"},
        }
        project.config["studies"]["own"] = self.own
        project.config["models"]["mine"] = {"method": "mine"}
        project.study["models"] = ["persistence", "mine"]
        (self.folder / "models").mkdir()
        (self.folder / "models/mine.py").write_text(MODEL)
        self.replace_data()
        self.replace_entry()
        self.edit_helper()

    def replace_data(self):
        scaled = self.hourly.assign(dst=self.hourly["dst"] * self.random.uniform(1, 1.2))
        unpack(self.folder / "mine.csv", scaled.round(1).to_csv())
        return {"own"}

    def replace_entry(self):
        forecast = -self.random.randrange(10, 99)  # always of the same length
        entry = pd.DataFrame({"time": self.hourly.index, "lead_minutes": 60, "forecast": forecast})
        unpack(self.folder / "entry.csv", entry.to_csv(index=False))
        return {"own"}

    def replace_catalogue(self):
        path = self.folder / "storms.tsv"
        unpack(path, path.read_text().replace("02-26", f"02-2{self.random.randrange(1, 6)}"))
        return {"tiny"}

    def change_detection(self):
        self.own["detect"]["days"][1] = "2001-02-15"
        return {"own"}

    def change_setting(self):
        self.project.config["models"]["mine"]["offset"] = self.random.random()
        return {"tiny"}

    def reorder_models(self):
        self.project.study["models"].reverse()
        return {"tiny"}

    def edit_helper(self):
        code = f"FACTOR = {self.random.uniform(0.5, 1)}"
        (self.folder / "models/scale.py").write_text(code)
        return {"tiny"}

    def edit_quality_control(self):
        self.project.change_code("feed/quality_control/solar_wind.py")
        return set()

    def add_comments(self):
        for path in self.folder.glob("workflow/**/*.py"):
            self.project.append(path, "# a comment")
        return set()

    def move_time_stamps(self):
        for path in [*self.folder.glob("*.?sv"), *self.folder.glob("workflow/**/*.py")]:
            os.utime(path, self.random.choice([None, LONG_AGO]))
        return set()

    def in_random_pairs(self):
        """Every edit once. A pair never touches a study twice, or one could hide the other."""
        of_tiny = [
            self.replace_catalogue,
            self.change_setting,
            self.reorder_models,
            self.edit_helper,
        ]
        of_own = [self.replace_data, self.replace_entry, self.change_detection]
        idle = [self.edit_quality_control, self.add_comments, self.move_time_stamps]
        for edits in (of_tiny, of_own, idle):
            self.random.shuffle(edits)
        rounds = [[of_tiny.pop(), of_own.pop()], [of_tiny.pop(), of_own.pop()]]
        rounds += [[edit, other] for edit, other in zip(of_tiny + of_own, idle, strict=True)]
        self.random.shuffle(rounds)
        return rounds


def results(folder, study):
    tables = ["scores.csv", "differences.csv", "storms.parquet", "folds.json", "forecasts/*"]
    paths = [path for table in tables for path in folder.glob(f"results/{study}/{table}")]
    return {path.relative_to(folder): path.read_bytes() for path in paths}


def from_nothing(project, studies, folder):
    fresh = Project(folder, project.config["mirror"])
    made = shutil.ignore_patterns(".snakemake", "data", "results", "logs")
    shutil.copytree(project.folder, folder, ignore=made, dirs_exist_ok=True)
    fresh.config = project.config
    fresh.run(*(f"results/{study}/scores.csv" for study in studies))
    return {study: results(folder, study) for study in studies}


def test_reruns_are_exact_after_random_edits(archive, hourly, tmp_path):
    project = Project(tmp_path / "project", archive)
    edits = Edits(project, hourly)
    project.run(*TARGETS)
    expected = {study: results(project.folder, study) for study in STUDIES}
    for number, pair in enumerate(edits.in_random_pairs()):
        names = [edit.__name__ for edit in pair]
        touched = set().union(*(edit() for edit in pair))
        rerun = jobs(project.run(*TARGETS))
        assert {job.split("/")[1] for job in rerun} == touched, names

        fresh = from_nothing(project, touched, tmp_path / f"fresh_{number}")
        assert all(fresh[study] != expected[study] for study in touched), names
        expected |= fresh
        assert {study: results(project.folder, study) for study in STUDIES} == expected, names
