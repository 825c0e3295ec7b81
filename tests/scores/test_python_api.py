"""load_forecasts, score, compare and plot, as a researcher calls them."""

import io
import subprocess
import sys

import matplotlib
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import ttest_rel

import ringcast
from made_up_study import DIP, MadeUpStudy

LOW = np.array([5, 9, 6, 12, 7, 10.0])  # RMSE by storm
HIGH = LOW + np.array([2, 0.5, 2, 3, -1, 2.5])
TESTED = ["lead_minutes", "metric", "scope", "difference", "low", "high", "p_value"]


@pytest.fixture
def study(tmp_path):
    study = MadeUpStudy(tmp_path, incomplete=1)
    study.add_errors(low=LOW, high=HIGH)
    study.add("chance", probability=0.8 * (study.rows["observed"] <= -100))
    study.score()
    return study


@pytest.fixture
def low(study):
    return ringcast.load_forecasts(study.folder, "low")


@pytest.fixture
def high(study):
    return ringcast.load_forecasts(str(study.folder), "high")


def as_csv(table):
    return pd.read_csv(io.StringIO(table.to_csv(index=False)))


def row_of(table, metric="rmse", scope="pooled"):
    return table.set_index(["metric", "scope"]).sort_index().loc[(metric, scope)].squeeze()


def test_importing_ringcast_imports_no_library():
    code = "import sys, ringcast; assert not {'numpy', 'pandas', 'matplotlib'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_all_models_score_as_in_the_studys_file(study):
    study.add_errors(left_behind=LOW)
    table = ringcast.load_forecasts(study.folder)
    assert list(table["model"].unique()) == ["low", "high", "chance"]
    stored = pd.read_csv(study.folder / "scores.csv")
    pd.testing.assert_frame_equal(as_csv(ringcast.score(table)), stored, check_dtype=False)


def test_a_table_of_ones_own_scores_the_same_in_any_ordinary_form(low):
    expected = ringcast.score(low)["value"].tolist()
    plain = as_csv(low.drop(columns="fold")).sample(frac=1, random_state=0)
    zoned = plain.assign(time=pd.to_datetime(plain["time"], utc=True).dt.tz_convert("Asia/Tokyo"))
    unobserved = plain.head(3).assign(time="2020-01-01 00:00:00", observed=np.nan)
    for table in (plain, zoned.set_index("time"), pd.concat([plain, unobserved])):
        before = table.copy()
        scores = ringcast.score(table)
        assert scores["value"].tolist() == pytest.approx(expected)
        assert set(scores["data"]) == {"measured"}
        pd.testing.assert_frame_equal(table, before)
    bare = ringcast.score(plain[["time", "lead_minutes", "observed", "forecast"]])
    assert (set(bare["scope"]), set(bare["data"])) == ({"pooled"}, {"unknown"})


def test_baselines_and_the_threshold_can_be_named(study):
    table = ringcast.load_forecasts(study.folder)
    scores = ringcast.score(table, baselines=["high"], threshold=-50).set_index("model")
    skill = row_of(scores.loc["low"], "mse_skill_high")["value"]
    assert skill == pytest.approx(1 - (LOW**2).sum() / (HIGH**2).sum())
    assert row_of(scores.loc["chance"], "brier")["value"] == pytest.approx((3 * 0.04 + 1) / 8)


@pytest.mark.parametrize(
    "change, message",
    [
        (lambda table: table.drop(columns="observed"), "no column observed"),
        (lambda table: table.drop(columns="forecast"), "neither forecast nor probability"),
        (lambda table: table.assign(forecast=table["forecast"].shift()), "no forecast for 1 rows"),
        (lambda table: table.assign(forecast="deep"), "forecast cannot be read"),
        (lambda table: table.assign(time="01/02/2003"), "time cannot be read"),
        (lambda table: table.assign(probability=80), "between 0 and 1"),
        (lambda table: table.assign(q05=0), "both q05 and q95"),
        (lambda table: pd.concat([table, table.assign(forecast=0)]), "column `model`"),
        (lambda table: table[:0], "no rows"),
        (lambda table: "results/mine", "DataFrame, not a str"),
    ],
)
def test_a_table_that_cannot_be_scored_says_why(low, change, message):
    with pytest.raises(ringcast.RingcastError, match=message):
        ringcast.score(change(low))


def test_an_unknown_study_or_model_is_named(study):
    with pytest.raises(ringcast.RingcastError, match="no model 'lo'.* chance, high, low"):
        ringcast.load_forecasts(study.folder, "lo")
    with pytest.raises(ringcast.RingcastError, match="absent has no forecasts"):
        ringcast.load_forecasts(study.results / "absent")


def test_a_difference_is_the_first_score_less_the_second_as_in_the_studys_file(study, low, high):
    tests = ringcast.compare(low, high)
    assert list(tests) == TESTED
    pooled = row_of(tests)
    assert pooled["difference"] == pytest.approx(
        np.sqrt(np.mean(LOW**2)) - np.sqrt(np.mean(HIGH**2))
    )
    stored = pd.read_csv(study.folder / "differences.csv").query("model == 'low'")
    assert pooled[TESTED[3:]].tolist() == pytest.approx(
        row_of(stored)[TESTED[3:]].tolist(), rel=1e-5
    )
    mirrored = row_of(ringcast.compare(high, low))
    assert (mirrored["low"], mirrored["p_value"]) == pytest.approx(
        (-pooled["high"], pooled["p_value"])
    )


