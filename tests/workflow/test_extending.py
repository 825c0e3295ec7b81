"""What users add: a model, a study, detected storms, their own files, forecasts and tuning."""

import re

import pandas as pd
import pytest
import yaml

from project import ROOT, Project, says
from ringcast.cli import main


@pytest.fixture
def project(tmp_path, archive):
    return Project(tmp_path, archive)


def scores(project, study="tiny"):
    """Each model's RMSE an hour ahead."""
    table = pd.read_csv(project.folder / f"results/{study}/scores.csv")
    rows = table.query("scope == 'pooled' and metric == 'rmse' and lead_minutes == 60")
    return rows.set_index("model")["value"]


def add_model(project, code):
    (project.folder / "models").mkdir(exist_ok=True)
    (project.folder / "models/mine.py").write_text(code)
    project.config["models"]["mine"] = {"method": "mine"}
    project.study["models"] = ["mine"]


@pytest.mark.slow
def test_the_manuals_example(project):
    manual = (ROOT / "docs/extending.md").read_text()
    blocks = dict(re.findall(r"```\w+\n# (\S+)\n(.*?)```", manual, re.DOTALL))
    (project.folder / "models").mkdir()
    (project.folder / "models/linear.py").write_text(blocks["models/linear.py"])
    project.config["models"]["linear"] = {"method": "linear", "hours": 4}
    project.study["models"] = ["persistence", "linear"]
    project.run("results/tiny/scores.csv")
    assert scores(project)["linear"] < scores(project)["persistence"]


SETTINGS_WITH_IMPORTS = """
import numpy as np
from ringcast.series.kinds import WIND
from ringcast.settings import ModelSettings

HOURS = float(np.sqrt(49))

class Settings(ModelSettings):
    hours: float = HOURS

    def columns(self):
        return list(WIND)
"""


def test_settings_may_use_anything_in_their_file(project):
    add_model(project, SETTINGS_WITH_IMPORTS)
    printed = project.run("--dry-run", "--printshellcmds", "results/tiny/models/mine/fixed")
    assert '"settings": {"hours": 7.0}' in printed


@pytest.mark.parametrize(
    "code, facts",
    [
        ("class Settings(:", ["import", "SyntaxError"]),
        ("import no_such_library", ["ModuleNotFoundError", "no_such_library"]),
        ("class Settings: ...", ["`Settings`", "`ModelSettings`"]),
    ],
)
def test_a_broken_model_gets_one_message(project, code, facts):
    add_model(project, code)
    printed = project.run(fails=True)
    assert says(printed, "models/mine.py", *facts) == 1
    assert "Traceback" not in printed


def test_a_file_with_the_name_of_a_built_in_method_is_refused(project):
    (project.folder / "models").mkdir()
    (project.folder / "models/gbm.py").touch()
    printed = project.run(fails=True)
    assert says(printed, "models/gbm.py", "built-in", "methods/trees/gbm.py")


@pytest.mark.slow
def test_own_files_and_own_forecasts(project, hourly):
    mine = project.folder / "mine.csv"
    hourly.rename(columns={"bz": "Bz (GSM)", "speed": "V"}).to_csv(mine, sep=";", decimal=",")
    off_by_two = hourly["dst"].shift(-1).to_numpy() + 2
    entry = pd.DataFrame({"time": hourly.index, "lead_minutes": 60, "forecast": off_by_two})
    entry[:100].to_csv(project.folder / "entry.csv", index=False)
    project.study |= {"files": "mine.csv", "entries": {"mine": "entry.csv"}}
    printed = project.run("results/tiny/scores.csv", fails=True)
    assert re.search(r"entry\.csv.*no forecast.* 192 .* 192 rows", printed)
    assert says(printed, "entry.csv", "2001-02-19 00:00:00", " 60 minutes")
    entry.to_csv(project.folder / "entry.csv", index=False)
    project.run("results/tiny/scores.csv", "results/tiny/models/trees/all")
    assert scores(project)["mine"] == pytest.approx(2, abs=1e-3)
    assert not (project.folder / "data/downloads").exists()

    output = project.folder / "out.parquet"
    model = project.folder / "results/tiny/models/trees/fixed"
    words = ["forecast", str(mine), "--model", str(model), "--history", "--output", str(output)]
    assert main(words) == 0
    both = project.forecasts().merge(pd.read_parquet(output), on=["time", "lead_minutes"])
    assert len(both) == 192
    assert both["forecast_x"].to_numpy() == pytest.approx(both["forecast_y"].to_numpy(), abs=1e-3)


@pytest.mark.slow
def test_tuning_writes_a_file_that_training_uses(project):
    project.config["tuning_trials"] = 3
    lines = ["storm,first_day,last_day,role"]
    for month in range(2, 9):
        role = "test" if month == 8 else "train"
        lines.append(f"{month},2001-{month:02}-05,2001-{month:02}-25,{role}")
    (project.folder / "storms.tsv").write_text("\n".join(lines) + "\n")
    config = "results/tiny/tuned/trees.yaml"
    model = "results/tiny/models/trees/fixed"
    project.run(config)
    project.run(model, "--configfile", config)
    written = yaml.safe_load((project.folder / config).read_text())
    tuned = written["studies"]["tiny"]["settings"]["trees"]
    used = yaml.safe_load((project.folder / model / "model.json").read_text())["settings"]
    assert tuned["trees"] > 10 and tuned.items() <= used.items()


@pytest.mark.slow
def test_a_study_without_data_says_so(project):
    (project.folder / "storms.tsv").write_text(
        "storm,first_day,last_day,role\n1,1980-02-01,1980-02-09,train\n"
        "2,1980-05-01,1980-05-09,test\n"
    )
    printed = project.run(fails=True)
    assert says(printed, "'tiny'", "no data") and "Traceback" not in printed


def test_a_bad_config_stops_before_any_job(project):
    project.study["leads"] = [60]
    assert says(project.run(fails=True), "ringcast: ", "studies.tiny.leads:", "unknown key")
    assert not (project.folder / "logs").exists()
