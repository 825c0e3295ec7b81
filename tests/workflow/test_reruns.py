"""The rows of the table in docs/cluster-and-reruns.md."""

import json
import os
import re
import shutil
import time

import pandas as pd
import pytest

from project import ROOT, STORMS, Project, jobs, says

pytestmark = pytest.mark.xdist_group("reruns")

REPORT = {"write_page/tiny", "write_first_page"}
SCORES = {"score_forecasts/tiny", "record_provenance/tiny"} | REPORT
TREES = {"train_model/tiny/trees/fixed", "predict_folds/tiny/trees"} | SCORES
PERSISTENCE = {"train_model/tiny/persistence/fixed", "predict_folds/tiny/persistence"}
STUDY = {"prepare_series/tiny", "find_storms/tiny", "split_folds/tiny"} | PERSISTENCE | TREES
YEAR = "omni_1h/2001-01-01_2001-12-31"
LOSE_PREDICTIONS = """
from snakemake.dag import DAG
is_ready = DAG._ready
DAG._ready = lambda dag, job: job.rule.name != "predict_folds" and is_ready(dag, job)
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory, archive):
    folder = tmp_path_factory.mktemp("reruns")
    shutil.copytree(archive, folder / "mirror")
    project = Project(folder / "project", folder / "mirror")
    assert jobs(project.run()) == STUDY | {f"download_files/{YEAR}", f"resample_files/{YEAR}"}
    shutil.copytree(project.folder, folder / "pristine")
    return folder


@pytest.fixture
def project(built):
    """The project as built, at the same path."""
    shutil.rmtree(built / "project")
    project = Project(built / "project", built / "mirror")
    shutil.copytree(built / "pristine", project.folder, dirs_exist_ok=True)
    return project


def test_nothing_reruns_nothing(project):
    assert "Nothing to be done" in project.run()


def test_comments_rerun_nothing(project):
    project.append("workflow/ringcast/methods/trees/gbm.py", "# a comment")
    rules = project.folder / "workflow/rules/train.smk"
    rules.write_text(rules.read_text().replace(":\n", ":\n        # a comment\n"))
    metrics = project.folder / "workflow/ringcast/scores/metrics.py"
    reworded = re.sub(r'(:\n +""")', r"\1Reworded. ", metrics.read_text())
    assert "Reworded" in reworded
    metrics.write_text(f'"""Another docstring."""\n{reworded}')
    assert project.due() == set()


def test_timestamps_rerun_nothing(project):
    later = time.time() + 5
    for pattern in ("workflow/**/*.*", "Snakefile", "storms.tsv"):
        for path in project.folder.glob(pattern):
            os.utime(path, (later, later))
    assert project.due() == set()


@pytest.mark.slow
def test_published_scores_are_judged_by_content(project):
    path = project.folder / "published.tsv"
    header = "label\tcounterpart\tlead_minutes\tstorm\tmetric\tvalue\n"
    path.write_text(f"{header}Theirs\ttrees\t60\t3\trmse\t5.0\n")
    project.study["published"] = path.name
    project.run()
    path.touch()
    assert project.due() == set()
    path.write_text(path.read_text().replace("5.0", "6.0"))
    os.utime(path, (0, 0))
    assert project.due() == REPORT


@pytest.mark.slow
def test_a_run_that_loses_track_of_a_job_fails(project):
    """Snakemake's scheduler can do so on a cluster: it has nothing ready, and so it ends."""
    project.append("Snakefile", LOSE_PREDICTIONS)
    project.config["models"]["trees"]["trees"] = 11
    printed = project.run(fails=True)
    assert says(printed, " 5 ", "jobs", "not done")
    assert "tiny" in project.listed_as("Missing")


def test_the_order_of_keys_reruns_nothing(project):
    project.sort_keys = False
    assert project.due() == set()


def test_a_setting_reruns_its_model(project):
    project.config["models"]["trees"]["trees"] = 11
    assert project.due() == TREES


def test_swapping_two_settings_is_noticed(project):
    project.config["models"]["trees"] |= {"trees": 4, "max_depth": 10}
    assert project.due() == TREES


def test_a_models_code_reruns_that_model(project):
    project.change_code("methods/trees/gbm.py")
    assert project.due() == TREES


