"""`ringcast read` and `ringcast.read`, what Python may pass, and the time shift from L1."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ringcast
from ringcast import RingcastError
from ringcast.cli import main
from ringcast.stages import own_files

TYPED = Path(__file__).parents[1] / "formats/typed"


@pytest.fixture(scope="module")
def storm(hourly):
    table = hourly[: hourly["dst"].idxmin()][-100:]
    return table[["by", "bz", "speed", "density", "dst"]].dropna()


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(*words, fails=False):
        status = main(list(map(str, words)))
        printed = capsys.readouterr()
        assert status == fails, printed.err
        return re.sub(" +", " ", printed.out + printed.err)

    return command


def test_it_says_what_was_understood(command):
    Path("wind.csv").write_text(
        "time,By (GSE),Bz (GSE),V (m/s),AL\n"
        "2015-03-17 00:00,20,0,450000,3\n2015-03-17 00:05,20,0,,3\n"
    )
    printed = command("read", "wind.csv", "--wind-at", "l1")
    for expected in (
        "Format CSV",
        "Span 2015-03-17 00:00:00 to 2015-03-17 00:05:00 UTC",
        "Cadence 5 min",
        "Solar wind at L1",
        "Bz (GSE) bz nT GSE 0%",
        "V (m/s) speed m/s 50%",
        "AL not used 0%",
        "rotated from GSE to GSM",
    ):
        assert expected in printed


@pytest.mark.parametrize("name", ["out.csv", "out.parquet", "out.json"])
def test_the_output_is_the_functions_table_and_reads_back(command, name):
    Path("index.txt").write_text("time Dst\n2015-03-17T00:00:00.250 -12\n2015-03-17T01:00 -13\n")
    files = [TYPED / "frame_in_comment.csv", "index.txt"]
    command("read", *files, "--output", name)
    expected = ringcast.read(files)
    assert list(expected) == ["time", "by", "bz", "dst"] and len(expected) == 9
    pd.testing.assert_frame_equal(ringcast.read(name), expected, rtol=1e-14)


def test_the_output_never_replaces_an_input(command):
    Path("in.csv").write_text("time,dst\n2015-03-17,-12\n")
    assert "one of the inputs" in command("read", "in.csv", "--output", "in.csv", fails=True)


def test_the_solar_winds_place_goes_with_the_table(command, storm):
    storm.to_csv("in.csv")
    expected = ringcast.forecast(storm, "dst", wind_at="l1")
    assert not expected.equals(ringcast.forecast(storm, "dst"))
    command("read", "in.csv", "--wind-at", "l1", "--output", "out.parquet")
    for data in ("out.parquet", ringcast.read(storm, wind_at="l1")):
        pd.testing.assert_frame_equal(ringcast.forecast(data, "dst"), expected)
    assert "--wind-at l1" in command("read", "out.parquet", "--output", "out.csv")


def as_time_series(table):
    u = pytest.importorskip("astropy.units")
    timeseries = pytest.importorskip("sunpy.timeseries")
    units = {"by": u.nT, "bz": u.nT, "speed": u.m / u.s, "density": u.cm**-3, "dst": u.nT}
    return timeseries.TimeSeries(table.assign(speed=1000 * table["speed"]), {}, units)


def as_dataset(table):
    field = np.column_stack([np.full(len(table), np.nan), table["by"], table["bz"]])
    variables = {name: ("Epoch", table[name].to_numpy()) for name in ("density", "dst")}
    variables["BGSM"] = (("Epoch", "axis"), field, {"UNITS": "nT"})
    variables["flow"] = ("Epoch", 1000 * table["speed"].to_numpy(), {"units": "m s-1"})
    return xr.Dataset(variables, {"Epoch": table.index.to_numpy()}).rename(flow="Vp")


def as_quantities(table):
    u = pytest.importorskip("astropy.units")
    columns = {name: table[name].to_numpy() for name in table}
    return columns | {"time": table.index, "speed": 1000 * columns["speed"] * u.m / u.s}


FORMS = {
    "a time column": lambda table: table.reset_index(),
    "an index with a zone": lambda table: table.tz_localize("UTC").tz_convert("Asia/Tokyo"),
    "an index of text": lambda table: table.set_axis(list(table.index.astype(str))),
    "an index of periods": lambda table: table.to_period("h"),
    "an index of two levels": lambda table: table.assign(run="a").set_index("run", append=True),
    "nullable columns": lambda table: table.convert_dtypes(),
    "a dict of lists": lambda table: table.reset_index().to_dict("list"),
    "a dict of Series": lambda table: dict(table.items()),
    "a dict of Quantities": as_quantities,
    "a Dataset": lambda table: table.to_xarray(),
    "a Dataset with a vector": as_dataset,
    "a TimeSeries": as_time_series,
    "two tables": lambda table: [table[["dst"]], table.drop(columns="dst")],
}


@pytest.mark.parametrize("form", FORMS)
def test_what_python_may_pass(storm, form):
    data = FORMS[form](storm)
    table = ringcast.read(data).set_index("time")
    np.testing.assert_equal(table.index.to_numpy(), storm.index.to_numpy())
    np.testing.assert_allclose(table[list(storm)], storm)
    expected = ringcast.forecast(storm, "dst")["forecast"]
    np.testing.assert_allclose(ringcast.forecast(data, "dst")["forecast"], expected, atol=1e-3)


@pytest.mark.parametrize(
    "data",
    [None, 5, b"wind.csv", np.zeros((3, 2)), pd.Series([1.0]), [1, 2], [], {}, {"bz": [1], "t": []}]
    + [pd.DataFrame(), xr.Dataset(), "absent.csv", "time,bz\n" * 999],
    ids=lambda data: type(data).__name__,
)
def test_anything_else_is_a_ringcast_error(data):
    with pytest.raises(RingcastError):
        ringcast.read(data)
    with pytest.raises(RingcastError):
        ringcast.forecast(data, "dst")


def test_the_users_table_is_left_as_it_was(storm):
    table = storm.assign(bz=999.9).reset_index()
    before = table.copy()
    ringcast.read(table)
    pd.testing.assert_frame_equal(table, before)


def test_unused_columns_are_named_with_advice_that_this_user_can_follow(command, storm):
    table = storm.rename(columns={"bz": "north", "speed": "u_flow"})
    with pytest.raises(RingcastError, match=r"'north'.*columns=\{'north': 'bz'\}") as refusal:
        ringcast.forecast(table, "dst")
    assert "--" not in str(refusal.value)
    notes = ringcast.forecast(table, "dst", columns={"north": "bz"}).attrs["notes"]
    assert any("might be speed: 'u_flow'" in note for note in notes)
    mapped = ringcast.forecast(table, "dst", columns={"north": "bz", "u_flow": "speed"})
    pd.testing.assert_frame_equal(mapped, ringcast.forecast(storm, "dst"))
    table.to_csv("in.csv")
    assert "--column north=bz" in command("forecast", "in.csv", "--index", "dst", fails=True)


def test_flags_and_other_known_quantities_are_not_suggested(storm):
    table = storm[["by", "bz"]].assign(bx_gsm=3.0, bx_gse=3.0, manual_mode=1, max_data_flag=0)
    notes = ringcast.forecast(table, "dst").attrs["notes"]
    assert any("speed" in note for note in notes)
    assert not any("might be" in note for note in notes)


@pytest.mark.parametrize("rows", ["", "2003-10-29 07:00,-1e31\n2003-10-29 08:00,-1e31\n"])
def test_a_day_that_an_instrument_missed_does_not_refuse_the_other_files(tmp_path, storm, rows):
    missed = tmp_path / "missed.csv"
    missed.write_text(f"time,speed\n{rows}")
    storm.to_csv(tmp_path / "storm.csv")
    table = ringcast.read([missed, tmp_path / "storm.csv"])
    pd.testing.assert_frame_equal(table, ringcast.read(tmp_path / "storm.csv"))
    assert table.attrs["notes"][0].startswith(f"{missed} holds no measurements")
    with pytest.raises(RingcastError, match="missed.csv holds no measurements"):
        ringcast.read([missed, missed])


def test_a_study_is_told_to_convert_its_file(tmp_path):
    (tmp_path / "in.csv").write_text("time,bz\n01/02/2003,1\n")
    with pytest.raises(RingcastError, match="ringcast read FILE --output OUT.parquet"):
        own_files.run("omni_1h", [tmp_path / "in.csv"], tmp_path / "out.parquet")


def at_the_earth(tmp_path, data):
    """The hours of a study on this solar wind from L1."""
    ringcast.read(data, wind_at="l1").to_parquet(tmp_path / "in.parquet")
    own_files.run("omni_1h", [tmp_path / "in.parquet"], tmp_path / "out.parquet")
    return pd.read_parquet(tmp_path / "out.parquet")["bz"]


def test_an_hourly_mean_from_l1_is_shared_between_two_hours(tmp_path):
    bz = at_the_earth(tmp_path, TYPED / "hourly_at_l1.csv")
    late = 1.5e6 / 450 / 3600
    assert bz["2015-03-17 08:00"] == pytest.approx(-20 * late + 1 * (1 - late), abs=0.01)
    assert bz["2015-03-17 07:00"] == pytest.approx(-20 * (1 - late) + 1 * late, abs=0.01)


@pytest.mark.parametrize("speed", [300, 450, 900])
@pytest.mark.parametrize("cadence, stamp", [("1h", "0min"), ("1h", "30min"), ("15min", "0min")])
def test_means_land_where_their_minutes_do(tmp_path, speed, cadence, stamp):
    minutes = pd.date_range("2015-03-17", periods=24 * 60, freq="min", name="time")
    levels = np.random.default_rng(0).uniform(-20, 20, 24)
    fine = pd.DataFrame({"bz": np.repeat(levels, 60), "speed": speed}, minutes)
    coarse = fine.resample(cadence).mean().shift(freq=stamp)
    expected = at_the_earth(tmp_path, fine)
    np.testing.assert_allclose(at_the_earth(tmp_path, coarse)[expected.index], expected, atol=0.7)


@pytest.mark.parametrize("words", ["read in.csv", "forecast in.csv --index dst", "--help"])
def test_a_closed_pipe_is_no_error(tmp_path, storm, words):
    storm.to_csv(tmp_path / "in.csv")
    reader, writer = os.pipe()
    os.close(reader)
    code = "from ringcast.cli import main; raise SystemExit(main())"
    command = [sys.executable, "-c", code, *words.split()]
    done = subprocess.run(command, cwd=tmp_path, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
