"""Several folds in one job: a study that leaves out each of 14 storms."""

import shutil

import pytest

from project import Project, jobs, says

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("fold_sets")]
FORECASTS = "results/tiny/forecasts/boosted.parquet"
MODELS = "results/tiny/models"
FOLDS = [f"storm_{number}" for number in range(1, 15)]
SETS = ["gru/storm_1-storm_8", "gru/storm_9-storm_14", "boosted/storm_1-storm_14"]
TRAININGS = {f"train_model/tiny/{name}" for name in SETS}


def configured(folder, archive):
    project = Project(folder, archive)
    project.study["catalogue"] = str(archive / "storms/dst.tsv")
    project.study["split"] = {"kind": "leave_one_out"}
    project.study["models"] = ["boosted"]
    project.config["models"] = {
        "gru": {"method": "gru", "units": 4, "steps": 10, "sigma_steps": 4, "folds_per_job": 8},
        "boosted": {"method": "boosted", "rounds": 1, "steps": 2, "folds_per_job": 20},
    }
    return project


@pytest.fixture(scope="module")
def built(tmp_path_factory, archive):
    folder = tmp_path_factory.mktemp("fold_sets")
    project = configured(folder / "project", archive)
    assert trainings(jobs(project.run(FORECASTS))) == TRAININGS
    shutil.copytree(project.folder, folder / "pristine")
    return folder


@pytest.fixture
def project(built, archive):
    """The project as built, at the same path."""
    shutil.rmtree(built / "project")
    project = configured(built / "project", archive)
    shutil.copytree(built / "pristine", project.folder, dirs_exist_ok=True)
    return project


def trainings(due):
    return {job for job in due if job.startswith("train_model")}


def weights(project, fold):
    files = sorted((project.folder / MODELS / "boosted" / fold).rglob("*.safetensors"))
    assert len(files) == 2  # its own, and those of its part
    return [file.read_bytes() for file in files]


def test_each_fold_has_its_folder_and_nothing_reruns(project):
    assert {path.name for path in (project.folder / MODELS / "gru").iterdir()} == set(FOLDS)
    assert set(project.forecasts("boosted")["fold"]) == set(FOLDS)
    assert project.due(FORECASTS) == set()


def test_a_fold_is_the_same_as_from_a_job_of_its_own(project):
    in_a_set = weights(project, "storm_7")
    for model in project.config["models"].values():
        model["folds_per_job"] = 1
    done = jobs(project.run(f"{MODELS}/boosted/storm_7"))
    assert done == {"train_model/tiny/gru/storm_7", "train_model/tiny/boosted/storm_7"}
    assert weights(project, "storm_7") == in_a_set
    assert weights(project, "storm_6") != in_a_set


def test_a_deleted_fold_comes_back_alone(project):
    shutil.rmtree(project.folder / MODELS / "boosted/storm_3")
    assert project.due(f"{MODELS}/boosted/storm_3") == {"copy_fold/tiny/boosted/storm_3"}


def test_the_sets_may_be_deleted_and_a_new_setting_still_retrains(project):
    shutil.rmtree(project.folder / "results/tiny/.fold_sets")
    assert project.due(FORECASTS) == set()
    project.config["models"]["boosted"]["steps"] = 3
    assert trainings(project.due(FORECASTS)) == {"train_model/tiny/boosted/storm_1-storm_14"}


def test_the_model_of_all_data_is_in_no_set(project):
    assert project.due(f"{MODELS}/gru/all") == {"train_model/tiny/gru/all"}


def test_an_unknown_fold_is_named(project):
    printed = project.run(f"{MODELS}/gru/storm_15", fails=True)
    assert says(printed, "'tiny'", "no fold", "'storm_15'")
    assert "Traceback" not in printed


def test_a_failure_names_its_fold(project):
    project.config["models"]["gru"]["learning_rate"] = 1000
    printed = project.run(f"{MODELS}/gru/storm_10", fails=True)
    assert says(printed, "fold storm_9:", "diverged")


@pytest.mark.parametrize(
    "difference, trained",
    [
        ({"title": "Another"}, []),
        ({"settings": {"boosted": {"steps": 3}}}, SETS[2:]),
        ({"settings": {"gru": {"units": 5}}}, SETS),
        ({"gaps": {"method": "linear"}}, SETS),
    ],
)
def test_a_study_shares_only_what_it_would_train_alike(project, difference, trained):
    project.config["studies"]["twin"] = project.study | {"shares_with": "tiny"} | difference
    due = project.due("results/twin/forecasts/boosted.parquet")
    assert trainings(due) == {f"train_model/twin/{name}" for name in trained}
    assert "copy_fold/twin/boosted/storm_14" in due
