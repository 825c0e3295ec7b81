"""Known scores on real measurements. These skip without RINGCAST_REAL_DATA."""

from datetime import date

import pandas as pd
import pytest

from project import ROOT
from ringcast.formats.cdf import read_symh
from ringcast.formats.omni2 import read_year
from ringcast.methods.baselines.persistence import Persistence
from ringcast.methods.baselines.settings import PersistenceSettings
from ringcast.models.base import Task
from ringcast.planning.config.load import read_config
from ringcast.scores.scopes import Rules, score_models
from ringcast.scores.table import score_table
from ringcast.series.windows import whole_days
from ringcast.stages import outside_forecasts
from ringcast.storage.tables import read_table, write_table
from ringcast.storms.catalogue import read_catalogue
from ringcast.training.forecasts import forecast_windows

pytestmark = pytest.mark.xdist_group("real_scores")  # so that OMNI is read once
ONE_TO_SIX_HOURS = [60, 120, 180, 240, 300, 360]
SYMH = {"target": "symh", "step_minutes": 5, "leads_minutes": [60, 120]}
COMPLETE_TEST_STORMS = ["26", "28", "29", "31", "32", "33", "34", "35", "36", "37", "39", "40"]


@pytest.fixture(scope="module")
def omni(real):
    folder = real / "archive/spdf/omni/low_res_omni"
    return pd.concat(read_year(folder / f"omni2_{year}.dat") for year in range(2000, 2025))


def task_for(**question):
    return Task(**question, at_l1=False, gap_filling="hold", gap_limit_minutes=0, seed=0)


def persistence(series, windows, task):
    return forecast_windows(Persistence(PersistenceSettings(), task), series, windows, "test")


def persistence_rmse(series, windows, scope, complete=(), **question):
    """The RMSE at each lead time, by way of the model, its forecast table and the scorer."""
    task = task_for(**question)
    return rmse_by_lead(persistence(series, windows, task), task, scope, complete)


def rmse_by_lead(forecasts, task, scope, complete):
    rules = Rules([], complete, task.step, task.threshold, 0)
    scores = score_table(score_models({"model": forecasts}, rules))
    chosen = scores[(scores["scope"] == scope) & (scores["metric"] == "rmse")]
    return chosen["value"].tolist()


def pooled_dst_rmse(omni, windows):
    return persistence_rmse(
        omni, windows, "pooled", target="dst", step_minutes=60, leads_minutes=ONE_TO_SIX_HOURS
    )


def test_omni_at_the_peak_of_a_storm(omni):
    expected = {"dst": -422, "bz": -17.2, "bz_gse": -18.5, "speed": 553, "density": 16.7}
    assert omni.loc["2003-11-20 20:00", list(expected)].to_dict() == expected


def test_dst_persistence_in_the_66_storms(omni):
    storms = read_catalogue(ROOT / "config/storms/dst_66.tsv")
    expected = [8.26, 13.74, 17.85, 21.23, 24.18, 26.77]
    assert pooled_dst_rmse(omni, storms) == pytest.approx(expected, abs=0.006)


def test_dst_persistence_over_seventeen_months(omni):
    period = whole_days(date(2016, 1, 1), date(2017, 5, 31))
    expected = [3.89, 6.29, 7.89, 9.05, 10.02, 10.87]
    assert pooled_dst_rmse(omni, [period]) == pytest.approx(expected, abs=0.006)


def test_dst_persistence_over_all_hours_of_2019_to_2024(omni):
    period = whole_days(date(2019, 1, 1), date(2024, 12, 31))
    one, _, three, _, _, six = pooled_dst_rmse(omni, [period])
    assert [one, three, six] == pytest.approx([4.09, 8.37, 11.89], abs=0.006)


def test_dst_is_todays_version_from_2015(omni):
    assert omni.loc["2015-03-16":"2015-03-25", "dst"].min() == -234
    newest = omni.loc["2019":, "dst"]
    assert (newest.idxmin(), newest.min()) == (pd.Timestamp("2024-05-11 02:00"), -406)


def test_dst_rnn_has_17_of_its_papers_20_years(real):
    blocks = read_config(ROOT, {}).studies["dst_rnn"].split.blocks
    years = [year for block in blocks for year in block]
    folder = real / "archive/spdf/omni/low_res_omni"
    mirrored = [year for year in years if (folder / f"omni2_{year}.dat").exists()]
    assert (len(mirrored), len(years)) == (17, 20)
    assert "17 of its paper's 20 years" in (ROOT / "docs/data.md").read_text()


@pytest.fixture(scope="module")
def symh(real):
    paths = sorted(real.glob("archive/spdf/omni/omni_cdaweb/**/*.cdf"))
    return pd.concat(map(read_symh, paths))


@pytest.fixture(scope="module")
def symh_test_storms():
    storms = read_catalogue(ROOT / "config/storms/symh_42.tsv")
    return [storm for storm in storms if storm.role == "test"]


def test_symh_persistence_in_the_complete_test_storms(symh, symh_test_storms):
    rmse = persistence_rmse(symh, symh_test_storms, "mean_complete", COMPLETE_TEST_STORMS, **SYMH)
    assert rmse == pytest.approx([10.26, 15.69], abs=0.06)


def test_the_published_symh_forecasts_as_an_entry(real, symh, symh_test_storms, tmp_path):
    rows = tmp_path / "rows.parquet"
    entered = tmp_path / "entered.parquet"
    write_table(rows, persistence(symh, symh_test_storms, task_for(**SYMH)), simulated=False)
    outside_forecasts.run(real / "published/collado2023_symh.csv.gz", rows, entered)
    rmse = rmse_by_lead(
        read_table(entered), task_for(**SYMH), "mean_complete", COMPLETE_TEST_STORMS
    )
    assert rmse == pytest.approx([7.138, 10.146], abs=0.001)
