"""The command and the function, with the shipped models on simulated data."""

import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.dates import date2num

import ringcast
from ringcast.cli import main
from ringcast.feed.records import to_grid
from ringcast.forecasting import live
from ringcast.forecasting.forecaster import SHIPPED

COLUMNS = [
    "time",
    "lead_minutes",
    "fold",
    "storm",
    "observed",
    "forecast",
    "q05",
    "q95",
    "probability",
    "issued",
    "probability_by_then",
    "lowest",
    "lowest_q05",
    "lowest_q95",
    "threshold",
    "outside_training",
    "persistence",
    "caveat",  # since the shipped models were trained on 2001
]


@pytest.fixture(scope="module")
def storm(hourly):
    """Ten days, up to the peak of a storm."""
    return hourly[: hourly["dst"].idxmin()][-240:]


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(*words, fails=False):
        status = main(["forecast", *words])
        printed = capsys.readouterr()
        assert status == fails, printed.err
        return printed.out + printed.err

    return command


def test_a_storm_is_forecast_as_one(storm, hourly):
    table = ringcast.forecast(storm, "dst")
    assert list(table) == COLUMNS and table["lead_minutes"].tolist() == [
        60,
        120,
        180,
        240,
        300,
        360,
    ]
    assert (
        (table["time"] == storm.index[-1]).all()
        and (table["q05"] < table["forecast"]).all()
        and (table["forecast"] < table["q95"]).all()
    )
    assert (
        table["forecast"][0] == pytest.approx(storm["dst"].iloc[-1], abs=40)
        and table["probability"][0] > 0.9
    )
    assert ringcast.forecast(hourly[:400], "dst")["probability"].max() < 0.05


@pytest.mark.parametrize("index", ["dst", "symh"])
def test_an_earlier_issue_equals_the_history_and_a_cut_file(index, storm, five_minutes):
    data = storm if index == "dst" else five_minutes[storm.index[100] : storm.index[-1]]
    model = SHIPPED / index
    time = data["bz"].dropna().index[-30]
    history = ringcast.forecast(data, index, history=True)
    assert history["time"].nunique() == len(data)
    issued = time + (data.index[1] - data.index[0])
    assert set(history.query("time == @time")["issued"]) == {issued}
    at_that_time = ringcast.forecast(data, model=model, at=issued, index_delay=0)
    for table in (at_that_time, ringcast.forecast(data[:time], model=model)):
        assert table["forecast"].to_numpy() == pytest.approx(
            history.query("time == @time")["forecast"].to_numpy(), abs=1e-2
        )


def test_without_the_index_it_uses_the_solar_wind_and_says_so(command, storm):
    storm.drop(columns="dst").to_csv("wind.csv")
    assert "wind-only model" in command("wind.csv", "--index", "dst")
    storm[["dst"]].to_parquet("dst.parquet")
    printed = command("wind.csv", "dst.parquet", "--index", "Dst")
    assert (
        "wind-only" not in printed
        and "90% interval" in printed
        and "Complete, last 24 h" in printed
    )


