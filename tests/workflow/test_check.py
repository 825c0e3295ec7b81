"""`ringcast new`, and `ringcast check` on models that each break one rule."""

import json
import re
import shutil
from pathlib import Path

import pytest

import ringcast
from project import ROOT, says
from ringcast.cli import main
from ringcast.errors import RingcastError
from ringcast.models.base import Task
from ringcast.training.store import create_model, load_model, save_model

MODEL = """
import pickle
import numpy as np
from ringcast.models.base import PerLeadModel
from ringcast.settings import ModelSettings
from .scale import FACTOR

class Settings(ModelSettings):
    def history_hours(self):
        return 2

class Mine(PerLeadModel):
    fitted = [0.0]
    unsaved = 0.0

    def fit(self, data):
        self.fitted = [np.random.default_rng(self.task.seed).random()]

    def predict(self, series, times):
        now = series["dst"].reindex(times).fillna(0).to_numpy()
        forecast = FACTOR * now + self.fitted[0] + self.unsaved
        return {"forecast": np.tile(forecast[:, None], len(self.task.leads))}
"""
SAVE_BY_PICKLE = """
    def save(self, folder):
        super().save(folder)
        (folder / "state.bin").write_bytes(pickle.dumps(self.fitted))
"""
TASK = Task("dst", 60, [60], False, "hold", 360, seed=0)


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("models").mkdir()
    Path("models/scale.py").write_text("FACTOR = 0.5\n")
    return Path("models/mine.py").write_text


@pytest.mark.parametrize("typed", ["mine", "models/mine.py"])
def test_a_valid_model_passes(write, capsys, typed):
    write(MODEL)
    assert main(["check", typed]) == 0
    assert capsys.readouterr().out.count(" ok ") == 5


@pytest.mark.parametrize(
    "old, new, broken",
    [
        ('["dst"].reindex', '["dst"].shift(-1).reindex', "future"),
        ('["dst"].reindex', '["dst"].bfill().reindex', "future"),
        ('["dst"].reindex', '["dst"].shift(3).reindex', "history"),
        ("FACTOR * now", 'now - np.nan_to_num(series["dst"].mean())', "future, history"),
        ("self.fitted = [np", "self.unsaved = 1\n        self.fitted = [np", "reload"),
        ("\n    def predict", SAVE_BY_PICKLE + "\n    def predict", "reload"),
        ("(self.task.seed)", "()", "seed"),
        (".fillna(0)", "", "rows"),
    ],
)
def test_each_fault_fails_its_own_check(write, capsys, old, new, broken):
    assert old in MODEL
    write(MODEL.replace(old, new))
    assert main(["check", "mine"]) == 1
    assert re.fullmatch(rf"ringcast: mine [^:]*: {broken}\.\n", capsys.readouterr().err)


@pytest.mark.parametrize(
    "old, new, facts",
    [
        ("self.task.seed", "1 / 0", ["ZeroDivisionError", "models/mine.py", "line 17"]),
        ("from .scale", "from scale", ["`from .scale import"]),
        ("class Mine(PerLeadModel)", "class Mine", ["models/mine.py", "`Model`", " 0"]),
        ("def predict", "def forecast", ["Mine", "define", "predict"]),
    ],
)
def test_broken_code_gets_one_message(write, capsys, old, new, facts):
    write(MODEL.replace(old, new))
    assert main(["check", "mine"]) == 1
    assert says(capsys.readouterr().err, *facts)


def test_an_unknown_model_is_named_with_those_that_there_are(write, capsys):
    write(MODEL)
    assert main(["check", "mien"]) == 1
    assert says(capsys.readouterr().err, "mien", "models/mine.py")


@pytest.mark.slow
def test_new_writes_a_project_that_passes_and_overwrites_nothing(tmp_path, monkeypatch, capsys):
    assert main(["new", str(tmp_path / "mine")]) == 0
    monkeypatch.chdir(tmp_path / "mine")
    assert main(["check", "network"]) == main(["check", "ridge"]) == 0
    Path("models/network.py").write_text("my work")
    Path("README.md").unlink()
    assert main(["new", "."]) == 1
    assert says(capsys.readouterr().err, "exists", "already")
    assert Path("models/network.py").read_text() == "my work" and not Path("README.md").exists()


def test_a_module_of_the_wrong_shape_is_refused(tmp_path, monkeypatch, capsys):
    main(["new", str(tmp_path)])
    monkeypatch.chdir(tmp_path)
    file = Path("models/network.py")
    file.write_text(file.read_text().replace("nn.Linear(units, leads)", "nn.Linear(units, 1)"))
    assert main(["check", "network"]) == 1
    assert re.search(r"\[256, 2\].*\[256, 1\]", capsys.readouterr().err)


def test_the_manual_shows_the_files_that_new_writes():
    manual = (ROOT / "docs/extending.md").read_text()
    shown = dict(re.findall(r"```\w+\n# (\S+)\n(.*?)```", manual, re.DOTALL))
    for name in ("models/network.py", "config/studies/my_study.yaml"):
        assert shown[name] == (ROOT / "examples/project" / name).read_text()
    assert shown["models/network.py"].count("\n") < 40


class TestAStoredModel:
    @pytest.fixture
    def stored(self, write, tmp_path):
        write(MODEL)
        save_model(create_model("mine", {}, TASK), tmp_path / "stored")
        return tmp_path / "stored"

    def test_it_forecasts_with_the_code_of_the_working_folder(self, stored, hourly):
        table = ringcast.forecast(hourly[:100], model=stored)
        assert table["forecast"].tolist() == pytest.approx([hourly["dst"].iloc[99] / 2])

    def test_code_beside_it_or_in_it_is_not_run(self, stored, tmp_path, monkeypatch):
        shutil.copytree("models", stored / "models")
        for folder in (stored, stored / "models", tmp_path / "models"):
            (folder / "mine.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
        (tmp_path / "elsewhere").mkdir()
        monkeypatch.chdir(tmp_path / "elsewhere")
        with pytest.raises(RingcastError, match="not built.in.*'models/mine.py'") as refusal:
            load_model(stored)
        assert "Delete" not in str(refusal.value)
        monkeypatch.chdir(stored)
        with pytest.raises(RingcastError, match=r"mine\.py.*never run"):
            load_model(Path())
        assert not (tmp_path / "ran").exists()

    def test_its_method_is_a_name_and_no_path(self, stored):
        about = json.loads((stored / "model.json").read_text())
        (stored / "model.json").write_text(json.dumps(about | {"method": "../stored/mine"}))
        with pytest.raises(RingcastError, match="stored/mine.*not built.in"):
            load_model(stored)

    def test_changed_code_does_not_make_it_damaged(self, stored):
        about = json.loads((stored / "model.json").read_text())
        (stored / "model.json").write_text(json.dumps(about | {"settings": {"gone": 1}}))
        with pytest.raises(RingcastError, match="not load.*models/mine.py"):
            load_model(stored)
