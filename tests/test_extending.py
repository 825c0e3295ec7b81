"""What users add: a model, a study, detected storms, their own files, forecasts and tuning."""

import re

import pandas as pd
import pytest
import yaml

from project import ROOT, Project
from ringcast.cli import main


@pytest.fixture
def project(tmp_path, archive):
    return Project(tmp_path, archive)


def scores(project, study="tiny"):
    table = pd.read_csv(project.folder / f"results/{study}/scores.csv")
    return table.query("scope == 'pooled' and metric == 'rmse' and lead_minutes == 60").set_index(
        "model"
    )["value"]


def test_the_manuals_example(project):
    blocks = re.findall(
        r"```\w+\n# (\S+)\n(.*?)```", (ROOT / "docs/extending.md").read_text(), re.DOTALL
    )
    assert len(blocks) == 2
    for path, content in blocks:
        (project.folder / path).parent.mkdir(exist_ok=True)
        (project.folder / path).write_text(content)
    project.run("my_study")
    found = scores(project, "my_study")
    assert found["linear"] < found["persistence"]
    assert (project.folder / "results/report/my_study/index.html").exists()


def test_own_files_and_own_forecasts(project, hourly, capsys):
    hourly.rename(columns={"bz": "Bz (GSM)", "speed": "V"}).to_csv(
        project.folder / "mine.csv", sep=";", decimal=","
    )
    entry = pd.DataFrame(
        {
            "time": hourly.index,
            "lead_minutes": 60,
            "forecast": hourly["dst"].shift(-1).to_numpy() + 2,
        }
    )
    entry[:100].to_csv(project.folder / "entry.csv", index=False)
    project.study |= {"files": "mine.csv", "entries": {"mine": "entry.csv"}}
    assert "entry.csv has no forecast for 192 of the study's 192 rows" in project.run(
        "results/tiny/scores.csv", fails=True
    )
    entry.to_csv(project.folder / "entry.csv", index=False)
    project.run("results/tiny/scores.csv", "results/tiny/models/trees/all")
    assert scores(project)["mine"] == pytest.approx(2, abs=1e-3)
    assert not (project.folder / "data/downloads").exists()

    output, model = (
        project.folder / "out.parquet",
        project.folder / "results/tiny/models/trees/fixed",
    )
    assert (
        main(
            [
                "forecast",
                str(project.folder / "mine.csv"),
                "--model",
                str(model),
                "--history",
                "--output",
                str(output),
            ]
        )
        == 0
    )
    both = project.forecasts().merge(pd.read_parquet(output), on=["time", "lead_minutes"])
    assert len(both) == 192 and both["forecast_x"].to_numpy() == pytest.approx(
        both["forecast_y"].to_numpy(), abs=1e-3
    )


def test_tuning_writes_a_file_that_training_uses(project):
    project.config["tuning_trials"] = 3
    project.study |= {"catalogue": "storms.tsv"}
    (project.folder / "storms.tsv").write_text(
        "storm,first_day,last_day,role\n"
        + "".join(
            f"{n},2001-{n:02}-05,2001-{n:02}-25,{'test' if n == 8 else 'train'}\n"
            for n in range(2, 9)
        )
    )
    project.run("results/tiny/tuned/trees.yaml")
    tuned = yaml.safe_load((project.folder / "results/tiny/tuned/trees.yaml").read_text())[
        "studies"
    ]["tiny"]["settings"]["trees"]
    project.run("results/tiny/models/trees/fixed", "--configfile", "results/tiny/tuned/trees.yaml")
    used = yaml.safe_load(
        (project.folder / "results/tiny/models/trees/fixed/model.json").read_text()
    )["settings"]
    assert tuned["trees"] > 10 and tuned.items() <= used.items()


def test_a_study_without_data_says_so(project):
    (project.folder / "storms.tsv").write_text(
        "storm,first_day,last_day,role\n1,1980-02-01,1980-02-09,train\n"
        "2,1980-05-01,1980-05-09,test\n"
    )
    printed = project.run(fails=True)
    assert "Study 'tiny' has no data" in printed and "Traceback" not in printed


def test_a_bad_config_stops_before_any_job(project):
    project.study["leads"] = [60]
    assert "ringcast: Config studies.tiny.leads: unknown key." in project.run(fails=True)
    assert not (project.folder / "logs").exists()
