"""A project folder outside the checkout, through the command that users have."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

from project import STORMS, jobs, says
from ringcast.storage.files import checksum

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("own_folder")]

COMMAND = os.environ.get("RINGCAST_COMMAND") or str(Path(sys.executable).with_name("ringcast"))
SCALED = """
import numpy as np
from ringcast.models.base import Model
from ringcast.settings import ModelSettings
from .scale import FACTOR

class Settings(ModelSettings):
    pass

class Scaled(Model):
    def predict(self, series, times):
        now = series["dst"].reindex(times).fillna(0).to_numpy()
        return {"forecast": np.tile(FACTOR * now[:, None], len(self.task.leads))}
"""
STUDIES = {
    "studies": {
        "first": {
            "series": "omni_1h",
            "catalogue": "storms.tsv",
            "files": "mine/flux_*.csv",
            "leads_minutes": [60, 120],
            "split": {"kind": "fixed"},
            "models": ["scaled", "told"],
        },
        "later": {"trained_in": "first", "catalogue": "later.csv", "leads_minutes": [60]},
    },
    "models": {
        "scaled": {"method": "scaled"},
        "told": {
            "method": "sklearn",
            "estimator": "sklearn.linear_model.LinearRegression",
            "inputs": ["flux", "kp", "newell"],
            "history_hours": 1,
        },
    },
    "only_own_studies": True,
}
LATER = "storm,first_day,last_day\nnew,2001-04-05,2001-04-12\n"
WORKFLOW = """
from ringcast import SNAKEFILE

rule mine:
    input: "results/later/scores.csv"
    output: "best.txt"
    shell: "head -n 1 {input} > {output}"

module storms:
    snakefile: SNAKEFILE
    config: config["ringcast"]

use rule * from storms as ringcast_*
"""


def ringcast(folder, *words, fails=False):
    done = subprocess.run([COMMAND, *words], cwd=folder, capture_output=True, text=True)
    printed = done.stdout + done.stderr
    assert (done.returncode != 0) == fails, printed[-2500:]
    assert "Traceback" not in printed, printed[-2500:]
    return printed


def due(folder, *words):
    return jobs(ringcast(folder, "run", "--dry-run", "--snakemake-output", *words))


def of_report(*studies):
    rules = ("score_forecasts", "record_provenance", "write_page")
    return {"write_first_page", *(f"{rule}/{study}" for rule in rules for study in studies)}


@pytest.fixture(scope="module")
def built(tmp_path_factory, archive):
    """A finished project. Its `flux` is the next hour's Dst, so a model given it is exact."""
    import ringcast as library

    folder = tmp_path_factory.mktemp("own") / "my project"
    for name in ("models", "config/studies", "mine"):
        (folder / name).mkdir(parents=True)
    (folder / "models/scaled.py").write_text(SCALED)
    (folder / "models/scale.py").write_text("FACTOR = 0.5\n")
    config = STUDIES | {"mirror": str(archive)}
    (folder / "config/studies/mine.yaml").write_text(yaml.safe_dump(config))
    (folder / "storms.tsv").write_text(STORMS)
    (folder / "later.csv").write_text(LATER)
    omni = library.read(archive / "spdf/omni/low_res_omni/omni2_2001.dat").set_index("time")
    flux = omni["dst"].shift(-1).rename("Flux (pfu)")
    for month in range(1, 7):
        flux[flux.index.month == month].to_csv(folder / f"mine/flux_{month}.csv")
    subprocess.run(["git", "init", "-q"], cwd=folder, check=True)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    subprocess.run(["git", *identity, "commit", "-qm", "Start", "--allow-empty"], cwd=folder)
    ringcast(folder, "run", "--cores", "2")
    shutil.copytree(folder, folder.with_name("pristine"))
    return folder


@pytest.fixture
def folder(built):
    shutil.rmtree(built)
    return shutil.copytree(built.with_name("pristine"), built)


def test_it_runs_only_its_own_studies_and_only_once(folder):
    assert {path.name for path in (folder / "results").iterdir()} == {"first", "later", "report"}
    assert due(folder) == set()


@pytest.mark.parametrize("study", ["first", "later"])
def test_a_quantity_of_ones_own_reaches_the_model_in_its_own_row(folder, study):
    table = pd.read_parquet(folder / f"results/{study}/forecasts/told.parquet")
    next_hour = table[table["lead_minutes"] == 60]
    assert len(next_hour) == 8 * 24
    assert next_hour["forecast"].to_numpy() == pytest.approx(next_hour["observed"], abs=0.01)


