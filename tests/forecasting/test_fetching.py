"""Forecasts by date: the archives' files, the user's cache, and what is said about them."""

import os
import shutil
import time
from datetime import date, timedelta

import pandas as pd
import pytest
import xarray as xr
from matplotlib.figure import Figure

import ringcast
from ringcast import RingcastError
from ringcast.cli import main
from ringcast.downloads import user_cache
from ringcast.forecasting.figure import LATER
from ringcast.forecasting.labels import IN_SAMPLE
from ringcast.series.training_periods import TrainingPeriods
from ringcast.simulate.weather import simulate
from ringcast.simulate.wind_files import write_omni

YEAR = "spdf/omni/low_res_omni/omni2_2001.dat"
HOURLY_AT = "2001-09-10 18:00"  # far from the storms that have ACE's files
VALUES = ["time", "lead_minutes", "forecast", "q05", "q95", "probability"]
HOUR = pd.Timedelta(hours=1)


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setattr(user_cache, "BACKOFF_SECONDS", 0)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def mirror(archive, tmp_path):
    """The simulated archive, without the file that says so."""
    left_out = shutil.ignore_patterns("SIMULATED.txt")
    return shutil.copytree(archive, tmp_path / "mirror", ignore=left_out)


@pytest.fixture(scope="module")
def storm(archive):
    """The first and last day of a storm that has ACE's files."""
    storms = pd.read_csv(archive / "storms/symh.tsv", sep="\t", parse_dates=[1, 2])
    return storms.iloc[1]


@pytest.fixture
def drawn(monkeypatch):
    figures = []
    save = Figure.savefig
    monkeypatch.setattr(
        Figure, "savefig", lambda self, *a, **k: (figures.append(self), save(self, *a, **k))
    )
    return figures


def said(table):
    return " ".join(table.attrs["notes"])


@pytest.mark.parametrize("index", ["dst", "kp"])
def test_a_date_gives_what_its_file_gives(mirror, index):
    fetched = ringcast.forecast(index=index, at=HOURLY_AT, mirror=mirror)
    named = ringcast.forecast(mirror / YEAR, index, at=HOURLY_AT)
    pd.testing.assert_frame_equal(fetched, named)
    assert "OMNI's hourly data" in said(fetched) and "ACE" not in said(fetched)


def test_an_outlook_gives_what_its_files_give_across_the_new_year(mirror):
    at = "2002-01-03 06:00"
    years = sorted((mirror / YEAR).parent.glob("omni2_200[12].dat"))
    named = ringcast.outlook(years, sorted(mirror.glob("donki/CME/*.json")), at=at)
    fetched = ringcast.outlook(at=at, mirror=mirror)
    pd.testing.assert_frame_equal(fetched, named)
    assert "DONKI's CMEs" in said(fetched) and fetched.attrs["cmes"] == named.attrs["cmes"]


@pytest.mark.slow
def test_fine_wind_is_used_only_if_it_leads_up_to_the_issue(mirror, storm):
    during = ringcast.forecast(index="dst", at=storm["last_day"], mirror=mirror)
    hourly = ringcast.forecast(mirror / YEAR, "dst", at=storm["last_day"])
    assert "ACE's solar wind" in said(during)
    assert not during["forecast"].equals(hourly["forecast"])
    after = storm["last_day"] + pd.Timedelta(days=2, hours=6)  # ACE's files end 6 h before
    fetched = ringcast.forecast(index="dst", at=after, mirror=mirror)
    pd.testing.assert_frame_equal(fetched, ringcast.forecast(mirror / YEAR, "dst", at=after))


def test_symh_needs_fine_wind(mirror, storm):
    table = ringcast.forecast(index="symh", at=storm["last_day"], mirror=mirror)
    assert "OMNI's SYM-H" in said(table) and table["persistence"].notna().all()
    with pytest.raises(RingcastError, match="only hourly solar wind for 2001-09-10"):
        ringcast.forecast(index="symh", at=HOURLY_AT, mirror=mirror)


