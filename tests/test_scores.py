from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from scipy.stats import ttest_rel
from sklearn.metrics import matthews_corrcoef

from ringcast.errors import RingcastError
from ringcast.scores.error_patterns import binned_error
from ringcast.scores.table import compare_models, score_study
from ringcast.scores.terms import value_weighted
from ringcast.tables import read_csv, write_csv


@pytest.fixture(scope="module")
def forecasts(hourly):
    dst = hourly["dst"][400:2400]
    rows = pd.DataFrame(
        {
            "time": dst.index,
            "lead_minutes": 120,
            "fold": "a",
            "observed": hourly["dst"].shift(-2)[dst.index].to_numpy(),
        }
    )
    rows["storm"] = pd.Series(np.arange(2000) // 400).astype("string")
    noisy = rows["observed"] + np.random.default_rng(0).normal(1, 3, 2000)
    return {
        "persistence": rows.assign(forecast=dst.to_numpy()),
        "noisy": rows.assign(forecast=noisy, q05=noisy - 5, q95=noisy + 4),
    }


@pytest.fixture(scope="module")
def scores(forecasts):
    return (
        score_study(forecasts, ["persistence"], ["0", "1"], timedelta(hours=1), -100, 0)
        .set_index(["model", "scope", "metric"])
        .sort_index()
    )


def test_pooled_scores_match_their_definitions(forecasts, scores):
    f, o, p = (
        forecasts["noisy"]["forecast"],
        forecasts["noisy"]["observed"],
        forecasts["persistence"]["forecast"],
    )
    ratio = ((f - o) ** 2).mean() / ((p - o) ** 2).mean()
    expected = {
        "rmse": ((f - o) ** 2).mean() ** 0.5,
        "mae": (f - o).abs().mean(),
        "bias": (f - o).mean(),
        "correlation": f.corr(o),
        "mse_skill_persistence": 1 - ratio,
        "rmse_skill_persistence": 1 - ratio**0.5,
        "mcc_100": matthews_corrcoef(o <= -100, f <= -100),
        "tss_50": (f[o <= -50] <= -50).mean() - (f[o > -50] <= -50).mean(),
        "rmse_moderate": ((f - o)[(o > -100) & (o <= -50)] ** 2).mean() ** 0.5,
        "coverage": o.between(f - 5, f + 4).mean(),
    }
    assert scores.loc["noisy", "pooled"]["value"][list(expected)].to_dict() == pytest.approx(
        expected
    )


def test_means_are_over_storms(forecasts, scores):
    rows = forecasts["persistence"]
    by_storm = ((rows["forecast"] - rows["observed"]) ** 2).groupby(rows["storm"]).mean() ** 0.5
    mean = scores.loc["persistence", "mean", "rmse"].squeeze()
    assert by_storm.min() <= mean["low"] < mean["value"] < mean["high"] <= by_storm.max()
    assert mean["value"] == pytest.approx(by_storm.mean())
    assert scores.loc["persistence", "mean_complete", "rmse"].squeeze()["value"] == pytest.approx(
        by_storm[:2].mean()
    )


def test_persistence_is_late_by_its_lead(scores):
    assert scores.xs(("pooled", "delay_minutes"), level=[1, 2])["value"].to_dict() == {
        "noisy": 0,
        "persistence": 120,
    }


def test_paired_test(forecasts, scores):
    ours, theirs = (
        scores.loc[model, "storm", "rmse"]["value"] for model in ("noisy", "persistence")
    )
    test = compare_models(forecasts, -100).set_index("model").loc["noisy"]
    assert test["p_value"] == pytest.approx(ttest_rel(ours, theirs).pvalue)


def test_models_must_share_their_rows(forecasts):
    with pytest.raises(RingcastError, match="same rows"):
        compare_models(forecasts | {"short": forecasts["noisy"][1:]}, -100)


def test_binned_error_weighs_bins_equally():
    assert (
        binned_error(pd.DataFrame({"observed": [1, 2, 3, -205], "forecast": [2, 3, 4, -196]})) == 5
    )


def test_value_weighted_costs():
    event = pd.Series([0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1], dtype=bool)
    alarm = pd.Series([1, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0], dtype=bool)
    cells = value_weighted(alarm, event, pd.Series(["a"] * 13))
    assert cells["false_alarms_weighted"][alarm].tolist() == pytest.approx([2, 2 / 3, 1])
    assert cells["misses_weighted"][event].tolist() == pytest.approx([2 / 3, 2])


def test_a_name_is_no_formula_in_a_spreadsheet(tmp_path):
    write_csv(
        tmp_path / "scores.csv",
        pd.DataFrame({"storm": ["=1+1", "007"], "value": -1.5, "format_version": 1}),
    )
    assert (tmp_path / "scores.csv").read_text().splitlines()[1] == "'=1+1,-1.5,1"
    assert read_csv(tmp_path / "scores.csv", text=["storm"])["storm"].tolist() == ["=1+1", "007"]
