from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ringcast.errors import RingcastError
from ringcast.folds.purge import inner_folds, training_data
from ringcast.folds.splits import Fold, fold_of_all_data, read_folds, split, write_folds
from ringcast.models.base import Task
from ringcast.series.grid import inside
from ringcast.series.windows import Window
from ringcast.storms.catalogue import read_catalogue
from ringcast.training.data import data_for
from ringcast.training.store import create_model

HOUR = timedelta(hours=1)
START = datetime(2001, 1, 1)
SERIES = pd.DataFrame({"dst": 0.0}, pd.date_range(START, periods=700, freq="h"))


def windows(spans):
    return [
        Window(START + first * HOUR, START + (first + length) * HOUR, str(number))
        for number, (first, length) in enumerate(spans)
    ]


def hours_of(times):
    return list((times - START) // HOUR)


def hours(first, last):
    return list(range(first, last + 1))


storm_lists = st.lists(
    st.tuples(st.integers(0, 500), st.integers(5, 120)), min_size=4, max_size=9
).map(windows)


@given(
    storm_lists,
    st.integers(0, 6),
    st.integers(0, 30),
    st.sampled_from([{"kind": "leave_one_out"}, {"kind": "groups", "groups": 2}]),
)
def test_no_training_row_touches_a_test_window(storms, lead, looks_back, settings):
    folds = split(storms, validate_every=3, **settings)
    assert sorted(storm for fold in folds.values() for storm in fold.test) == sorted(storms)
    for fold in folds.values():
        data = training_data(SERIES, fold, "dst", [lead * HOUR], looks_back * HOUR, 2 * HOUR)
        with_targets = [window.widened(0 * HOUR, lead * HOUR) for window in fold.test]
        secret = SERIES.index[inside(SERIES.index, with_targets)]
        assert data.series.index.intersection(secret).empty
        for offset in range(-looks_back, lead + 1):
            assert (data.times + offset * HOUR).intersection(secret).empty
        assert data.train.intersection(data.validation).empty


def test_purging_keeps_what_it_can():
    (fold,) = split(windows([(0, 100), (90, 100)]), "fixed", validate_every=5, test=["1"]).values()
    data = training_data(SERIES, fold, "dst", [2 * HOUR], 6 * HOUR, 0 * HOUR)
    assert (data.train[0], data.train[-1]) == (START, START + 87 * HOUR)


def test_no_training_row_is_filled_from_a_test_window_or_helps_to_fill_one():
    """Linear filling carries a value across a gap, up to the limit, in both directions."""
    everything, tested = windows([(0, 300), (100, 50)])
    fold = Fold([everything], [], [tested])
    data = training_data(SERIES, fold, "dst", [2 * HOUR], history=6 * HOUR, gap_limit=3 * HOUR)
    # The targets reach to hour 152, so with the limit hours 97 to 155 are embargoed.
    assert hours_of(data.series.index) == hours(0, 96) + hours(156, 302)
    assert hours_of(data.train) == hours(0, 94) + hours(162, 300)


def test_a_model_is_purged_by_its_history_and_its_tasks_gap_limit():
    task = Task("dst", 60, [120], False, "linear", gap_limit_minutes=180, seed=0)
    model = create_model("burton", {"oldest_hours": 6}, task)
    everything, tested = windows([(0, 300), (100, 50)])
    data = data_for(model, SERIES, Fold([everything], [], [tested]))
    assert hours_of(data.train) == hours(0, 94) + hours(162, 300)


def test_no_training_row_touches_a_validation_window():
    before, validating, after = windows([(0, 99), (100, 50), (151, 149)])
    fold = Fold([before, after], [validating], [])
    data = training_data(SERIES, fold, "dst", [2 * HOUR], history=6 * HOUR, gap_limit=3 * HOUR)
    assert hours_of(data.validation) == hours(100, 150)
    assert hours_of(data.train) == hours(0, 94) + hours(162, 300)


def test_inner_folds_hold_out_whole_storms():
    storms = windows([(number * 100, 90) for number in range(6)])
    fold = fold_of_all_data(split(storms, "leave_one_out", validate_every=3))
    data = training_data(SERIES, fold, "dst", [HOUR], HOUR, HOUR)
    folds = inner_folds(data, 3, 20 * HOUR)
    assert (sum(held for _, held in folds) == 1).all()
    for train, held in folds:
        assert held.sum() == 2 * 91
        hours_apart = np.subtract.outer(hours_of(data.times[train]), hours_of(data.times[held]))
        assert np.abs(hours_apart).min() > 20


def test_years_and_their_file(tmp_path):
    folds = split([], "years", blocks=[[2001, 2004], [2002], [2003]], validation=[3, 3, 2])
    years = [[window.start.year for window in part] for part in folds["block_1"]]
    assert years == [[2002], [2003], [2001, 2004]]
    write_folds(tmp_path / "folds.json", folds)
    assert read_folds(tmp_path / "folds.json") == folds


@pytest.mark.parametrize(
    "text, encoding",
    [
        ("storm\tfirst_day\tlast_day\nSäo\t2003-11-13\t2003-11-24\n", "utf-8"),
        (
            "My storms;;\r\nStorm;First day;Last day\r\n;;\r\nSäo;13.11.2003;24.11.2003\r\n",
            "cp1252",
        ),
        ('"STORM","FIRST_DAY","LAST_DAY"\n"Säo","11/13/2003","24 Nov 2003"\n', "utf-16"),
    ],
)
def test_catalogues_as_spreadsheets_save_them(tmp_path, text, encoding):
    (tmp_path / "storms").write_bytes(text.encode(encoding))
    assert read_catalogue(tmp_path / "storms") == [
        Window(datetime(2003, 11, 13), datetime(2003, 11, 24, 23, 59, 59), "Säo")
    ]


@pytest.mark.parametrize(
    "row, cause",
    [
        ("1,01/02/2003,05/02/2003", "day or the month"),
        ("1,2003-02-05,2003-02-01", "before it starts"),
        ("1,soon,later", "not a date"),
    ],
)
def test_a_wrong_catalogue_names_the_line(tmp_path, row, cause):
    (tmp_path / "storms.csv").write_text(f"storm,first_day,last_day\n{row}\n")
    with pytest.raises(RingcastError, match=f"storms.csv, line 2: .*{cause}"):
        read_catalogue(tmp_path / "storms.csv")


@given(storm_lists)
def test_a_random_split_gives_each_row_one_role_and_tests_a_fifth(storms):
    (fold,) = split(storms, "random_rows", row_minutes=60, validate_every=5).values()
    train, validation, test = (inside(SERIES.index, role) for role in fold)
    in_storms = inside(SERIES.index, storms)
    assert (train.astype(int) + validation + test == in_storms).all()
    assert test.sum() == round(in_storms.sum() / 5)


def test_only_the_random_split_trains_beside_its_test_rows(tmp_path):
    storms = windows([(50, 99), (200, 99), (400, 99)])
    folds = split(storms, "random_rows", row_minutes=60, validate_every=5)
    write_folds(tmp_path / "folds.json", folds | split(storms, "leave_one_out", validate_every=2))
    stored = read_folds(tmp_path / "folds.json")
    for name, fold in stored.items():
        data = training_data(SERIES, fold, "dst", [HOUR], 6 * HOUR, 0 * HOUR)
        assert not inside(data.train, fold.test).any()
        assert inside(data.train + HOUR, fold.test).any() == (name == "random_rows")
