"""Protocols that look ahead: what they change, and that nothing passes them off as skill."""

import re

import pandas as pd
import pytest

import ringcast
from project import Project
from ringcast.errors import RingcastError

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("protocols")]
PROTOCOLS = {
    "held_out": {},
    "smoothed": {"smoothed_index": True, "caveat": "Mine."},
    "kept_in": {"split": {"kind": "kept_in"}},
    "both": {"smoothed_index": True, "split": {"kind": "kept_in"}},
}


@pytest.fixture(scope="module")
def project(archive, tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("protocols"), archive)
    project.config["models"]["nearest"] = {
        "method": "sklearn",
        "estimator": "sklearn.neighbors.KNeighborsRegressor",
        "parameters": {"n_neighbors": 1},
        "inputs": ["dst", "bz"],
    }
    shared = project.study | {"models": ["persistence", "nearest"], "optional": True}
    shared["split"] = {"kind": "groups", "groups": 2}
    studies = {f"p_{name}": shared | keys for name, keys in PROTOCOLS.items()}
    studies["p_both"]["companions"] = ["p_held_out", "p_smoothed", "p_kept_in"]
    studies["p_both"]["sections"] = [{"name": "protocols", "models": ["nearest"]}]
    project.config["studies"] = studies
    project.run("p_both", "p_smoothed", "p_held_out")
    return project


def test_the_smoothed_index_is_the_centred_mean_of_three_hours(project):
    measured, smoothed = (
        pd.read_parquet(project.folder / f"data/series/p_{name}.parquet")["dst"]
        for name in ("held_out", "smoothed")
    )
    expected = measured.rolling(3, center=True).mean()
    pd.testing.assert_series_equal(smoothed, expected, check_dtype=False, atol=1e-3)


def test_a_model_that_learns_by_heart_is_perfect_only_when_its_storms_are_kept_in(project):
    table = pd.read_csv(project.folder / "results/report/p_both/protocols.csv")
    rmse = table.set_index("Protocol")["1 h"]
    assert rmse["As measured, kept in"] < 0.01 < 1 < rmse["As measured, held out"]
    assert rmse["Smoothed, kept in"] < 0.01 < rmse["Smoothed, held out"]
    assert rmse["Smoothed, held out: persistence"] < rmse["As measured, held out: persistence"]
    assert rmse["As measured, kept in: persistence"] == rmse["As measured, held out: persistence"]


@pytest.mark.parametrize("name", PROTOCOLS)
def test_the_label_goes_with_every_table(project, name):
    folder = project.folder / f"results/p_{name}"
    forecasts = ringcast.load_forecasts(folder)
    tables = [forecasts, ringcast.score(forecasts), pd.read_csv(folder / "scores.csv")]
    tables.append(ringcast.compare(*(rows for _, rows in forecasts.groupby("model"))))
    for table in tables:
        caveats = table.get("caveat", pd.Series([""]))
        assert caveats.str.startswith("Unfit to measure skill").all() == (name != "held_out")


def test_they_enter_no_ranking(project):
    report = project.folder / "results/report"
    assert set(pd.read_csv(report / "best.csv")["Study"]) == {"p_held_out"}
    assert not (report / "p_smoothed/ranking.csv").exists()
    assert re.search(r"smoothed[^.<]*\. Mine\.", project.first_page())


def test_a_model_of_the_smoothed_index_makes_no_forecast(project, hourly):
    with pytest.raises(RingcastError, match="nearest.*smoothed"):
        ringcast.forecast(hourly, model=project.folder / "results/p_both/models/nearest")