@pytest.mark.parametrize("history, issues", [(False, 96), (True, 24)])
def test_a_period_is_that_part_of_the_whole(mirror, history, issues):
    period = {"start": "2001-09-10", "end": "2001-09-10", "history": history}
    fetched = ringcast.forecast(index="dst", mirror=mirror, **period)
    assert fetched["issued"].nunique() == issues
    assert fetched["issued"].min() == pd.Timestamp("2001-09-10")
    assert fetched["observed"].notna().all()
    weeks = ringcast.fetch("2001-08-01", "2001-09-12", mirror=mirror)
    whole = ringcast.forecast(weeks, "dst", history=history, replay=not history)
    whole = whole[whole["issued"].isin(fetched["issued"])].reset_index(drop=True)
    pd.testing.assert_frame_equal(fetched[VALUES], whole[VALUES], atol=0.01)
    named = ringcast.forecast(weeks, "dst", **period)
    pd.testing.assert_frame_equal(fetched[VALUES], named[VALUES], atol=0.01)


def test_an_outlooks_period_has_only_its_issues(mirror):
    table = ringcast.outlook(start="2001-09-10", end="2001-09-11", mirror=mirror)
    assert list(table["issued"].unique()) == list(pd.date_range("2001-09-10", periods=8, freq="6h"))


def test_fetch_gives_the_period_as_read_would(mirror, storm):
    table = ringcast.fetch("2001-12-31", "2002-01-01", mirror=mirror)
    assert list(table["time"]) == list(pd.date_range("2001-12-31", periods=48, freq="h"))
    read = ringcast.read(mirror / YEAR).tail(24).reset_index(drop=True)
    pd.testing.assert_frame_equal(table.head(24), read)
    assert table.attrs["wind_at"] == "earth"
    fine = ringcast.fetch(storm["first_day"], storm["last_day"], fine=True, mirror=mirror)
    assert fine.attrs["wind_at"] == "l1"
    assert min(fine["bz"].count(), fine["symh"].count()) > 10 * fine["dst"].count() > 0


@pytest.mark.slow
def test_what_is_cached_is_not_asked_for_again_and_works_offline(mirror, storm, serve, capsys):
    server = serve(mirror)
    words = [
        "forecast",
        "--index",
        "dst",
        "--at",
        str(storm["last_day"]),
        "--mirror",
        server.address,
    ]
    assert main(words) == 0
    first = capsys.readouterr()
    assert f"Fetching omni2_2001.dat from {server.address}" in first.err
    server.requests.clear()
    assert main(words) == 0
    assert capsys.readouterr().out == first.out
    assert [path for path in server.requests if "2000" not in path and path != "/spdf/"] == []
    server.stop()
    for mark in (mirror.parent / "cache").rglob("*.absent"):  # as on the next day
        mark.unlink()
    assert main(words) == 0
    offline = capsys.readouterr().out
    assert offline.partition("Note")[0] == first.out.partition("Note")[0]
    assert "Only what was cached is used" in offline


def test_a_folder_may_be_edited_or_unplugged_and_never_stands_in_for_another(mirror, archive):
    before = ringcast.fetch(HOURLY_AT, HOURLY_AT, mirror=mirror)
    write_omni(mirror, simulate(2001, 1, seed=9)[0])
    edited = ringcast.fetch(HOURLY_AT, HOURLY_AT, mirror=mirror)
    assert not edited.equals(before)
    shutil.rmtree(mirror)
    assert ringcast.fetch(HOURLY_AT, HOURLY_AT, mirror=mirror).equals(edited)
    assert ringcast.fetch(HOURLY_AT, HOURLY_AT, mirror=archive).equals(before)
    with pytest.raises(RingcastError, match="no data for 2001-09-10.*no such folder"):
        ringcast.fetch(HOURLY_AT, HOURLY_AT, mirror=mirror.with_name("mistyped"))


