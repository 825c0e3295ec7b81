"""What `symh` says of Iong et al. (2022), and its comparison with published forecasts."""

import re

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy.stats import ttest_rel

from made_up_study import MadeUpStudy
from project import ROOT
from ringcast.analyses.contributions import by_quantity
from ringcast.analyses.findings import findings_table, mean_shares
from ringcast.formats.forecast_table import read_entry
from ringcast.planning.config.load import read_config
from ringcast.planning.study import StudyPlan

BASE = np.array([5, 9, 6, 12, 7, 10.0])  # RMSE by storm
NOISE = np.array([0.5, -0.2, 0.3, -0.3, 0.4, -0.1])
AS_IN_THE_PAPER = {
    "symh": 50,
    "bz": 15,
    "pressure_vx": 10,
    "density": 8,
    "vx": 7,
    "es_vx": 6,
    "bx": 2,
    "by": 1,
    "temperature": 1,
}
COMMENCEMENTS = ["2004-01-22 02:00", "2004-11-07 19:00"]


@pytest.fixture
def study(tmp_path):
    """A study whose last two storms are incomplete."""
    return MadeUpStudy(tmp_path, "symh", incomplete=2, target="symh")


def add_companion(study, suffix, **rmse_by_model):
    companion = MadeUpStudy(study.results, f"symh_{suffix}", incomplete=2, target="symh")
    companion.add_errors(**rmse_by_model)
    companion.score()
    return companion.name


@pytest.mark.parametrize("name", ["symh", "symh_loso", "symh_coupling"])
def test_the_trees_take_pressure_and_the_electric_field_from_vx(name):
    plan = StudyPlan(name, read_config(ROOT, {}), ROOT)
    trees = [settings for model, settings in plan.settings.items() if model.startswith("gbm")]
    assert trees
    for settings in trees:
        assert not {"speed", "pressure", "ey", "es"} & set(settings.inputs)


def findings(shares, times=COMMENCEMENTS, others=()):
    """Return whether each finding holds, for a model with these shares at every time."""
    rows = pd.MultiIndex.from_product([["1"], pd.to_datetime(times)], names=["storm", "valid"])
    means = mean_shares(pd.DataFrame(shares, rows), pd.Series(10, rows), pd.Series("initial", rows))
    return findings_table(means, "symh", others).set_index("Finding")["Holds"]


@pytest.mark.parametrize(
    "density, vx, expected",
    [(8, 7, [False, False]), (11, 7, [True, False]), (11, 12, [True, True])],
)
def test_density_and_vx_must_each_outweigh_pressure(density, vx, expected):
    holds = findings(AS_IN_THE_PAPER | {"density": density, "vx": vx})
    assert holds.filter(like="At the two commencements").tolist() == expected


@pytest.mark.parametrize(
    "change, finding",
    [
        ({"symh": 14}, "The past index leads all inputs"),
        ({"by": 16}, "Bz leads the solar wind inputs"),
        ({"density": 11}, "Pressure comes next"),
        ({"es_vx": 11}, "Pressure outweighs Es"),
        ({"bx": 6.5}, "Density, Vx, pressure and Es each outweigh Bx, By and temperature"),
    ],
)
def test_one_input_out_of_place_breaks_a_finding(change, finding):
    assert findings(AS_IN_THE_PAPER)[finding]
    assert not findings(AS_IN_THE_PAPER | change)[finding]


def test_the_model_without_the_index_has_its_own_findings():
    wind = {name: share for name, share in AS_IN_THE_PAPER.items() if name != "symh"}
    assert not findings(wind)["Vx and density come next"]
    assert findings(wind | {"pressure_vx": 3})["Vx and density come next"]
    assert findings({"bz": 60, "symh": 40}).empty


def test_the_reports_columns_keep_their_plain_names():
    parts = pd.DataFrame(columns=["vx", "pressure_vx", "es", "es_vx"])
    assert list(by_quantity(parts)) == ["vx", "pressure", "es", "es_vx"]


def test_a_finding_without_its_rows_is_left_out():
    assert findings(AS_IN_THE_PAPER, ["2001-01-01"]).filter(like="commencement").empty


@pytest.mark.parametrize(
    "ey, verdict",
    [(BASE + 3 + NOISE, "yes"), (BASE + NOISE, "undecided"), (BASE - 3 + NOISE, "no")],
)
def test_the_coupling_table_is_of_all_storms_and_says_so(study, ey, verdict):
    companion = add_companion(study, "coupling", gbm_bz=BASE, gbm_ey=ey)
    study.add_errors(gbm=BASE)
    page = study.write_page(companions=[companion], sections=[{"name": "coupling"}])
    table = study.table("coupling")
    assert table["Ours"].tolist() == pytest.approx([BASE.mean(), ey.mean()], abs=1e-4)
    assert set(table["Over"]) == {"all 6 test storms"}
    assert re.search(r"<figcaption>[^<]*RMSE[^<]*all 6 test storms", page)
    assert study.table("coupling_ranking").iloc[0, -1] == verdict


def test_an_entry_is_tested_on_the_complete_storms_with_and_without_the_solar_wind_delay(study):
    entry = BASE + 2 + NOISE
    late = BASE + 2
    companion = add_companion(study, "delayed", ringcast=late)
    study.add_errors(ringcast=BASE, theirs=entry, strong=BASE - 2 - NOISE)
    sections = [{"name": "entries", "models": ["ringcast"]}]
    study.write_page(entries=["theirs", "strong"], companions=[companion], sections=sections)
    table = study.table("entries")
    assert table["Our model"].tolist()[:2] == ["ringcast", "ringcast, wind one step late"]
    assert table["Outcome"].tolist() == ["ours is better", "tie", *2 * ["theirs is better"]]
    assert set(table["Over"]) == {"4 complete of 6 test storms"}
    assert table.loc[1, "Theirs"] == pytest.approx(entry[:4].mean())
    expected = ttest_rel(late[:4], entry[:4]).pvalue
    assert float(table.loc[1, "p"]) == pytest.approx(expected, rel=0.1)


def test_without_an_entry_there_is_no_table(study):
    study.add_errors(ringcast=BASE)
    study.write_page(sections=[{"name": "entries", "models": ["ringcast"]}])
    assert not (study.report / "entries.csv").exists()


def test_the_manuals_recipe_makes_the_file_that_the_config_enters(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data").mkdir()
    for hours, lead in ((1, 60), (2, 120)):
        (tmp_path / f"predictions_SYM-H_{hours}hour_swics.csv").write_text(
            f"storm_index,datetime,original_SYM-H_t0,original_SYM_H-t{lead},"
            f"predicted_SYM_H-t{lead}\n26,2001-02-03 04:05:00+00:00,-1.0,-2.0,-{hours}.5\n"
        )
    manual = (ROOT / "docs/extending.md").read_text()
    (recipe,) = re.findall(r"```python\n(import pandas.*?)```", manual, re.DOTALL)
    exec(recipe, {})

    config = read_config(ROOT, yaml.safe_load((ROOT / "config/collado2023.yaml").read_text()))
    entry = read_entry(StudyPlan("symh", config, ROOT).entries["collado2023"])
    assert set(entry["time"]) == {pd.Timestamp("2001-02-03 04:05")}
    rows = entry[["storm", "lead_minutes", "forecast"]].to_numpy().tolist()
    assert rows == [["26", 60, -1.5], ["26", 120, -2.5]]