def test_for_a_mean_over_storms_it_is_students_test(low, high):
    mean = row_of(ringcast.compare(low, high), scope="mean")
    student = ttest_rel(LOW, HIGH)
    assert mean["p_value"] == pytest.approx(student.pvalue, rel=0.15)
    assert (mean["low"], mean["high"]) == pytest.approx(student.confidence_interval(), abs=0.1)


def test_a_model_does_not_differ_from_itself(low):
    same = row_of(ringcast.compare(low, low))
    assert same[TESTED[3:]].tolist() == [0, 0, 0, 1]


@settings(max_examples=8)
@given(st.lists(st.floats(-3, 3), min_size=4, max_size=9))
def test_the_interval_and_p_agree(shifts):
    storms = np.repeat(np.arange(len(shifts)), len(DIP))
    times = pd.date_range("2001-01-01", periods=len(storms), freq="h")
    rows = pd.DataFrame({"time": times, "lead_minutes": 60, "storm": storms})
    rows["observed"] = np.tile(DIP, len(shifts))
    first = rows.assign(forecast=rows["observed"] + 5 + np.repeat(shifts, len(DIP)).round(1))
    tests = ringcast.compare(first, rows.assign(forecast=rows["observed"] + 5)).dropna()
    assert ((tests["low"] > 0) | (tests["high"] < 0)).equals(tests["p_value"] < 0.05)


def test_only_common_rows_count_and_either_table_may_lack_the_storms(low, high):
    part = high[high["storm"] != "4"].drop(columns="storm")
    expected = np.delete(LOW - HIGH, 3).mean()
    assert row_of(ringcast.compare(low, part), scope="mean")["difference"] == pytest.approx(
        expected
    )
    assert row_of(ringcast.compare(part, low), scope="mean")["difference"] == pytest.approx(
        -expected
    )


def test_overlapping_storms_are_paired_by_name(low, high):
    def with_overlap(table, error):
        again = table[table["storm"] == "1"]
        return pd.concat([table, again.assign(storm="7", forecast=again["observed"] + error)])

    tests = ringcast.compare(with_overlap(low, 1), with_overlap(high, 30))
    expected = np.mean([*(LOW - HIGH), -29])
    assert row_of(tests, scope="mean")["difference"] == pytest.approx(expected)


def test_one_storm_has_a_difference_but_no_test(low, high):
    alone = row_of(ringcast.compare(low[low["storm"] == "1"], high))
    assert (
        alone["difference"] == pytest.approx(-2) and alone[["low", "high", "p_value"]].isna().all()
    )


def test_tables_that_cannot_be_compared_say_why(study, low):
    cases = {
        "lead time in common": low.assign(lead_minutes=120),
        "different observations": low.assign(observed=low["observed"] - 3),
        "one model with one": ringcast.load_forecasts(study.folder),
    }
    for message, other in cases.items():
        with pytest.raises(ringcast.RingcastError, match=message):
            ringcast.compare(low, other)


def lines(figure):
    return {line.get_label(): line for axis in figure.axes for line in axis.lines}


def test_a_storm_is_drawn_at_the_times_that_the_forecasts_are_for(study):
    before = dict(matplotlib.rcParams)
    figure = ringcast.plot(ringcast.load_forecasts(study.folder), storm=2)
    drawn = lines(figure)
    assert drawn["low"].get_ydata().tolist() == (DIP + 9).tolist()
    assert drawn["observed"].get_xdata()[0] == pd.Timestamp("2002-01-01 01:00")
    assert drawn["chance"].get_ydata().max() == 0.8
    assert len({drawn[model].get_color() for model in ("low", "high", "chance")}) == 3
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert dict(matplotlib.rcParams) == before


def test_a_period_has_its_last_day_and_no_line_across_a_gap(low):
    forecast = lines(ringcast.plot(low, start="2002-01-01 03:00", end="2003-01-01"))[
        "low"
    ].get_ydata()
    np.testing.assert_equal(forecast, [*DIP[2:] + 9, np.nan, *DIP + 6])


def test_a_name_in_a_figure_stays_text(low):
    figure = ringcast.plot(low.assign(model="_$x^$"))
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["observed", "_$x^$"]
    figure.savefig(io.BytesIO(), format="pdf")


@pytest.mark.parametrize(
    "choice, message",
    [
        ({"storm": 9}, "no storm '9'"),
        ({"lead_minutes": 5}, "no lead.* 5"),
        ({"models": "x"}, "no model 'x'"),
        ({"start": "2020-01-01"}, "They run from 2001-01-01"),
        ({"start": "soon"}, "'soon' is not a date"),
        ({"start": "2003-01-01", "end": "2002-01-01"}, "before it starts"),
    ],
)
def test_what_cannot_be_drawn_is_named(low, choice, message):
    with pytest.raises(ringcast.RingcastError, match=message):
        ringcast.plot(low, **choice)
