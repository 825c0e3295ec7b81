"""A study that trains on a catalogue, and tests on the storms that it detects."""

import pandas as pd

from ringcast.folds.splits import split
from ringcast.stages import storms
from ringcast.storage.tables import read_table, write_table
from ringcast.storms.finding import main_phases, storm_windows
from ringcast.targets import DST


def series():
    dst = pd.Series(5.0, pd.date_range("2001-01-01", "2001-03-31", freq="h", unit="ns"))
    dst["2001-01-10"] = -120
    dst["2001-03-01 00:00":"2001-03-01 20:00"] = -110
    dst["2001-03-02 03:00":"2001-03-02 09:00"] = [-20, -60, -150, -250, -200, -150, -90]
    dst["2001-03-25"] = -130
    return dst.to_frame("dst").assign(bz=0.0)


def folds_until(last_day, folder):
    write_table(folder / "series.parquet", series())
    (folder / "old.tsv").write_text("storm\tfirst_day\tlast_day\n1\t2001-01-09\t2001-01-12\n")
    detect = {"days": ["2001-02-01", last_day], "threshold": -100}
    output = folder / "storms.parquet"
    storms.run("dst", 60, detect, folder / "series.parquet", [folder / "old.tsv"], output)
    return split(storm_windows(read_table(output)), "fixed", validate_every=5)["fixed"]


def test_the_catalogue_trains_and_no_hour_is_in_two_detected_storms(tmp_path):
    fold = folds_until("2001-03-15", tmp_path)
    assert [storm.storm for storm in fold.train] == ["1"]
    first, second = fold.test
    assert (first.storm, second.storm) == ("2001-03-01", "2001-03-02")
    assert second.start - first.end == pd.Timedelta(seconds=1)
    assert pd.Timestamp("2001-03-01 20:00") < first.end < pd.Timestamp("2001-03-02 03:00")


def test_a_later_last_day_adds_storms_even_beyond_the_data(tmp_path):
    earlier = folds_until("2001-03-15", tmp_path).test
    *same, added = folds_until("2002-01-01", tmp_path).test
    assert same == earlier and added.storm == "2001-03-25"


def test_a_main_phase_runs_from_the_last_calm_value_to_the_peak():
    (phase,) = main_phases(series()["dst"], DST, -200)
    assert phase[:2] == (pd.Timestamp("2001-03-02 03:00"), pd.Timestamp("2001-03-02 06:00"))
