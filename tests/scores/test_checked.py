"""A forecast table with an ordinary bug is refused, or scored as if it had none."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ringcast
from made_up_study import MadeUpStudy
from project import ROOT
from ringcast.models.base import Task
from ringcast.stages import outside_forecasts
from ringcast.storage.tables import read_table, write_table
from ringcast.training.forecasts import forecast_table

STORED = ROOT / "tests/release/simulated/study/results/pinned"


def valid_table(seed=0):
    """Five storms at two lead times. Its probability and alarm for -50 nT are perfect."""
    random = np.random.default_rng(seed)
    times = pd.date_range("2001-01-01", periods=60, freq="h")
    rows = pd.DataFrame({"time": times, "storm": np.arange(60) // 12})
    table = pd.concat([rows.assign(lead_minutes=lead) for lead in (60, 120)], ignore_index=True)
    observed = random.integers(-150, 10, len(table)).astype(float)
    forecast = observed + random.normal(0, 5, len(table)).round(1)
    table = table.assign(observed=observed, forecast=forecast, q05=forecast - 8, q95=forecast + 8)
    return table.assign(probability=1.0 * (observed <= -50), alarm=observed <= -50, threshold=-50)


def through_csv(table):
    return pd.read_csv(io.StringIO(table.to_csv(index=False)))


def with_cell(column, value, row=7):
    return lambda table: table.assign(**{column: table[column].astype(object)}).pipe(
        lambda copy: copy.assign(**{column: copy[column].mask(copy.index == row, value)})
    )


def pooled(scores, metric):
    return scores.query("scope == 'pooled' and metric == @metric")["value"].tolist()


HARMLESS = {
    "rows twice": lambda table: pd.concat([table, table[:40]]),
    "a CSV": through_csv,
    "halves": lambda table: pd.concat([table[50:], table[:50]]),
    "shuffled": lambda table: table.sample(frac=1, random_state=1),
    "a Timedelta": lambda table: table.assign(
        lead_minutes=table["lead_minutes"].map(lambda lead: pd.Timedelta(lead, "min"))
        if table["lead_minutes"].dtype.kind == "i"
        else table["lead_minutes"]
    ),
    "alarms as words": lambda table: table.assign(alarm=table["alarm"].astype(str)),
    "categories": lambda table: table.astype({"storm": "category"}),
}
HARMFUL = {
    "observed": [99999, np.inf, -np.inf, -999.9, 1e31, 700, "none"],
    "forecast": [np.inf, -99999, "deep"],
    "q05": [400, -np.inf],
    "probability": [80, -0.1],
    "alarm": [-1, 0.5, "yes"],
    "threshold": [-100, np.nan],
    "lead_minutes": [1.5, -60, 3.6e12, np.nan],
    "time": ["01/02/2003", None],
}
DOORS = [ringcast.score, ringcast.plot, lambda table: ringcast.compare(valid_table(), table)]


@pytest.mark.parametrize("column, value", [(c, v) for c in HARMFUL for v in HARMFUL[c]])
def test_a_bad_value_is_refused_at_every_entry_point_by_model_column_and_row(column, value):
    table = with_cell(column, value)(valid_table()).assign(model="mine")
    for door in DOORS:
        with pytest.raises(ringcast.RingcastError, match=f"'mine', {column} .* row 7 "):
            door(table)


@settings(max_examples=25)
@given(
    harmless=st.lists(st.sampled_from(list(HARMLESS)), max_size=3),
    harm=st.none() | st.sampled_from([(c, v) for c in HARMFUL for v in HARMFUL[c]]),
    row=st.integers(0, 119),
    seed=st.integers(0, 3),
)
@pytest.mark.slow
def test_a_corrupted_table_is_refused_or_scored_as_before(harmless, harm, row, seed):
    table = valid_table(seed)
    changed = with_cell(*harm, row)(table) if harm else table
    for name in harmless:
        changed = HARMLESS[name](changed)
    try:
        scores = ringcast.score(changed)
    except ringcast.RingcastError:
        assert harm
    else:
        pd.testing.assert_frame_equal(scores, ringcast.score(table))


def test_repeated_rows_favour_neither_side_of_a_comparison():
    first = valid_table()
    second = first.assign(forecast=first["forecast"] + np.resize([3, -2, 1], len(first)))
    expected = ringcast.compare(first, second)["difference"].tolist()
    twice = pd.concat([first, first[:40]]), pd.concat([second, second[70:]])
    assert ringcast.compare(*twice)["difference"].tolist() == pytest.approx(expected)
    assert (-ringcast.compare(*twice[::-1])["difference"]).tolist() == pytest.approx(expected)


def test_a_row_with_two_observations_is_refused():
    table = valid_table()
    with pytest.raises(ringcast.RingcastError, match="observed has two different values"):
        ringcast.score(pd.concat([table, table[5:6].assign(observed=3)]))


def test_a_copy_that_lost_its_storm_and_an_event_for_an_observation_are_refused():
    table = valid_table()
    with pytest.raises(ringcast.RingcastError, match="storm is missing.* copy"):
        ringcast.score(pd.concat([table, table[:10].drop(columns="storm")]))
    with pytest.raises(ringcast.RingcastError, match="observed cannot be read"):
        ringcast.score(table.assign(observed=table["observed"] <= -50))


def test_the_threshold_outlasts_concat_and_a_csv():
    table = valid_table()
    deeper = table.assign(probability=1.0 * (table["observed"] <= -100), threshold=-100)
    both = through_csv(pd.concat([table.assign(model="a"), deeper.assign(model="b")]))
    assert pooled(ringcast.score(both), "brier") == [0] * 4
    assert pooled(ringcast.score(table), "tss") == [1] * 2
    for wrong in (
        lambda: ringcast.compare(table, deeper),
        lambda: ringcast.score(table, threshold=-100),
        lambda: ringcast.score(both.assign(threshold=both["threshold"].replace(-100, np.nan))),
    ):
        with pytest.raises(ringcast.RingcastError, match="threshold"):
            wrong()


def test_a_table_of_an_earlier_release_takes_its_threshold_from_attrs():
    table = valid_table().drop(columns="threshold")
    table.attrs = {"threshold": -50}
    assert pooled(ringcast.score(table), "brier") == [0, 0]


def test_a_loaded_study_scores_the_same_from_a_csv():
    table = ringcast.load_forecasts(STORED)
    scores = ringcast.score(table)
    assert "mean_complete" in set(scores["scope"]) and set(scores["data"]) == {"simulated"}
    pd.testing.assert_frame_equal(ringcast.score(through_csv(table)), scores)


@pytest.mark.parametrize("change", [lambda table: table.drop(9), with_cell("observed", np.nan, 9)])
def test_seeds_with_different_rows_are_named(change):
    table = valid_table()
    seeds = pd.concat([table.assign(seed=0), change(table).assign(seed=1)])
    for door in DOORS:
        with pytest.raises(ringcast.RingcastError, match="seed lacks: 0 .*row 9 "):
            door(seeds)


def test_models_with_different_rows_are_named_with_the_first():
    table = valid_table()
    both = pd.concat([table.assign(model="a"), table.drop(9).assign(model="b")])
    with pytest.raises(ringcast.RingcastError, match="'b' and 'a' .* 2001-01-01 09:00"):
        ringcast.score(both)


@pytest.mark.parametrize(
    "returned, cause",
    [
        ({"forecast": np.zeros((3, 6))}, r"`forecast` in the shape \(3, 6\)"),
        ({"forecast": np.zeros((2, 3))}, "shape"),
        (np.zeros((3, 2)), "must return a dict"),
        ({"forecast": np.zeros((3, 2)), "observed": np.zeros((3, 2))}, "`observed`"),
        ({"forecast": np.full((3, 2), np.nan)}, "no forecast for"),
        ({"forecast": np.zeros((3, 2)), "lowest": np.full((3, 2), np.inf)}, "lowest is empty"),
        ({"probability": np.zeros((3, 2)), "alarm": -np.ones((3, 2))}, "alarm must be 0 or 1"),
        ({"forecast": [[0, 0]] * 3, "q05": [[1, 1]] * 3, "q95": [[0, 0]] * 3}, "above q95"),
    ],
)
def test_what_predict_returns_is_checked(returned, cause):
    task = Task("dst", 60, [60, 180], False, "hold", 360, seed=0)
    series = pd.DataFrame({"dst": -5.0}, pd.date_range("2001-01-01", periods=9, freq="h"))
    rows = pd.DataFrame({"time": series.index[:3], "fold": "all", "storm": "1"})
    with pytest.raises(ringcast.RingcastError, match=f"'mine'.*{cause}"):
        forecast_table("mine", rows, returned, task, task.targets(series, series.index[:3]))


@pytest.fixture
def enter(tmp_path):
    rows = valid_table().assign(fold="all").astype({"storm": "string"})
    write_table(tmp_path / "rows.parquet", rows, threshold=-50)

    def enter(table, suffix):
        entry = tmp_path / f"entry.{suffix}"
        getattr(table, f"to_{suffix}")(entry, index=False)
        outside_forecasts.run(entry, tmp_path / "rows.parquet", tmp_path / "theirs.parquet")
        return read_table(tmp_path / "theirs.parquet")

    return enter


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_an_entry_is_checked(enter, suffix):
    table = valid_table()
    untidy = HARMLESS["rows twice"](HARMLESS["a Timedelta"](table)).drop(columns="threshold")
    columns = ["metric", "value"]
    scores = ringcast.score(enter(untidy, suffix))
    pd.testing.assert_frame_equal(scores[columns], ringcast.score(table)[columns])
    for change in ({"q05": 400}, {"alarm": 2 * table["alarm"] - 1}, {"threshold": -100}):
        with pytest.raises(ringcast.RingcastError, match=f"entry.{suffix}: .*{next(iter(change))}"):
            enter(table.assign(**change), suffix)


def test_a_stored_table_is_checked(tmp_path):
    study = MadeUpStudy(tmp_path)
    study.add("mine", forecast=0.0, q05=1.0, q95=-1.0)
    for door in (study.score, lambda: ringcast.load_forecasts(study.folder, "mine")):
        with pytest.raises(ringcast.RingcastError, match="'mine', q05 is above q95"):
            door()


def test_a_score_from_one_storm_has_no_interval():
    table = valid_table()
    table.loc[3, "observed"] = -300
    scores = ringcast.score(table).query("lead_minutes == 60 and scope != 'storm'")
    has_interval = scores["low"].notna().groupby(scores["metric"]).agg(set)
    assert has_interval["rmse_super"] == {False} and has_interval["rmse_intense"] == {True}


def test_two_stamps_a_second_apart_leave_the_delay_as_it_is():
    times = pd.date_range("2001-01-01", periods=500, freq="h")
    index = np.random.default_rng(0).normal(-20, 9, 503).round()
    table = pd.DataFrame({"time": times, "lead_minutes": 180, "observed": index[3:]})
    table["forecast"] = index[:-3]
    stray = table[9:10].assign(time=times[9] + pd.Timedelta(seconds=1))
    assert pooled(ringcast.score(pd.concat([table, stray])), "delay_minutes") == [180]
