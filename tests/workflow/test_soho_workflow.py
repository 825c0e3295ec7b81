"""Real Snakemake runs of small studies with images, beside one without."""

import os
import re

import pandas as pd
import pytest

from made_up_study import cells
from project import Project
from ringcast.simulate.sun import write_frames

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("soho_workflow")]
STORMS = (
    "storm\tfirst_day\tlast_day\trole\n1\t2001-01-22\t2001-01-24\ttrain\n"
    "2\t2001-02-06\t2001-02-09\tvalidation\n3\t2001-03-01\t2001-03-02\ttest\n"
)
# Stands in for the days of training: it keeps the first page as the network's job finds it.
SPY = """
import shutil, sys
if "train" in sys.argv:
    shutil.copy("results/report/index.html", "as_training_began.html")
"""


@pytest.fixture(scope="module")
def project(archive, tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("images"), archive)
    days = [
        ("2001-01-21", "2001-01-25"),
        ("2001-02-05", "2001-02-10"),
        ("2001-03-02", "2001-03-03"),
    ]
    for first, last in days:
        write_frames(project.folder / "frames", pd.date_range(first, last, freq="2h"), [], seed=0)
    (project.folder / "few.tsv").write_text(STORMS)
    project.append("workflow/ringcast/methods/images/cnn.py", SPY)
    project.study["models"] = ["persistence"]
    project.config["images"] = "frames"
    project.config["models"] |= {
        "cnn": {"method": "cnn", "size": 8, "channels": [2, 2, 2], "epochs": 1, "minutes": 600},
        "cnn_ls": {"method": "cnn_ensemble", "combine": "ls"},
    }
    project.config["studies"]["sun"] = {
        "series": "omni_cme_2h",
        "catalogue": "few.tsv",
        "leads_minutes": [1560],
        "split": {"kind": "fixed"},
        "images": {"size": 8, "from_size": 16, "difference": True},
        "models": ["cnn_ls"],
        "sections": [{"name": "image_coverage"}, {"name": "false_alarms"}, {"name": "alarms"}],
    }
    project.printed = project.run(cores=1)
    return project


def test_the_report_is_readable_before_the_images_are_touched(project):
    started = re.findall(r"^ +log: logs/(\S+)\.log", project.printed, re.MULTILINE)
    assert started.index("show_progress/tiny") < started.index("list_frames")
    early = (project.folder / "as_training_began.html").read_text()
    assert "Under way: sun." in early and "Missing" not in early
    assert [cell.text for cell in cells(early)] == ["persistence"]
    assert "Under way" not in project.first_page() and "sun/index.html" in project.first_page()


def test_the_page_of_a_calm_test_with_few_images(project):
    page = (project.folder / "results/report/sun/index.html").read_text()
    assert re.search(r"Few images.* 2 of 3 storms.*\(1, 3\)", page)
    assert "Brier score, pooled" in page
    alarms = pd.read_csv(project.folder / "results/report/sun/false_alarms.csv").iloc[0]
    assert alarms["Rows without a storm"] == 24
    assert alarms["False alarms"] == project.forecasts("cnn_ls", "sun")["alarm"].sum()


def test_deleting_raw_frames_reruns_nothing(project):
    assert project.due("--config", "delete_raw_frames=true") == set()


def test_a_frame_is_judged_by_its_content(project):
    frame = min(path for path in (project.folder / "frames").rglob("*") if path.is_file())
    content = frame.read_bytes()
    frame.write_bytes(content[:-1] + bytes([content[-1] ^ 1]))
    os.utime(frame, (0, 0))
    due = project.due()
    frame.write_bytes(content)
    assert {"list_frames", "train_model/sun/cnn/fixed"} <= due and "write_page/tiny" not in due
    assert project.due() == set()


@pytest.mark.parametrize("module", ["series/images/cubes.py", "series/outages.py"])
def test_the_code_of_images_and_cmes_reruns_their_study_alone(project, module):
    path = project.folder / "workflow/ringcast" / module
    code = path.read_text()
    project.change_code(module)
    due = project.due()
    path.write_text(code)
    assert "prepare_series/sun" in due and "prepare_series/tiny" not in due


def test_an_early_page_that_a_stopped_run_left_is_replaced(project):
    project.run("--config", "skip=sun")
    (project.folder / "results/report/sun").rename(project.folder / "moved")
    project.run("--until", "results/report/.shown/tiny", "--forcerun", "results/report/.shown/tiny")
    assert "Under way: sun." in project.first_page()
    project.run("--config", "skip=sun")
    assert "Under way" not in project.first_page()
