"""Kp, AE, F10.7 and the user's own quantities: a row holds only what was known by its end."""

import json
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from project import ROOT
from ringcast.errors import RingcastError
from ringcast.formats.any_file import read_files
from ringcast.formats.hints import Hints
from ringcast.formats.omni2 import WORDS, WORDS_PER_LINE
from ringcast.planning.config.load import read_config
from ringcast.planning.study import StudyPlan
from ringcast.series.exogenous import held, when_known
from ringcast.series.periods import index_means
from ringcast.series.physics import derive
from ringcast.stages import own_files, prepare, resample
from ringcast.storage.files import checksum, write_json
from ringcast.storage.tables import read_table, write_table

HOUR = timedelta(hours=1)
NO_GAP = timedelta(0)


def omni_grids(folder, series, years=(2001, 2002)):
    """Kp counts the 3 h periods of a day from 1, and F10.7 is 100 plus the day of the month."""
    grids = []
    for year in years:
        times = pd.date_range(f"{year}-01-01", f"{year}-12-31 23:00", freq="h")
        words = np.zeros((len(times), WORDS_PER_LINE))
        words[:, :3] = np.transpose([times.year, times.day_of_year, times.hour])
        values = {"kp": 10 * (times.hour // 3 + 1), "f107": 100 + times.day, "ae": times.hour}
        for name, column in values.items():
            words[:, WORDS[name][0] - 1] = column
        file = folder / f"omni_hourly/{year}.dat"
        file.parent.mkdir(exist_ok=True)
        np.savetxt(file, words, fmt="%g")
        listed = {"files": [{"name": file.name, "sha256": checksum(file)}]}
        write_json(folder / "manifest.json", {"products": {"omni_hourly": listed}})
        grids.append(folder / f"{year}.parquet")
        days = [f"{year}-01-01", f"{year}-12-31"]
        resample.run(series, days, folder / "manifest.json", folder, grids[-1])
    return grids


def prepared(folder, series, **given):
    arguments = {"grids": [], "own": [], "hourly": [], "hourly_activity": []} | given
    settings = {"generated": False, "in_real_time": False, "delay_minutes": 0, "cubes": []}
    output = folder / "series.parquet"
    gaps = {"method": "linear", "limit_minutes": 360, "shuffle_seed": None}
    prepare.run("study", series, output=output, **settings, **gaps, **arguments)
    return read_table(output)


def test_hourly_rows_across_the_new_year(tmp_path):
    day = prepared(tmp_path, "omni_1h", grids=omni_grids(tmp_path, "omni_1h")).loc["2002-01-01"]
    assert day["kp"].tolist()[:9] == [8, 8, 1, 1, 1, 2, 2, 2, 3]
    assert day["f107"].tolist() == [131] * 20 + [101] * 4
    assert day["ae"].tolist() == list(range(24))


@pytest.mark.parametrize(
    "series, kp", [("omni_cme_2h", [8, 1, 2, 2, 3, 4]), ("omni_cme_6h", [2, 4, 6, 8])]
)
def test_longer_rows_have_the_last_kp_that_ended_in_them(tmp_path, series, kp):
    day = prepared(tmp_path, series, grids=omni_grids(tmp_path, series)).loc["2002-01-01"]
    assert day["kp"].tolist()[: len(kp)] == kp
    assert day.loc["2002-01-01 12:00", "f107"] == 131 and day["f107"].iloc[-1] == 101


def test_five_minute_rows(tmp_path, five_minutes):
    write_table(tmp_path / "grid.parquet", five_minutes["2001-03-01":"2001-03-03"])
    given = {"hourly": omni_grids(tmp_path, "omni_1h", [2001]), "hourly_activity": ["kp", "ae"]}
    day = prepared(tmp_path, "ace_5min", grids=[tmp_path / "grid.parquet"], **given)
    rows = day.loc[["2001-03-02 02:50", "2001-03-02 02:55", "2001-03-02 05:50"]]
    assert rows["kp"].tolist() == [8, 1, 1]
    assert rows["ae"].tolist() == [1, 2, 4]


def test_real_omni_around_the_storm_of_november_2003(real, tmp_path):
    file = real / "archive/spdf/omni/low_res_omni/omni2_2003.dat"
    own_files.run("omni_1h", [file], tmp_path / "own.parquet", ["ae", "f107", "kp"])
    series = prepared(tmp_path, "omni_1h", own=[tmp_path / "own.parquet"])
    lines = [line.split() for line in file.read_text().splitlines() if line.startswith("2003 324")]
    written_kp = [int(line[38]) / 10 for line in lines]
    assert len(set(written_kp)) > 4
    day = series.loc["2003-11-20"]
    assert day["kp"].tolist()[2:] == pytest.approx(written_kp[:-2], abs=0.04)
    assert day["f107"].iloc[20] == pytest.approx(float(lines[0][50])) != day["f107"].iloc[19]
    assert day["ae"].tolist() == [int(line[41]) for line in lines]


@given(
    name=st.sampled_from(["kp", "f107", "flux"]),
    cadence_minutes=st.sampled_from([5, 60, 180, 1440]),
    step_minutes=st.sampled_from([5, 60, 120, 360]),
    late_minutes=st.sampled_from([0, 2, 15, 45]),
)
def test_no_row_holds_a_value_whose_time_had_not_ended(
    name, cadence_minutes, step_minutes, late_minutes
):
    """Each value is the moment at which it could first be known."""
    step, cadence = (timedelta(minutes=each) for each in (step_minutes, cadence_minutes))
    stamps = pd.date_range("2001-01-01", "2001-01-04", freq=cadence)
    stamps += timedelta(minutes=late_minutes)
    known = {
        "kp": stamps.floor("3h") + 3 * HOUR,
        "f107": stamps.normalize() + 20 * HOUR,
        "flux": stamps + cadence,
    }[name]
    values = pd.Series((known - stamps[0]) / HOUR, stamps, name=name)
    rows = pd.date_range("2001-01-02", "2001-01-04", freq=step, inclusive="left")
    column = held(when_known(values, step), rows, 30 * HOUR)
    hours_old = (rows + step - stamps[0]) / HOUR - column
    assert (hours_old >= 0).all() and (hours_old <= 24 + step / HOUR).all()


@pytest.mark.parametrize("period, days", [("D", 2), ("D", 9), ("6h", 3), ("27D", 130), ("MS", 130)])
@pytest.mark.parametrize("late", ["0min", "30min"])
def test_a_mean_that_is_repeated_each_hour_is_known_when_it_ends(period, days, late):
    hours = pd.date_range("2001-01-01", periods=24 * days, freq="h")
    means = pd.Series(range(len(hours)), hours, float).resample(period).transform("max")
    repeated = means.shift(freq=late).drop(hours[30:31] + pd.Timedelta(late)).rename("flux")
    known = when_known(repeated, HOUR)[: hours[-1]]
    assert len(known) >= 2 and known.tolist() == hours.get_indexer(known.index).tolist()


def test_an_index_that_is_repeated_within_some_of_its_hours_stays_in_them():
    hours = pd.Series(np.arange(99.0), pd.date_range("2001-01-01", periods=99, freq="h"))
    times = hours.index.union(pd.date_range(hours.index[-2], periods=24, freq="5min"))
    means = index_means(hours.reindex(times, method="ffill"), HOUR)
    assert means.tolist() == hours.tolist()


def test_an_hourly_value_that_seldom_changes_is_not_held_back():
    values = pd.Series(0.0, pd.date_range("2001-01-01", periods=96, freq="h"), name="flag")
    values["2001-01-02 06:00":"2001-01-02 11:00"] = 1
    assert when_known(values, HOUR).tolist() == values.tolist()


def test_a_users_hourly_file_stamped_at_a_quarter_to_enters_the_next_row(tmp_path):
    times = pd.date_range("2001-01-01 00:45", periods=9, freq="h", name="time")
    values = {"bz": np.arange(1.0, 10), "dst": np.arange(1.0, 10), "flux": np.arange(1.0, 10)}
    pd.DataFrame(values, times).to_csv(tmp_path / "in.csv")
    own_files.run("omni_1h", [tmp_path / "in.csv"], tmp_path / "own.parquet", ["flux"])
    first = read_table(tmp_path / "own.parquet")[list(values)].iloc[0]
    assert (first.name, first.tolist()) == (pd.Timestamp("2001-01-01 01:00"), [1, 1, 1])


def test_values_that_are_already_in_their_rows_stay_there():
    times = pd.date_range("2001-01-01", periods=96, freq="h")
    for name in ("kp", "f107"):
        period = {"kp": "3h", "f107": "D"}[name]
        repeated = pd.Series(times.floor(period).hour + times.day, times, float, name)
        once = held(when_known(repeated, HOUR), times, NO_GAP)
        twice = held(when_known(once, HOUR), times, NO_GAP)
        pd.testing.assert_series_equal(once[24:], twice[24:])


def test_newell_is_the_published_function():
    wind = {"by": 3.0, "bz": -4.0, "speed": 512.0, "vx": -512.0, "density": 5.0}
    (newell,) = derive(pd.DataFrame(wind, pd.DatetimeIndex(["2001-01-01"])))["newell"]
    sine_squared = (1 + 4 / 5) / 2  # of half the clock angle
    assert newell == pytest.approx(4096 * 5 ** (2 / 3) * sine_squared ** (4 / 3))


def read_column(folder, label, cells, name):
    rows = [f"2001-01-01 {3 * row:02}:00;{cell}" for row, cell in enumerate(cells)]
    (folder / "in.csv").write_text("\n".join([f"time;{label}", *rows]))
    (reading,) = read_files([folder / "in.csv"], Hints(exogenous=[name]))
    return reading.records[name].tolist()


@pytest.mark.parametrize(
    "label, cells, name, values",
    [
        ("Kp", ["3+", "6-", "2o", "0"], "kp", [10 / 3, 17 / 3, 2, 0]),
        ("Kp index", [33, 57, 99, 90], "kp", [10 / 3, 17 / 3, np.nan, 9]),
        ("Kp*10", [3, 7, 0], "kp", [1 / 3, 2 / 3, 0]),
        ("KP", ["3,33", "7", ""], "kp", [3.33, 7, np.nan]),
        ("AE-index, nT", [999, 9999, 50], "ae", [999, np.nan, 50]),
        ("F10.7 (sfu)", [150.5, 999.9, 70], "f107", [150.5, np.nan, 70]),
        ("Proton flux [pfu]", [999, 20000, -1e31], "proton_flux", [999, 20000, np.nan]),
        ("status", [1, 2, 9999.9], "status", [1, 2, np.nan]),
        ("n", [-5, -3, -1], "n", [-5, -3, -1]),
    ],
)
def test_labels_and_values(tmp_path, label, cells, name, values):
    assert read_column(tmp_path, label, cells, name) == pytest.approx(values, nan_ok=True)


@pytest.mark.parametrize(
    "label, cells, message",
    [("kp", [48, 111, 154], "'kp' is not kp"), ("flux", [1, "high", 2], "line 3: 'high'")],
)
def test_wrong_values_are_refused(tmp_path, label, cells, message):
    with pytest.raises(RingcastError, match=message):
        read_column(tmp_path, label, cells, label)


class TestAStudysFiles:
    @pytest.fixture
    def plan(self, tmp_path, monkeypatch, hourly):
        monkeypatch.chdir(tmp_path)

        def plan(columns, inputs, **keys):
            hourly[:50].assign(flux=1.5, kp=2)[columns].to_csv("mine.csv")
            study = {"series": "omni_1h", "files": "mine.csv", "models": ["it"]} | keys
            study |= {"leads_minutes": [120], "detect": {"days": ["2001-02-01", "2001-03-01"]}}
            study["split"] = {"kind": "leave_one_out"}
            models = {"it": {"method": "gbm", "inputs": inputs}}
            return StudyPlan(
                "s", read_config(ROOT, {"studies": {"s": study}, "models": models}), ROOT
            )

        return plan

    @pytest.mark.parametrize(
        "columns, inputs, keys, downloads",
        [
            (["dst", "bz"], ["es"], {}, False),
            (["dst", "bz", "flux", "kp"], ["flux", "kp"], {}, False),
            (["dst", "bz"], ["kp"], {}, True),
            (["dst"], ["es"], {}, True),
            (["bz"], ["es"], {}, True),
            (["flux"], ["flux"], {"series": "omni_cme_2h"}, True),
            (["dst", "bz"], ["es"], {"downloads": True}, True),
            (["dst"], ["es"], {"downloads": False}, False),
        ],
    )
    def test_what_they_lack_is_downloaded(self, plan, columns, inputs, keys, downloads):
        assert bool(plan(columns, inputs, **keys).spans) == downloads

    def test_they_are_read_once(self, plan):
        plan(["dst", "bz"], ["es"])
        (noted,) = Path(".snakemake/ringcast/columns").iterdir()
        noted.write_text(json.dumps({"format_version": 1, "columns": ["bz"]}))
        assert plan(["dst", "bz"], ["es"]).spans

    def test_a_misspelt_input_is_refused_before_any_job(self, plan):
        with pytest.raises(RingcastError, match="'it' needs flx.*`files`"):
            plan(["bz", "flux"], ["flx"])

    def test_their_values_replace_the_downloads_where_they_have_any(self, tmp_path):
        (tmp_path / "mine.csv").write_text("time,dst\n2001-05-01 00:00,-77\n2001-05-01 01:00,-78\n")
        own_files.run("omni_1h", [tmp_path / "mine.csv"], tmp_path / "own.parquet")
        given = {
            "grids": omni_grids(tmp_path, "omni_1h", [2001]),
            "own": [tmp_path / "own.parquet"],
        }
        series = prepared(tmp_path, "omni_1h", **given)
        assert series.loc["2001-05-01", "dst"].tolist()[:3] == [-77, -78, 0]
        assert series["bz"].notna().all()
        given["grids"] = omni_grids(tmp_path, "omni_1h", [2002])
        with pytest.raises(RingcastError, match="dst only from 2001-05-01"):
            prepared(tmp_path, "omni_1h", **given)
