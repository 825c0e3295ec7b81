"""A study with several seeds, and what its page says of where its scores come from."""

import json
import re

import pandas as pd
import pytest

import ringcast
from project import Project, jobs

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("seeds")]


@pytest.fixture(scope="module")
def project(tmp_path_factory, archive):
    """A project that first ran with one seed. `added` are the jobs of the second."""
    project = Project(tmp_path_factory.mktemp("seeds"), archive)
    project.study |= {"baselines": ["persistence"], "threshold": -60}
    paper = {"name": "Trees 2022", "task": "Dst", "studies": ["other"], "lead_minutes": 60}
    project.config["papers"] = {
        "a": paper | {"model": "trees", "methods": ["gbm"], "link": "doi:1"}
    }
    project.run("results/tiny/scores.csv")
    project.results = project.folder / "results/tiny"
    project.with_one = pd.read_csv(project.results / "scores.csv")
    project.study["seeds"] = [0, 7]
    project.added = jobs(project.run())
    return project


def test_an_extra_seed_trains_only_its_own_models(project):
    trained = {job for job in project.added if job.startswith("train_model")}
    assert trained == {
        f"train_model/tiny/seeds/7/{name}/fixed" for name in ("persistence", "trees")
    }
    assert project.due() == set()


def test_the_scores_are_the_mean_and_the_spread(project):
    def rmse(scores):
        return scores.query("model == 'trees' and scope == 'pooled' and metric == 'rmse'").iloc[0]

    table = ringcast.load_forecasts(project.results, "trees")
    each = [rmse(ringcast.score(table[table["seed"] == seed]))["value"] for seed in (0, 7)]
    assert each[0] == pytest.approx(rmse(project.with_one)["value"], rel=1e-5) != each[1]
    scores = pd.read_csv(project.results / "scores.csv")
    assert list(scores) == [*project.with_one, "seed_spread"]
    expected = [sum(each) / 2, abs(each[0] - each[1]) / 2**0.5]
    assert rmse(scores)[["value", "seed_spread"]].tolist() == pytest.approx(expected, rel=1e-4)


def test_python_scores_as_the_job_does(project):
    stored = pd.read_csv(project.results / "scores.csv")
    scores = ringcast.score(ringcast.load_forecasts(project.results))
    assert list(scores) == list(stored) and scores["metric"].tolist() == stored["metric"].tolist()
    assert scores["value"].tolist() == pytest.approx(stored["value"].tolist(), rel=1e-5)


def test_each_page_says_what_its_scores_were_computed_on(project):
    report = project.folder / "results/report"
    facts = [
        "Simulated.*hourly OMNI.*mirror",
        "2001-01-01 to 2001-",
        "fixed.*test storms",
        "1 storm.*2001-02-19 to 2001-02-26",
        "hold.*last value",
        "no commit",
        "Trees 2022, doi:1",
    ]
    for name in ("tiny/index.html", "index.html", "explorer.html"):
        page = (report / name).read_text()
        assert [fact for fact in facts if not re.search(fact, page)] == []
        assert "provenance.json" in page
    copy = json.loads((report / "tiny/provenance.json").read_text())
    whole = json.loads((project.results / "provenance.json").read_text())
    assert list(copy.pop("inputs").values()) == list(whole.pop("inputs").values())
    assert copy == whole


def test_a_model_has_one_colour_in_the_report_and_in_python(project):
    summary = json.loads((project.folder / "results/report/tiny/summary.json").read_text())
    colours = {model["name"]: model["colour"] for model in summary["explorer"]["models"]}
    (axis,) = ringcast.plot(ringcast.load_forecasts(project.results, "trees")).axes
    assert axis.lines[1].get_color() == colours["trees"] != colours["persistence"]
    assert axis.get_title(loc="right") == "Simulated data"