@pytest.mark.slow
def test_outputs_agree(command, storm, tmp_path):
    storm.to_csv("in.csv")
    expected = ringcast.forecast(storm, "dst", history=True)["forecast"].to_numpy()
    for name, read in {
        "out.csv": pd.read_csv,
        "out.parquet": pd.read_parquet,
        "out.json": pd.read_json,
    }.items():
        command("in.csv", "--index", "dst", "--history", "--output", name)
        assert list(read(name)) == COLUMNS and read(name)["forecast"].to_numpy() == pytest.approx(
            expected, abs=1e-2
        )
    printed = command("in.csv", "--index", "dst", "--explain", "--plot")
    total = re.search(r"^ +forecast +(\S+)", printed, re.MULTILINE)
    assert float(total[1]) == pytest.approx(expected[-6], abs=0.06)
    assert (tmp_path / "forecast.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "words, cause",
    [
        ("short.csv --index dst", "short.csv: .*too short"),
        ("index.csv --index dst", "needs the solar wind's bz"),
        ("in.csv --index symh", "comes every 60 minutes"),
        ("in.csv --index symh --wind-at earth", "comes every 60 minutes"),
        ("in.csv", "Choose the index"),
        ("absent.csv --index dst", "Cannot read absent.csv"),
        ("in.csv --index dst --at 1999-01-01", "needs the solar wind's bz"),
        ("in.csv --index dst --at never", "not a date"),
        ("in.csv --index dst --output in.csv", "one of the inputs"),
        ("in.csv --index dst --output out.xls", "must end in"),
        ("in.csv --model .", "not a trained model"),
    ],
)
def test_mistakes_are_named(command, storm, words, cause):
    for name, table in {"in": storm, "short": storm[-3:], "index": storm[["dst"]]}.items():
        table.to_csv(f"{name}.csv")
    assert re.search(cause, command(*words.split(), fails=True))


def test_wind_from_l1_arrives_later():
    times = pd.date_range("2001-01-01", periods=30, freq="5min", unit="ns")
    records = pd.DataFrame({"bz": np.arange(30.0), "speed": 500.0, "at_l1": 1.0}, times)
    assert to_grid(records, pd.Timedelta(minutes=5), at_l1=False)[0]["bz"]["2001-01-01 00:50"] == 0
    assert to_grid(records, pd.Timedelta(minutes=5), at_l1=True)[0]["bz"]["2001-01-01 00:50"] == 10


def feed(folder, five_minutes, age):
    table = five_minutes[:2000].dropna()
    table = table.set_axis(
        table.index
        + (pd.Timestamp.now("UTC").tz_localize(None).floor("min") - age - table.index[-1])
    )
    table = table.assign(
        time_tag=table.index.strftime("%Y-%m-%dT%H:%M:%S"),
        active=True,
        overall_quality=0,
        bt=table["b"],
    )
    day = table[-280:][::-1]
    week = table[
        ["time_tag", "speed", "density", "temperature", "bx", "by", "bz", "bt", "vx"]
    ].assign(propagated_time_tag="")
    contents = {
        live.FIELD: day[["time_tag", "active", "bt"]]
        .join(day[["bx", "by", "bz"]].add_suffix("_gsm"))
        .to_dict("records"),
        live.PLASMA: day[["time_tag", "active"]]
        .join(day[["speed", "density", "temperature"]].add_prefix("proton_"))
        .to_dict("records"),
        live.WEEK: [list(week), *week.to_numpy().tolist()],
        live.DST: [
            {"time_tag": time.isoformat(), "dst": dst}
            for time, dst in table["symh"].resample("h").first().dropna().items()
        ],
    }
    for path, content in contents.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(json.dumps(content))


def test_the_live_feed(command, serve, tmp_path, five_minutes):
    server = serve(tmp_path)
    words = ("--live", "--address", server.address, "--index", "dst")
    assert "did not deliver" in command(*words, fails=True)
    feed(tmp_path, five_minutes, pd.Timedelta(minutes=3))
    printed = command(*words)
    assert "stale" not in printed and "wind-only" not in printed
    assert "anchored on Dst" in command(*words[:-1], "symh")
    server.faults["kyoto"] = ["html"] * 3
    assert "wind-only" in command(*words)
    feed(tmp_path, five_minutes, pd.Timedelta(hours=5))
    assert re.search(r"stale.* IMF.* 5\.0 h", command(*words))


@pytest.mark.parametrize("cadence", ["hourly", "five_minutes"])
def test_a_forecast_loads_no_heavy_library(cadence, request, tmp_path):
    request.getfixturevalue(cadence)[:500].to_csv(tmp_path / "in.csv")
    code = (
        "import sys; from ringcast.cli import main; main(['forecast', 'in.csv', '--index', "
        "'dst']); print(*sys.modules)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True, check=True
    ).stdout.split()
    assert "pandas" in loaded and not {"torch", "xgboost", "sunpy", "scipy", "matplotlib"} & set(
        loaded
    )