def test_a_default_setting_reruns_that_model(project):
    deeper = "class GbmSettings(GbmSettings):\n    max_depth: PositiveInt = 17"
    project.append("workflow/ringcast/methods/trees/settings.py", deeper)
    assert project.due() == TREES


def test_another_methods_settings_in_the_same_file_rerun_nothing(project):
    settings = "workflow/ringcast/methods/baselines/settings.py"
    project.append(settings, "class BurtonSettings(BurtonSettings):\n    oldest_hours: float = 3")
    assert project.due() == set()
    longer = "class PersistenceSettings(PersistenceSettings):\n    history_hours = lambda self: 9"
    project.append(settings, longer)
    assert project.due() == PERSISTENCE | SCORES


def test_a_metric_reruns_scores_and_report(project):
    project.change_code("scores/metrics.py")
    assert project.due() == SCORES


def test_a_figure_reruns_the_report(project):
    project.change_code("report/storm_pages.py")
    assert project.due() == REPORT


def test_a_new_label_reruns_nothing(project):
    project.change_code("formats/meaning/vocabulary.py")
    assert project.due() == set()


def test_download_code_reruns_nothing(project):
    project.change_code("downloads/transport.py")
    project.change_code("downloads/products.py")
    assert project.due() == set()


def test_the_code_of_other_kinds_of_study_reruns_nothing(project):
    real_time = ["feed/quality_control/solar_wind", "feed/clock", "feed/known", "series/realtime"]
    for module in [
        *real_time,
        "series/images/cubes",
        "series/ak1",
        "series/outages",
        "formats/cme",
    ]:
        project.change_code(f"{module}.py")
    assert project.due() == set()


def test_one_more_storm_downloads_only_its_year(project):
    (project.folder / "storms.tsv").write_text(STORMS + "4\t2002-03-01\t2002-03-20\ttrain\n")
    year = YEAR.replace("2001", "2002")
    assert project.due() == STUDY | {f"download_files/{year}", f"resample_files/{year}"}


@pytest.mark.slow
def test_a_refilled_file_reruns_what_depends_on_it(project, built):
    project.config["refresh_days"] = 100_000
    assert "0 of 1 spans changed" in project.run("refresh")
    assert project.due() == set()
    path = built / "mirror/spdf/omni/low_res_omni/omni2_2001.dat"
    original = path.read_text()
    path.write_text(original.replace(" 0 0 0 ", " 0 1 0 ", 1))
    try:
        assert "1 of 1 spans changed" in project.run("refresh")
    finally:
        path.write_text(original)
    assert project.due() == STUDY | {f"resample_files/{YEAR}"}


@pytest.mark.slow
def test_cores_time_zone_and_spaces_change_no_forecast(project, built, tmp_path):
    other = Project(tmp_path / "a folder with spaces", built / "mirror")
    other.config["models"]["trees"]["threads"] = 2
    other.run(cores=1, env={"TZ": "Pacific/Kiritimati"})
    pd.testing.assert_frame_equal(other.forecasts(), project.forecasts(), check_exact=True)


def test_results_record_where_they_came_from(project):
    record = json.loads((project.folder / "results/tiny/provenance.json").read_text())
    download = project.folder / "data/downloads/omni_hourly/omni2_2001.dat.json"
    kept = json.loads(download.read_text())
    assert record["inputs"][kept["address"]] == kept["sha256"]
    assert "storms.tsv" in record["inputs"]
    assert record["packages"]["pandas"] == pd.__version__
    assert record["config"]["models"]["trees"]["trees"] == 10


@pytest.mark.slow
def test_the_old_page_of_a_study_that_fails_is_not_shown(project):
    project.config["studies"]["unasked"] = project.study
    project.append("workflow/ringcast/methods/trees/gbm.py", "raise OSError('Out of order.')")
    printed = project.run("tiny", fails=True)
    assert (project.folder / "results/report/tiny/index.html").exists()
    assert "ringcast: not finished: tiny." in printed
    assert "tiny" in project.listed_as("Missing")
    assert "tiny/index.html" not in project.first_page()


def test_snakemakes_own_report(project):
    saves_figures = "workflow/ringcast/report/figure_files.py"
    shutil.copy(ROOT / saves_figures, project.folder / saves_figures)
    project.run()
    project.run("--report", "report.html")
    assert "by_lead.png" in (project.folder / "report.html").read_text()