def test_an_incomplete_file_is_fetched_again(tmp_path, serve):
    year = simulate(2001, 1, seed=1)[0]
    write_omni(tmp_path / "mirror", year[:"2001-09-09"].reindex(year.index))
    address = serve(tmp_path / "mirror").address
    assert ringcast.fetch("2001-09-09", "2001-09-12", mirror=address)["dst"].count() == 24
    write_omni(tmp_path / "mirror", year)
    assert ringcast.fetch("2001-09-09", "2001-09-12", mirror=address)["dst"].count() == 96


def test_a_file_is_final_only_if_it_was_fetched_long_after_its_date(mirror, serve, tmp_path):
    server = serve(mirror)
    ringcast.fetch(HOURLY_AT, HOURLY_AT, mirror=server.address)
    (record,) = tmp_path.rglob("omni2_2001.dat.json")
    soon_after = time.mktime(date(2001, 10, 1).timetuple())
    os.utime(record, (soon_after, soon_after))
    for _ in range(2):
        ringcast.fetch(HOURLY_AT, HOURLY_AT, mirror=server.address)
    assert server.requests.count(f"/{YEAR}") == 2


def test_a_recent_date_is_told_that_omni_lags(tmp_path):
    today = pd.Timestamp(date.today())
    last = today - timedelta(days=30)
    year = simulate(last.year, 1, seed=1)[0]
    write_omni(tmp_path / "mirror", year[:last].reindex(year.index))
    table = ringcast.fetch(last - timedelta(days=2), last, mirror=tmp_path / "mirror")
    assert "OMNI lags behind the present by weeks" in said(table)
    with pytest.raises(RingcastError, match="lags.*--live"):
        ringcast.forecast(index="dst", at=today, mirror=tmp_path / "mirror")


def test_a_simulated_mirror_labels_the_table_and_the_figure(archive, drawn, capsys):
    words = ["--at", HOURLY_AT, "--mirror", str(archive), "--output", "t.csv", "--plot"]
    for command in (["forecast", "--index", "dst"], ["outlook"]):
        assert main([*command, *words]) == 0
        assert "SIMULATED" in capsys.readouterr().out
        assert set(pd.read_csv("t.csv")["data"]) == {"simulated"}
        assert drawn.pop().get_supxlabel() == "Simulated data."


@pytest.mark.parametrize(
    "words, cause",
    [
        ([], "--at TIME"),
        (["--replay", "--at", HOURLY_AT, "--plot"], "--start and --end"),
        (["--start", "2001-09-10", "--plot"], "--start and --end"),
        (["--start", "2001-09-10", "--end", "2001-09-11"], "needs --output"),
        (["--start", "2001-09-10", "--end", "2001-09-09", "--plot"], "ends .* before it starts"),
        (["--at", HOURLY_AT, "--end", HOURLY_AT], "not both"),
        (["--at", "1950-01-01"], "no data for 1950-01-01"),
        (["--at", "2011-01-01"], "omni2_2011.dat"),
        (["wind.csv", "--at", HOURLY_AT], "--mirror is for fetching"),
    ],
)
@pytest.mark.parametrize("command", [["forecast", "--index", "dst"], ["outlook"]])
def test_mistakes_get_one_message(archive, capsys, command, words, cause):
    assert main([*command, "--mirror", str(archive), *words]) == 1
    assert pd.Series([capsys.readouterr().err]).str.contains(cause).item()


@pytest.mark.parametrize("command", [["forecast", "--index", "dst"], ["outlook"]])
def test_a_figure_shows_what_followed_apart_from_what_was_known(mirror, drawn, command):
    at = pd.Timestamp(HOURLY_AT)
    assert main([*command, "--at", HOURLY_AT, "--mirror", str(mirror), "--plot"]) == 0
    (axis,) = [axis for axis in drawn[0].axes if axis.get_ylabel() == "Dst (nT)"]
    (later,) = [line for line in axis.lines if line.get_label() == LATER["label"]]
    known = axis.lines[0]
    assert known.get_xdata()[-1] == later.get_xdata()[0] == at - 1.5 * HOUR  # the hour from 16:00
    dst = ringcast.read(mirror / YEAR).set_index("time")["dst"][at - 2 * HOUR :]
    assert list(later.get_ydata()[:12]) == list(dst[:12])


