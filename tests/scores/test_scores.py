"""The scorer by known answers, and against the libraries `scores` and scikit-learn."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scores import categorical, continuous, probability
from sklearn.metrics import matthews_corrcoef

from ringcast.errors import RingcastError
from ringcast.scores.metrics import binned_error
from ringcast.scores.scopes import Rules, score_models
from ringcast.scores.table import score_table
from ringcast.scores.terms import value_weighted
from ringcast.storage.tables import read_csv, write_csv

HOUR = timedelta(hours=1)
INTENSITY_NAMES = ["super", "intense", "moderate", "quiet"]


def score_study(forecasts, *rules):
    return score_table(score_models(forecasts, Rules(*rules)))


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
    table = score_study(forecasts, ["persistence"], ["0", "1"], HOUR, -100, 0)
    return table.set_index(["model", "scope", "metric"]).sort_index()


def random_rows(seed, storm_lengths):
    """Every column that a model can give. Steps of 10 nT make values fall on the thresholds."""
    random = np.random.default_rng(seed)
    storm = np.repeat(np.arange(len(storm_lengths)), storm_lengths)
    count = len(storm)
    rows = pd.DataFrame({"storm": pd.Series(storm).astype("string"), "lead_minutes": 60})
    rows["time"] = pd.date_range("2001-01-01", periods=count, freq="h")
    rows["observed"] = 10.0 * random.integers(-30, 3, count)
    rows["forecast"] = rows["observed"] + 10 * random.integers(-6, 9, count)
    rows["q05"] = rows["forecast"] - 10 * random.integers(0, 8, count)
    rows["q95"] = rows["forecast"] + 10 * random.integers(0, 8, count)
    rows["probability"] = random.random(count)
    rows["alarm"] = rows["probability"] > 0.4
    rows["baseline"] = rows["observed"] + random.normal(0, 60, count)
    return rows


def library_errors(rows):
    baseline_mse = continuous.mse(rows.baseline, rows.observed)
    mse_ratio = continuous.mse(rows.forecast, rows.observed) / baseline_mse
    found = {
        "rmse": continuous.rmse(rows.forecast, rows.observed),
        "mae": continuous.mae(rows.forecast, rows.observed),
        "bias": continuous.additive_bias(rows.forecast, rows.observed),
        "correlation": continuous.correlation.pearsonr(rows.forecast, rows.observed),
        "mse_skill_baseline": 1 - mse_ratio,
        "rmse_skill_baseline": 1 - mse_ratio**0.5,
    }
    intensity = pd.cut(rows.observed, [-np.inf, -250, -100, -50, np.inf], labels=INTENSITY_NAMES)
    for name in INTENSITY_NAMES:
        observed = rows.observed.where(np.asarray(intensity == name))
        found[f"rmse_{name}"] = continuous.rmse(rows.forecast, observed)
    return found


def library_events(alarm, event, suffix):
    table = categorical.BinaryContingencyManager(alarm.astype(float), event.astype(float))
    # Where a margin of the table is empty, MCC is not defined, and scikit-learn gives 0.
    has_mcc = 0 < alarm.mean() < 1 and 0 < event.mean() < 1
    return {
        f"pod{suffix}": table.probability_of_detection(),
        f"far{suffix}": table.false_alarm_ratio(),
        f"tss{suffix}": table.true_skill_statistic(),
        f"mcc{suffix}": matthews_corrcoef(event, alarm) if has_mcc else np.nan,
    }


def library_scores(table, threshold):
    """What the libraries make of these rows; NaN for a score that is not defined."""
    rows = xr.Dataset(table)
    event = rows.observed <= threshold
    interval = continuous.interval_score(rows.q05, rows.q95, rows.observed, interval_range=0.9)
    found = library_errors(rows) | library_events(rows.alarm, event, "")
    for level in (50, 100, 250):
        found |= library_events(rows.forecast <= -level, rows.observed <= -level, f"_{level}")
    found["brier"] = probability.brier_score(rows.probability, event.astype(float))
    found["interval_score"] = interval["total"]
    found["interval_width"] = interval["interval_width_penalty"]
    found["coverage"] = table["observed"].between(table["q05"], table["q95"]).mean()
    return {metric: float(value) for metric, value in found.items()}


@settings(max_examples=12, phases=[Phase.generate])  # shrinking a failure would take minutes
@given(
    seed=st.integers(0, 2**32),
    storm_lengths=st.lists(st.integers(2, 80), min_size=1, max_size=3),
    threshold=st.sampled_from([-50, -100]),
)
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.slow
def test_scores_agree_with_the_libraries(seed, storm_lengths, threshold):
    rows = random_rows(seed, storm_lengths)
    baseline = rows[["time", "lead_minutes", "storm", "observed"]].assign(forecast=rows["baseline"])
    shuffled = rows.drop(columns="baseline").sample(frac=1, random_state=0)
    table = score_study(
        {"model": shuffled, "baseline": baseline}, ["baseline"], [], HOUR, threshold, 0
    )
    computed = table[table["model"] == "model"].set_index("metric")

    def assert_agree(chosen, expected):
        """A score that is not defined must be absent."""
        values = computed.loc[chosen, "value"].reindex(list(expected)).to_dict()
        assert values == pytest.approx(expected, rel=1e-9, abs=1e-9, nan_ok=True)

    by_storm = {storm: library_scores(part, threshold) for storm, part in rows.groupby("storm")}
    for storm, expected in by_storm.items():
        assert_agree(computed["storm"].isin([storm]), expected)
    assert_agree(computed["scope"] == "mean", pd.DataFrame(by_storm).mean(axis=1).to_dict())
    assert_agree(computed["scope"] == "pooled", library_scores(rows, threshold))


def value_of(table, metric):
    return table[table["scope"] == "pooled"].set_index("metric").loc[metric, "value"]


def score_hours(observed, lead_minutes=60, threshold=-100, **columns):
    """The scores of one storm, whose rows are issued an hour apart."""
    rows = pd.DataFrame({"observed": np.array(observed, float), **columns})
    rows["time"] = pd.date_range("2001-01-01", periods=len(rows), freq="h")
    rows = rows.assign(lead_minutes=lead_minutes, storm="a").astype({"storm": "string"})
    return score_study({"model": rows}, [], [], HOUR, threshold, 0)


def test_interval_score_by_hand():
    # Widths of 10, 20, 30 and 20 nT. The second row lies 2 nT below its interval and the third
    # 5 nT above, at 20 for each nT. The fourth lies on the edge, which is inside.
    table = score_hours([-15, -42, -25, -70], q05=[-20, -40, -60, -70], q95=[-10, -20, -30, -50])
    assert value_of(table, "interval_score") == pytest.approx((10 + 60 + 130 + 20) / 4)
    assert value_of(table, "interval_width") == 20
    assert value_of(table, "coverage") == 0.5


@pytest.mark.parametrize("threshold, squares", [(-100, 0.9), (-50, 0.5)])
def test_brier_by_hand(threshold, squares):
    # A value at the threshold is an event. For -100 nT: 0.1² + 0.7² + 0.2² + 0.6² = 0.9.
    # For -50 nT the second row is an event too, and its 0.7² becomes 0.3².
    table = score_hours(
        [-20, -99, -100, -150], threshold=threshold, probability=[0.1, 0.7, 0.8, 0.4]
    )
    assert value_of(table, "brier") == pytest.approx(squares / 4)


@pytest.mark.parametrize("lead_minutes, coverage", [(60, 3 / 4), (120, 2 / 4)])
def test_coverage_in_storm_goes_by_the_index_at_issue(lead_minutes, coverage):
    # Rows 2 to 5 are below -100 nT, and row 1 is not. So the forecasts issued in the storm
    # are rows 3 to 6 at a lead time of 1 h, and rows 4 to 7 at 2 h.
    observed = np.array([-20, -100, -150, -200, -160, -120, -90, -60])
    covered = np.array([1, 0, 0, 1, 0, 1, 1, 0], bool)
    centre = np.where(covered, observed, observed + 50)
    table = score_hours(observed, lead_minutes, q05=centre - 10, q95=centre + 10)
    assert value_of(table, "rows_in_storm") == 4
    assert value_of(table, "coverage_in_storm") == coverage


def test_no_coverage_in_storm_where_the_index_at_issue_is_the_outcome():
    table = score_hours([-150, -200], lead_minutes=0, q05=[-160, -210], q95=[-140, -190])
    assert value_of(table, "coverage") == 1
    assert "coverage_in_storm" not in set(table["metric"])


def test_one_storm_gives_no_confidence_interval():
    table = score_hours([-10, -20, -40], forecast=[-12, -21, -30])
    assert table[["low", "high"]].isna().all(axis=None)


def test_double_error_share_by_hand():
    # The RMSE is √((7² + 6² + 15) / 10) = 3.16, so 7 is over twice that and 6 is not.
    table = score_hours([0] * 10, forecast=[-7, 6, 3, 2, 1, 1, 0, 0, 0, 0])
    assert value_of(table, "double_error_share") == 0.1


def test_the_peaks_depth_and_time_by_hand():
    table = score_hours([-10, -80, -150, -90, -40], forecast=[-5, -20, -70, -100, -120])
    storm = table[table["scope"] == "storm"].set_index("metric")["value"]
    assert storm[["peak_depth_error", "peak_time_error_minutes"]].tolist() == [30, 120]
    table = score_hours([-10, -80, -150, -90, -40], forecast=[-5, -170, -70, -100, -120])
    mean = table[table["scope"] == "mean"].set_index("metric")["value"].filter(like="peak")
    assert mean.tolist() == [-20, 20, -60, 60]


def test_means_are_over_storms(forecasts, scores):
    rows = forecasts["persistence"]
    by_storm = ((rows["forecast"] - rows["observed"]) ** 2).groupby(rows["storm"]).mean() ** 0.5
    mean = scores.loc["persistence", "mean", "rmse"].squeeze()
    assert by_storm.min() <= mean["low"] < mean["value"] < mean["high"] <= by_storm.max()
    assert mean["value"] == pytest.approx(by_storm.mean())
    assert scores.loc["persistence", "mean_complete", "rmse"].squeeze()["value"] == pytest.approx(
        by_storm[:2].mean()
    )


def test_persistence_is_late_by_its_lead_time(scores):
    assert scores.xs(("pooled", "delay_minutes"), level=[1, 2])["value"].to_dict() == {
        "noisy": 0,
        "persistence": 120,
    }


def test_models_must_share_their_rows(forecasts):
    with pytest.raises(RingcastError, match="same rows"):
        score_study(forecasts | {"short": forecasts["noisy"][1:]}, [], [], HOUR, -100, 0)


def test_binned_error_weighs_bins_equally():
    rows = pd.DataFrame({"observed": [1, 2, 3, -205], "forecast": [2, 3, 4, -196]})
    assert binned_error(rows, 10) == 5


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


def test_a_negative_number_gets_no_apostrophe(tmp_path):
    write_csv(tmp_path / "a.csv", pd.DataFrame({"mixed": ["-0.5", -2, "-1e-05", "-1+A1"]}))
    assert (tmp_path / "a.csv").read_text().split() == ["mixed", "-0.5", "-2", "-1e-05", "'-1+A1"]