def test_a_helper_retrains_its_model_and_nothing_else(folder):
    (folder / "models/scale.py").write_text("FACTOR = 0.5  # a comment\n")
    (folder / "models/unused.py").write_text("x = 1\n")
    assert due(folder) == set()
    (folder / "models/scale.py").write_text("FACTOR = 0.25\n")
    model = {"train_model/first/scaled/fixed"}
    model |= {"predict_folds/first/scaled", "predict_folds/later/scaled"}
    assert due(folder) == model | of_report("first", "later")


def test_provenance_has_the_digests_of_the_code_and_calls_it_untracked(folder):
    record = json.loads((folder / "results/first/provenance.json").read_text())
    files = ["models/scale.py", "models/scaled.py"]
    assert record["own_code"] == {name: checksum(folder / name) for name in files}
    assert record["own_commit"].endswith("-dirty")
    assert "mine/flux_3.csv" in record["inputs"]


def test_a_new_storm_trains_nothing(folder):
    assert not (folder / "results/later/models").exists()
    assert set(pd.read_parquet(folder / "results/later/forecasts/told.parquet").lead_minutes) == {
        60
    }
    (folder / "later.csv").write_text(LATER + "newer,2001-05-05,2001-05-12\n")
    rules = {name.partition("/")[0] for name in due(folder)}
    assert "predict_folds" in rules and not rules & {"train_model", "download_files"}


def test_a_storm_that_was_trained_on_is_refused(folder):
    (folder / "later.csv").write_text(LATER + "old,2001-02-11,2001-02-14\n")
    printed = ringcast(folder, "run", fails=True)
    assert says(printed, "config/studies/mine.yaml:", "studies.later.trained_in:", "Storm old")


def test_a_detected_storm_that_was_trained_on_is_refused(folder):
    study = {"trained_in": "first", "detect": {"days": ["2001-01-10", "2001-03-01"]}}
    (folder / "config/studies/found.yml").write_text(yaml.safe_dump({"studies": {"found": study}}))
    assert says(ringcast(folder, "run", "found", fails=True), "Storm ", "'first'", "trained on")


def test_a_new_file_that_matches_the_pattern_is_read(folder):
    (folder / "mine/flux_7.csv").write_text("time,flux\n2001-07-01 00:00,3\n2001-07-01 01:00,4\n")
    assert "read_own_files/first" in due(folder)


def test_a_trained_model_forecasts_from_files_as_it_did_in_its_study(folder, archive):
    omni = archive / "spdf/omni/low_res_omni/omni2_2001.dat"
    for name, files in {"told": [omni, "mine/flux_2.csv"], "scaled": [omni]}.items():
        model = f"results/first/models/{name}/fixed"
        ringcast(folder, "forecast", *files, "--model", model, "--history", "--output", "o.parquet")
        studied = pd.read_parquet(folder / f"results/first/forecasts/{name}.parquet")
        both = studied.merge(pd.read_parquet(folder / "o.parquet"), on=["time", "lead_minutes"])
        assert len(both) == len(studied)
        assert both["forecast_x"].to_numpy() == pytest.approx(both["forecast_y"], abs=1e-3)


@pytest.mark.parametrize(
    "name, text, names",
    [
        ("models/gru.py", "", ["models/gru.py", "methods/boosting/gru.py"]),
        ("config/studies/a.yaml", "models: {gbm: {method: scaled}}", ["a.yaml", "dst_arena.yaml"]),
        ("config/studies/a.yaml", "studies: {symh: {title: Mine}}", ["a.yaml", "symh.yaml"]),
        (
            "config/studies/a.yaml",
            "studies: {tune: {trained_in: first}}",
            ["a.yaml", "targets.smk"],
        ),
        ("config/studies/a.yaml", "modles: {}", ["a.yaml", "modles: unknown key"]),
        ("config/studies/a.yaml", "- a list", ["a.yaml", "must have keys"]),
    ],
)
def test_a_clash_or_a_mistake_names_the_files(folder, name, text, names):
    (folder / name).write_text(text)
    printed = ringcast(folder, "run", "--dry-run", fails=True)
    assert all(each in printed for each in names), printed


def test_as_a_module_of_another_workflow(folder):
    (folder / "Snakefile").write_text(WORKFLOW)
    (folder / "own.yaml").write_text("ringcast: {only_own_studies: false}\nsamples: [a, b]\n")
    shutil.rmtree(folder / "results/later")
    shutil.rmtree(folder / "results/report")
    command = [Path(COMMAND).with_name("python"), "-m", "snakemake", "--cores", "2"]
    command += ["--configfile", "own.yaml", "--"]

    def run(*targets):
        done = subprocess.run([*command, *targets], cwd=folder, capture_output=True, text=True)
        assert done.returncode == 0, (done.stdout + done.stderr)[-2500:]
        return jobs(done.stderr)

    assert "predict_folds/later/told" in run()
    assert (folder / "best.txt").read_text().startswith("model,")
    command.insert(-3, "--dry-run")
    dry = subprocess.run([*command, "ringcast_later"], cwd=folder, capture_output=True, text=True)
    assert jobs(dry.stdout) == of_report("later") - {"score_forecasts/later"}