def test_the_shipped_models_are_small():
    assert 0 < sum(path.stat().st_size for path in SHIPPED.rglob("*.*")) <= 8_000_000


@pytest.mark.slow
def test_explain_gives_what_the_command_prints(storm, command):
    storm.to_csv("in.csv")
    table = ringcast.explain("in.csv", "dst")
    assert list(table) == [f"{hours} h" for hours in range(1, 7)]
    forecast = ringcast.forecast(storm, "dst")["forecast"]
    assert table.drop("forecast").sum().tolist() == pytest.approx(forecast.tolist(), abs=0.01)
    printed = command("in.csv", "--index", "dst", "--explain").partition("Shapley")[2]
    for name, parts in table.iterrows():
        assert re.search(" +".join([name, *(re.escape(f"{x:+z.1f}") for x in parts)]), printed)


def test_each_model_that_is_named_forecasts(storm, command):
    storm.to_csv("in.csv")
    names = ["dst", "dst_wind"]
    models = [word for name in names for word in ("--model", str(SHIPPED / name))]
    printed = command("in.csv", *models, "--output", "out.csv", "--plot", "both.svg")
    assert re.findall(r"^Model (\w+)", printed, re.MULTILINE) == names
    table = pd.read_csv("out.csv")
    assert list(table) == [*COLUMNS, "model"]
    for name, rows in table.groupby("model"):
        alone = ringcast.forecast(storm, model=SHIPPED / name)["forecast"]
        assert rows["forecast"].tolist() == pytest.approx(alone.tolist(), abs=0.01)
    assert "dst_wind" in Path("both.svg").read_text()


@pytest.mark.parametrize("mode", ["--history", "--replay"])
@pytest.mark.parametrize("words", ["FIRST LAST", "storm.png FIRST LAST", "FIRST LAST storm.png"])
def test_plot_takes_a_first_and_a_last_time(storm, command, monkeypatch, mode, words):
    storm[-96:].to_csv("in.csv")
    first, last = storm.index[[-30, -10]]
    words = words.replace("FIRST", first.isoformat()).replace("LAST", last.isoformat()).split()
    figures = []
    monkeypatch.setattr("ringcast.forecasting.figure.thin_dates", figures.append)
    command("in.csv", "--index", "dst", mode, "--plot", *words)
    assert Path("storm.png" if len(words) == 3 else "forecast.png").exists()
    top = figures[0].axes[0]
    assert top.get_xlim() == pytest.approx(date2num([first, last]), abs=1e-6)
    assert [len(line.get_xdata()) for line in top.lines] == [21, 21]


@pytest.mark.parametrize(
    "times, message",
    [
        ("2001-01-01", "--plot .* last time.* 2001-01-01"),
        ("1990-01-01 1990-01-02", "No forecast.* period"),
        ("2001-02-30 2001-03-01", "not a date"),
    ],
)
def test_a_period_that_cannot_be_drawn_says_why(storm, command, times, message):
    storm.to_csv("in.csv")
    printed = command("in.csv", "--index", "dst", "--plot", *times.split(), fails=True)
    assert re.search(message, printed)


def test_the_files_may_follow_the_figures_name(storm, command):
    storm.to_csv("in.csv")
    assert "Wrote 2001.png" in command("--index", "dst", "--plot", "2001.png", "in.csv")


def test_a_single_forecast_is_plotted_at_all_its_lead_times(storm):
    table = ringcast.forecast(storm, "dst")
    (axis,) = ringcast.plot(table).axes
    assert axis.lines[1].get_ydata().tolist() == table["forecast"].tolist()
    assert axis.get_ylabel() == "Dst (nT)"
