"""Studies of Kp, Hp30, AE and a user's own column, in a project folder with no code."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import ringcast

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("other_targets")]

HOUR = pd.Timedelta(hours=1)
TEST_DAYS = pd.date_range("2001-09-01", "2001-10-31")
SPLIT = {
    "kind": "dates",
    "train": [["2001-03-01", "2001-08-31"]],
    "test": [["2001-09-01", "2001-10-31"]],
}
GIC = {
    "column": "gic",
    "name": "GIC",
    "unit": "A",
    "stormy": "high",
    "quiet": 2,
    "levels": {"high": 20},
}
STUDIES = {
    "of_kp": {"target": "kp", "leads_minutes": [0, 180]},
    "of_ae": {"target": "ae", "leads_minutes": [60]},
    "of_hp30": {"target": "hp30", "leads_minutes": [30, 90], "files": "hp30.csv"},
    "of_gic": {"target": GIC, "leads_minutes": [60], "files": "gic.csv"},
}
OUTLOOK = {
    "series": "omni_donki_6h",
    "target": "kp",
    "leads_minutes": [1440, 2880, 4320],
    "split": SPLIT,
    "models": ["three_days_climatology", "ringcast_three_days"],
    "baselines": ["three_days_climatology"],
    "entries": {"noaa": "oracle.csv"},
    "sections": [{"name": "three_days", "models": ["ringcast_three_days"]}],
}


@pytest.fixture(scope="module")
def omni(archive):
    return ringcast.read(archive / "spdf/omni/low_res_omni/omni2_2001.dat").set_index("time")


@pytest.fixture(scope="module")
def results(tmp_path_factory, archive, omni):
    """Run all the studies. The entry knows the future, and is issued only on every other day."""
    folder = tmp_path_factory.mktemp("targets")
    (omni["ae"] / 150).asfreq("30min").interpolate().rename("Hp30").to_csv(folder / "hp30.csv")
    (omni["ae"] / 30).rename("GIC (A)").to_csv(folder / "gic.csv")
    blocks = omni["kp"].dropna().asfreq("3h")
    bulletins = [
        blocks[day + 24 * HOUR :][:24]
        .rename_axis("start")
        .reset_index()
        .assign(issued=day + 22 * HOUR)
        for day in TEST_DAYS[::2]
    ]
    pd.concat(bulletins).to_csv(folder / "oracle.csv", index=False)

    shared = {
        "series": "omni_1h",
        "split": SPLIT,
        "models": ["persistence", "trees"],
        "baselines": ["persistence"],
    }
    config = {
        "only_own_studies": True,
        "studies": {name: shared | keys for name, keys in STUDIES.items()} | {"days": OUTLOOK},
        "models": {
            "trees": {"method": "gbm", "inputs": ["newell"], "trees": 30, "learning_rate": 0.2}
        },
    }
    (folder / "config/studies").mkdir(parents=True)
    (folder / "config/studies/mine.yaml").write_text(yaml.safe_dump(config))
    command = [Path(sys.executable).with_name("ringcast"), "run", "--cores", "2"]
    done = subprocess.run(
        [*command, "--config", f"mirror={archive}"], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr[-3000:]
    return folder / "results"


def test_each_block_of_kp_is_scored_once_and_persistence_is_the_block_before(results, omni):
    table = ringcast.load_forecasts(results / "of_kp", "persistence").query("lead_minutes == 0")
    blocks = omni["kp"].dropna().asfreq("3h")
    assert table["time"].is_unique and (table["time"].dt.hour % 3 == 0).all()
    assert len(table) == pytest.approx(8 * len(TEST_DAYS), abs=1)
    assert (table["issued"] - table["time"] == HOUR / 2).all()
    np.testing.assert_allclose(table["observed"], blocks[table["time"]], atol=0.04)
    np.testing.assert_allclose(table["forecast"], blocks[table["time"] - 3 * HOUR], atol=0.04)


@pytest.mark.parametrize(
    "study, name", [("of_kp", "Kp"), ("of_ae", "AE"), ("of_hp30", "Hp30"), ("of_gic", "GIC")]
)
def test_a_general_method_learns_it_and_its_page_names_it(results, study, name):
    table = ringcast.load_forecasts(results / study)
    scores = ringcast.score(table).query("scope == 'pooled' and metric == 'rmse'")
    rmse = scores.groupby("model")["value"].mean()
    assert 0 < rmse["trees"] < 1.05 * rmse["persistence"]
    page = (results / "report" / study / "index.html").read_text()
    assert name in page and "Dst" not in page
    assert ("nT" in page) == (study == "of_ae")


@pytest.mark.parametrize(
    "study, files",
    [("of_kp", []), ("of_ae", []), ("of_hp30", ["hp30.csv"]), ("of_gic", ["gic.csv"])],
)
def test_the_stored_model_forecasts_from_files_as_in_its_study(results, archive, study, files):
    data = [
        archive / "spdf/omni/low_res_omni/omni2_2001.dat",
        *(results.parent / name for name in files),
    ]
    history = ringcast.forecast(data, model=results / study / "models/trees", history=True)
    table = ringcast.load_forecasts(results / study, "trees")
    both = table.merge(history, on=["time", "lead_minutes"])
    assert len(both) > 0.9 * len(table)
    assert np.isclose(both["forecast_x"], both["forecast_y"], rtol=1e-3).mean() > 0.95


def test_an_entry_of_some_days_is_set_beside_the_models_on_those_days(results):
    entry = ringcast.load_forecasts(results / "days", "noaa")
    assert set(entry["time"].dt.hour) == {22}
    np.testing.assert_allclose(entry["forecast"], entry["observed"], atol=0.04)
    scores = pd.read_csv(results / "days/scores.csv").query("scope == 'rows_of_noaa'")
    assert scores.groupby("lead_minutes")["rows"].nunique().eq(1).all()
    assert set(scores["model"]) == {*OUTLOOK["models"], "noaa"}
    assert (scores.query("model == 'noaa' and metric == 'tss'")["value"] == 1).all()
    assert (results / "report/days/against_noaa.csv").exists()


def test_the_command_gives_the_outlooks_of_the_study(results, archive):
    omni = archive / "spdf/omni/low_res_omni/omni2_2001.dat"
    cmes = sorted(archive.glob("donki/CME/2001-*.json"))
    model = results / "days/models/ringcast_three_days"
    replay = ringcast.outlook(omni, cmes, model=model, replay=True).query("day == 2 and level == 5")
    table = ringcast.load_forecasts(results / "days", "ringcast_three_days")
    both = table.query("lead_minutes == 2880").merge(replay, left_on="time", right_on="issued")
    assert len(both) > 200
    assert (both["probability_x"] - both["probability_y"]).abs().median() < 1e-3