def test_the_example_of_new_ranks_its_models_beside_persistence(tmp_path, archive):
    ringcast(tmp_path, "new", ".")
    shorter = {"detect": {"days": ["2001-01-10", "2001-07-01"]}, "split": {"groups": 2}}
    (tmp_path / "shorter.yaml").write_text(yaml.safe_dump({"studies": {"my_study": shorter}}))
    mirror = ["--configfile", "shorter.yaml", "--config", f"mirror={archive}"]
    ringcast(tmp_path, "run", "--cores", "2", *mirror)
    scores = pd.read_csv(tmp_path / "results/my_study/scores.csv")
    pooled = scores.query("scope == 'pooled' and metric == 'rmse' and lead_minutes == 60")
    rmse = pooled.set_index("model")["value"]
    assert max(rmse["network"], rmse["ridge"]) < rmse["persistence"]
    page = (tmp_path / "results/report/index.html").read_text()
    assert "network" in page and "ridge" in page
    assert due(tmp_path, *mirror) == set()


def test_a_study_like_another_trains_only_its_own_model_and_describes_it(folder):
    described = '"""Half of Dst, after Doe et al. (2020). More."""\n' + SCALED
    (folder / "models/half.py").write_text(described.replace("    pass", "    hours: int = 2"))
    study = {"like": "first", "models": ["half"], "without": ["scaled"], "title": "Joined"}
    study["sections"] = [{"name": "leaderboard"}]
    config = {"studies": {"joined": study}, "models": {"half": {"method": "half"}}}
    (folder / "config/studies/joined.yaml").write_text(yaml.safe_dump(config))
    assert {job for job in due(folder) if "train" in job} == {"train_model/joined/half/fixed"}
    ringcast(folder, "run", "--cores", "2")
    told = [
        pd.read_parquet(folder / f"results/{s}/forecasts/told.parquet") for s in ("first", "joined")
    ]
    pd.testing.assert_frame_equal(*told)
    board = pd.read_csv(folder / "results/report/joined/leaderboard_60.csv").set_index("Model")
    assert list(board.index) == ["told", "half"] and board["Training (core-min)"].notna().all()
    method = (folder / "results/report/joined/method.txt").read_text()
    for words in (
        "The data were simulated",
        "half (Half of Dst, after Doe et al. (2020), with hours = 2)",
        "estimator = sklearn.linear_model.LinearRegression",
        "Training used 2 storms from 2001-01-20 to 2001-02-11.",
        "Testing used 1 storm from 2001-02-19 to 2001-02-26.",
        "purged if their inputs or targets came within 6 h",
        "holding the last value",
        "the seed 0",
        "paired t-test",
    ):
        assert words in method
    assert "Validation" not in method
    assert "Dst, model half" in ringcast(folder, "score", "results/joined")


def test_a_shipped_model_is_retrained_here_from_nothing_after_its_day(tmp_path, archive):
    import ringcast as library

    days = {"train": [["2001-03-01", "2002-12-31"]], "test": [["2003-01-01", "2003-06-30"]]}
    config = {"studies": {"dst_three_days": {"split": days}}, "train_until": "2002-11-30"}
    model = "results/retrained/2002-11-30/dst_three_days"
    cut = shutil.copytree(archive, tmp_path / "cut archive")
    year = cut / "spdf/omni/low_res_omni/omni2_2002.dat"
    lines = year.read_text().splitlines(keepends=True)
    for row, other in enumerate(lines[: 31 * 24], start=len(lines) - 31 * 24):  # January's data
        lines[row] = " ".join([*lines[row].split()[:3], *other.split()[3:]]) + "\n"
    year.write_text("".join(lines))
    fitted = []
    for mirror in (archive, cut):
        (tmp_path / "until.yaml").write_text(yaml.safe_dump(config | {"mirror": str(mirror)}))
        ringcast(tmp_path, "run", model, "--configfile", "until.yaml")
        fitted.append((tmp_path / model / "fitted.json").read_text())
    assert fitted[0] == fitted[1]
    unlabelled = shutil.copy(year, tmp_path)  # simulated data are never in sample
    for at, is_in_sample in (("2002-11-20", True), ("2002-12-01", False)):
        outlook = library.outlook(unlabelled, at=at, model=tmp_path / model)
        assert ("caveat" in outlook) == is_in_sample
    assert says(ringcast(tmp_path, "run", "retrain", fails=True), "train_until=")