def test_a_date_that_the_model_learned_from_is_marked(hourly, drawn, capsys):
    weeks = hourly["2001-03-01":"2001-03-20"]
    weeks.to_csv("old.csv")
    assert main(["forecast", "old.csv", "--index", "dst", "--plot", "--output", "t.csv"]) == 0
    assert "trained on this date" in capsys.readouterr().out
    assert set(pd.read_csv("t.csv")["caveat"]) == {IN_SAMPLE} == {drawn[0].get_supxlabel()}
    across = weeks.shift(freq=pd.Timestamp("2024-12-25") - weeks.index[0])
    for table in (
        ringcast.forecast(across, "kp", replay=True),
        ringcast.forecast(across, "dst", history=True),
        ringcast.outlook(across, replay=True),
    ):
        is_marked = table["caveat"].notna()
        assert is_marked[table["issued"] < "2024-12-28"].all()
        assert not is_marked[table["issued"] > "2025-01-02"].any()
        assert "in sample" in said(table)
    later = ringcast.forecast(across, "dst")
    assert "caveat" not in later and "in sample" not in said(later)


def test_training_periods_leave_out_a_held_out_storm(tmp_path):
    hours = pd.date_range("2001-01-01", "2001-01-31", freq="h", unit="ns")
    rows = hours[(hours < "2001-01-10") | (hours >= "2001-01-15")]
    TrainingPeriods.of(rows, 6 * HOUR, hours[-1]).save(tmp_path)
    times = ["2000-12-31 23:00", "2001-01-01 00:00", "2001-01-10 05:00", "2001-01-10 06:00"]
    times += ["2001-01-15 00:00", "2001-01-31 01:00"]
    included = TrainingPeriods.load(tmp_path).include(pd.Series(pd.to_datetime(times)))
    assert list(included) == [False, True, True, False, True, False]


@pytest.mark.parametrize("index, unit", [("dst", "nT"), ("kp", "1")])
def test_netcdf_has_the_table_with_its_units(mirror, index, unit):
    period = [
        "--index",
        index,
        "--start",
        "2001-09-10",
        "--end",
        "2001-09-10",
        "--mirror",
        "mirror",
    ]
    for command, key in (("forecast", ["lead_minutes"]), ("outlook", ["day", "level"])):
        for name in ("t.nc", "t.parquet"):
            assert main([command, *period, "--output", name]) == 0
        table = pd.read_parquet("t.parquet").set_index(["issued", *key]).sort_index()
        dataset = xr.load_dataset("t.nc")
        numbers = table.select_dtypes("float").columns
        stored = dataset.to_dataframe().sort_index()[numbers]
        pd.testing.assert_frame_equal(stored, table[numbers], check_index_type=False)
        assert all("units" in dataset[name].attrs for name in [*numbers, *key])
        assert dataset["probability"].attrs["units"] == "1"
        assert dataset["forecast" if command == "forecast" else "level"].attrs["units"] == unit


def test_may_2024_by_its_date(real, capsys):
    words = ["--index", "dst", "--at", "2024-05-10 22:00", "--mirror", str(real / "archive")]
    assert main(["forecast", *words, "--plot", "--output", "t.csv"]) == 0
    assert "trained on this date" in capsys.readouterr().out
    table = pd.read_csv("t.csv")
    assert table["forecast"].min() < -250 and table["observed"].isna().all()
    dst = ringcast.fetch("2024-05-10", "2024-05-11", mirror=real / "archive").set_index("time")[
        "dst"
    ]
    assert (dst.idxmin(), dst.min()) == (pd.Timestamp("2024-05-11 02:00"), -406)
    assert set(table["persistence"]) == {dst["2024-05-10 20:00"]}
