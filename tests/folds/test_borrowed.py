"""A study that tests another's models must not test what they learned."""

from datetime import datetime, timedelta

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from project import ROOT
from ringcast.errors import RingcastError
from ringcast.folds.borrowed import Reach, borrowed_folds
from ringcast.folds.purge import training_data
from ringcast.folds.splits import Fold, UnpurgedFold, leave_one_out
from ringcast.planning.config.load import read_config
from ringcast.planning.study import StudyPlan
from ringcast.series.windows import Window

START = datetime(2001, 1, 1)
HOUR = timedelta(hours=1)
SERIES = pd.DataFrame({"dst": 0.0}, pd.date_range(START, periods=400, freq="h"))
REACH = Reach(lead_minutes=120, gap_limit_minutes=60, history_minutes=[300])


def window(first, hours, storm="new"):
    return Window(START + first * HOUR, START + (first + hours) * HOUR, storm)


def is_accepted(test, fold):
    try:
        return bool(borrowed_folds([test], {"only": fold}, REACH, "other"))
    except RingcastError:
        return False


windows = st.builds(window, st.integers(20, 200), st.integers(1, 60))


@given(train=windows, test=windows, new=windows)
def test_what_is_accepted_would_have_cost_no_training_row(train, test, new):
    def rows(tests):
        fold = Fold([train], [], tests)
        return training_data(SERIES, fold, "dst", [2 * HOUR], 5 * HOUR, HOUR).train

    fold = Fold([train], [], [test])
    assert is_accepted(test, fold)
    assert is_accepted(new, fold) == rows([test]).equals(rows([test, new]))


def test_validation_counts_and_an_unpurged_fold_has_no_safe_rows_inside():
    storm = window(100, 10)
    assert not is_accepted(storm, Fold([], [window(105, 10)], []))
    assert not is_accepted(storm, UnpurgedFold([window(90, 50)], [], [storm]))


def test_each_storm_goes_to_a_fold_that_never_saw_it():
    storms = [window(100 * number, 10, str(number)) for number in range(3)]
    new = window(350, 10)
    folds = borrowed_folds([storms[2], new], leave_one_out(storms, 5), REACH, "other")
    assert {name: fold.test for name, fold in folds.items()} == {
        "storm_2": [storms[2]],
        "storm_0": [new],
    }


def plan(**keys):
    study = {"trained_in": "dst_bagging", "split": {"kind": "dates", "test": [["2020-01-01"] * 2]}}
    return StudyPlan("new", read_config(ROOT, {"studies": {"new": study | keys}}), ROOT)


def test_it_downloads_only_its_own_days():
    assert plan().spans == ["2019-01-01_2019-12-31", "2020-01-01_2020-12-31"]


@pytest.mark.parametrize(
    "keys, message",
    [
        ({"trained_in": "dst_baging"}, "unknown study 'dst_baging'"),
        ({"models": ["gbm"]}, "'dst_bagging' does not train 'gbm'"),
        ({"leads_minutes": [720]}, "leads_minutes.* lead.*'dst_bagging'"),
        ({"threshold": -30}, "threshold: .*'dst_bagging'"),
        (
            {"split": {"kind": "dates", "test": [["2010-01-01"] * 2]}},
            "2010-01-01.* touches .*'dst_bagging'",
        ),
    ],
)
def test_mistakes(keys, message):
    with pytest.raises(RingcastError, match=message):
        plan(**keys)
