"""The calls that the latest release documented still work, and give what they gave.

Only public entry points are used here. The fixtures are simulated: see README.md.
"""

import inspect
import json
import re
import shutil
import socket
from datetime import datetime
from pathlib import Path

import pandas as pd
import pytest
import yaml

import ringcast
from project import ROOT, Project, jobs
from ringcast.cli import main

pytestmark = pytest.mark.xdist_group("public_surface")

RELEASE = Path(__file__).parent
STORED = RELEASE / "simulated"
LATEST = RELEASE / "05b7704"
SECOND = RELEASE / "20722e2"
NAMES = json.loads((LATEST / "names.json").read_text())
SAVED_DST = STORED / "models/dst/ringcast"
SAVED_SYMH = STORED / "models/symh/ringcast"

TOLERANCE = 1e-3  # another processor rounds float32 differently
NEWEST_HOUR = pd.Timestamp("2001-05-23 17:00")
FORECAST_COLUMNS = [
    "time",
    "lead_minutes",
    "fold",
    "storm",
    "observed",
    "forecast",
    "q05",
    "q95",
    "probability",
]
STUDY_TARGETS = [
    "symh",
    "symh_loso",
    "symh_coupling",
    "symh_delayed",
    "dst_rnn",
    "dst_rnn_memory",
    "dst_rnn_size",
    "dst_boosted",
    "dst_boosted_criteria",
    "dst_bagging",
    "dst_day_ahead",
    "dst_arena",
    "dst_extremes",
    "dst_soho",
    "dst_soho_50nt",
    "dst_soho_200nt",
    "dst_soho_2days",
    "dst_soho_3days",
    "dst_soho_6h",
    "dst_soho_extra",
    "dst_soho_shuffled",
]


@pytest.fixture
def measured():
    return pd.read_parquet(STORED / "forecast/measurements.parquet")


def released(name, time=None):
    """The newest rows of a forecast table of the release, or those issued at one time."""
    table = pd.read_parquet(STORED / f"forecast/{name}.parquet")
    return table if time is None else table[table["time"] == time]


def assert_same(table, expected):
    """In each column that the release had."""
    table = table[list(expected)].reset_index(drop=True)
    expected = expected.reset_index(drop=True)
    assert len(expected) > 0
    pd.testing.assert_frame_equal(table, expected, atol=TOLERANCE, rtol=0)


def assert_near_for_moved_wind(table, expected):
    """The release put each moved mean wholly in the bin of its start, which was too early."""
    table = table[table["time"].isin(expected["time"])]
    assert table["forecast"].to_numpy() == pytest.approx(expected["forecast"].to_numpy(), abs=0.5)


class TestTheFunction:
    @pytest.mark.parametrize("name", ["dst", "dst_wind", "symh", "symh_wind"])
    def test_a_shipped_model_forecasts_as_it_did(self, name, measured):
        if name.endswith("_wind"):
            measured = measured.drop(columns=["dst", "symh"])
        expected = released(name)
        table = ringcast.forecast(measured, name.removesuffix("_wind"), history=True)
        assert_same(table.tail(len(expected)), expected)

    def test_the_columns_and_notes(self, measured):
        table = ringcast.forecast(measured.drop(columns="dst").resample("h").mean(), "dst")
        assert list(table)[:9] == FORECAST_COLUMNS
        assert list(table["lead_minutes"]) == [60, 120, 180, 240, 300, 360]
        note, on_the_date = table.attrs["notes"]
        assert "wind-only" in note and "in sample" in on_the_date

    def test_a_real_time_forecast_keeps_the_columns_and_leads(self, measured):
        table = ringcast.forecast(measured.drop(columns="dst"), "dst")
        assert list(table)[:10] == [*FORECAST_COLUMNS, "issued"]
        assert list(table["lead_minutes"]) == [0, 60, 120, 180, 240, 300, 360]
        assert any("wind-only" in note for note in table.attrs["notes"])
        table = ringcast.forecast(measured, "symh")
        assert list(table["lead_minutes"]) == [30, 60, 90, 120]
        assert set(table["time"]) == {measured.index[-1]}

    @pytest.mark.parametrize("index", ["dst", "symh"])
    def test_a_replay_by_a_saved_model(self, index, measured):
        model = SECOND / f"simulated/models/{index}_realtime/ringcast_realtime"
        expected = pd.read_parquet(SECOND / f"simulated/forecast/{index}_replay.parquet")
        options = {"replay": True, "index_delay": 90, "threshold": -200}
        table = ringcast.forecast(measured, model=model, **options)
        assert_same(table.tail(len(expected)), expected)

    @pytest.mark.parametrize(
        ("mode", "model"),
        [("history", "dst/ringcast"), ("replay", "dst_realtime/ringcast_realtime")],
    )
    def test_a_saved_model_keeps_its_numbers_in_a_strong_northward_field(self, mode, model):
        stored = RELEASE / "05b7704/simulated"
        measured = pd.read_parquet(stored / "forecast/northward.parquet")
        expected = pd.read_parquet(stored / f"forecast/{mode}.parquet")
        table = ringcast.forecast(measured, model=stored / "models" / model, **{mode: True})
        assert_same(table.tail(len(expected)), expected)

    @pytest.mark.parametrize("function", NAMES["arguments"])
    def test_the_released_arguments_keep_their_places(self, function):
        released = NAMES["arguments"][function]
        arguments = list(inspect.signature(getattr(ringcast, function)).parameters)
        assert arguments[: len(released)] == released

    def test_every_argument_goes_by_keyword(self, measured):
        table = ringcast.forecast(
            data=measured, index="dst", at=None, history=False, model=str(SAVED_DST), wind_at=None
        )
        assert_same(table, released("saved_model", NEWEST_HOUR))

    def test_time_may_be_a_column(self, measured):
        table = ringcast.forecast(measured.reset_index(), model=SAVED_DST)
        assert_same(table, released("saved_model", NEWEST_HOUR))

    @pytest.mark.parametrize("at", ["2001-05-23 13:30", datetime(2001, 5, 23, 14, 29)])
    def test_at(self, at, measured):
        table = ringcast.forecast(measured, model=SAVED_DST, at=at)
        assert set(table["issued"]) == {pd.Timestamp(at)}
        expected = released("saved_model", "2001-05-23 12:00")
        assert_same(table, expected.assign(observed=float("nan")))

    @pytest.mark.parametrize(("place", "model"), [("l1", SAVED_DST), ("earth", SAVED_SYMH)])
    def test_wind_at(self, place, model, measured):
        table = ringcast.forecast(measured, model=model, wind_at=place, history=True)
        assert_near_for_moved_wind(table, released(f"wind_at_{place}"))
        with pytest.raises(AssertionError):
            unmoved = ringcast.forecast(measured, model=model, history=True)
            assert_near_for_moved_wind(unmoved, released(f"wind_at_{place}"))

    def test_bad_data_raise_the_public_error(self, measured):
        with pytest.raises(ringcast.RingcastError, match="bz"):
            ringcast.forecast(measured[["speed", "dst"]], "dst")


@pytest.fixture
def command(measured, tmp_path, monkeypatch, capsys):
    """Runs `ringcast forecast` beside in.csv, and gives what it printed."""
    monkeypatch.chdir(tmp_path)
    measured.to_csv("in.csv")

    def command(*words):
        status = main(["forecast", *map(str, words)])
        printed = capsys.readouterr()
        assert status == 0, printed.err
        return printed.out

    return command


@pytest.fixture
def written(command):
    """Runs the command with the saved Dst model, and gives the table that it wrote."""

    def written(*words):
        command(*words, "--model", SAVED_DST, "--output", "out.parquet")
        return pd.read_parquet("out.parquet")

    return written


@pytest.fixture
def feed(measured, serve, tmp_path, monkeypatch):
    """The address of a live feed on loopback. Looking up any other host fails the test."""
    look_up = socket.getaddrinfo

    def only_loopback(host, *others, **options):
        if host != "127.0.0.1":
            pytest.fail(f"The command went to {host}, not to the address that it was given.")
        return look_up(host, *others, **options)

    monkeypatch.setattr(socket, "getaddrinfo", only_loopback)
    field = measured[["bx", "by", "bz"]].dropna().tail(288).add_suffix("_gsm")
    field["time_tag"] = field.index.strftime("%Y-%m-%dT%H:%M:%S")
    field["active"] = True
    path = tmp_path / "feed/json/rtsw/rtsw_mag_1m.json"
    path.parent.mkdir(parents=True)
    path.write_text(json.dumps(field.to_dict("records")))
    return serve(tmp_path / "feed").address


class TestTheCommand:
    @pytest.mark.parametrize(("index", "title"), [("dst", "Dst"), ("symh", "SYM-H")])
    def test_index(self, index, title, command):
        assert f"{title} forecast from 2001-05-23 18:00" in command("in.csv", "--index", index)

    def test_several_files(self, measured, written):
        measured.drop(columns="dst").to_csv("wind.tsv", sep="\t")
        measured[["dst"]].to_parquet("dst.parquet")
        assert_same(written("wind.tsv", "dst.parquet"), released("saved_model", NEWEST_HOUR))

    def test_at(self, written):
        expected = released("saved_model", "2001-05-23 12:00").assign(observed=float("nan"))
        assert_same(written("in.csv", "--at", "2001-05-23 13:30"), expected)

    def test_history(self, written):
        expected = released("saved_model")
        assert_same(written("in.csv", "--history").tail(len(expected)), expected)

    def test_wind_at(self, written):
        assert_near_for_moved_wind(written("in.csv", "--wind-at", "l1"), released("wind_at_l1"))

    def test_column(self, measured, written):
        measured.rename_axis("when").rename(columns={"bz": "north"}).to_csv("in.csv")
        table = written("in.csv", "--column", "when=time", "--column", "north=bz")
        assert_same(table, released("saved_model", NEWEST_HOUR))

    @pytest.mark.parametrize(
        ("flag", "day"), [("--day-first", "2003-02-01"), ("--month-first", "2003-01-02")]
    )
    def test_the_order_of_day_and_month(self, flag, day, measured, written):
        measured.loc["2001-05-22"].to_csv("in.csv", date_format="01/02/2003 %H:%M")
        assert set(written("in.csv", flag)["time"]) == {pd.Timestamp(f"{day} 23:00")}

    @pytest.mark.parametrize(
        ("name", "read"),
        [("out.csv", pd.read_csv), ("out.parquet", pd.read_parquet), ("out.json", pd.read_json)],
    )
    def test_output(self, name, read, command):
        command("in.csv", "--model", SAVED_DST, "--output", name)
        table = read(name)
        numbers = ["lead_minutes", "forecast", "q05", "q95", "probability"]
        expected = released("saved_model", NEWEST_HOUR)[numbers]
        assert list(table) == [*FORECAST_COLUMNS, "issued", "threshold", "persistence"]
        assert set(pd.to_datetime(table["time"])) == {NEWEST_HOUR}
        assert set(table["fold"]) == {"ringcast"}
        assert table[numbers].to_numpy() == pytest.approx(expected.to_numpy(), abs=2 * TOLERANCE)

    @pytest.mark.parametrize(
        ("words", "name", "mark"),
        [
            (["--plot"], "forecast.png", b"\x89PNG"),
            (["--plot", "storm.pdf"], "storm.pdf", b"%PDF"),
            (["--plot", "storm.svg"], "storm.svg", b"<svg"),
        ],
        ids=["png", "pdf", "svg"],
    )
    def test_plot(self, words, name, mark, command):
        command("in.csv", "--model", SAVED_DST, *words)
        assert mark in Path(name).read_bytes()[:500]

    @pytest.mark.slow
    def test_explain(self, command):
        words = ["in.csv", "--model", SAVED_DST]
        assert "Shapley" not in command(*words)
        explanation = command(*words, "--explain").partition("Shapley")[2]
        assert re.search(r"\bbz +[-+]\d", explanation)
        assert re.search(r"\bforecast +-237\.2 +-237\.8", explanation)

    def test_live_with_an_address(self, command, feed):
        printed = command("--live", "--address", feed, "--index", "symh")
        assert "SYM-H forecast from 2001-05-23 18:00" in printed

    def test_live_with_the_address_in_the_environment(self, command, feed, monkeypatch):
        monkeypatch.setenv("RINGCAST_LIVE_ADDRESS", feed)
        assert "SYM-H forecast from 2001-05-23 18:00" in command("--live", "--index", "symh")

    def test_an_error_is_a_message_and_a_status(self, tmp_path, capsys):
        assert main(["forecast", str(tmp_path / "absent.csv"), "--index", "dst"]) == 1
        assert "absent.csv" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["forecast", "outlook", "read", "watch", "check"])
def test_a_command_has_every_released_flag(name, capsys):
    with pytest.raises(SystemExit):
        main([name, "--help"])
    offered = re.findall(r"(?:^  |, )(--?[\w-]+)", capsys.readouterr().out, re.MULTILINE)
    assert set(NAMES["flags"][name]) <= set(offered)


def test_every_target_of_the_latest_release_is_a_rule(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    assert main(["run", "--list-target-rules", "--snakemake-output"]) == 0
    assert set(NAMES["targets"]) <= set("".join(capfd.readouterr()).split())


@pytest.mark.slow
def test_the_latest_releases_config_is_accepted_with_every_key_written_out(archive, tmp_path):
    project = Project(tmp_path, archive)
    project.config = yaml.safe_load((LATEST / "every_key.yaml").read_text())
    study = project.config["studies"]["dst_bagging"]
    study["analyses"] = dict.fromkeys(NAMES["analyses"], ["bagging"])
    study["sections"] = [{"name": name} for name in NAMES["sections"]]
    due = project.due("dst_bagging")
    assert {f"analyse_model/dst_bagging/{name}/bagging" for name in NAMES["analyses"]} <= due


@pytest.mark.slow
def test_an_operational_model_of_ones_own(archive, tmp_path):
    project = Project(tmp_path, archive)
    (project.folder / "models").mkdir()
    shutil.copy(LATEST / "half.py", project.folder / "models")
    shutil.copy(RELEASE / "storms.tsv", project.folder)
    study = yaml.safe_load((SECOND / "study.yaml").read_text())["studies"]["pinned_realtime"]
    project.config["studies"] = {"mine": study | {"models": ["half"]}}
    project.config["models"]["half"] = {"method": "half"}

    project.run("results/mine/forecasts/half.parquet")

    whole = pd.read_parquet(
        SECOND / "simulated/study/results/pinned_realtime/forecasts/last_dst.parquet"
    )
    assert_same(project.forecasts("half", "mine"), whole.assign(forecast=whole["forecast"] / 2))


@pytest.mark.slow
def test_every_documented_target_can_be_planned(archive, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    Path("archive").symlink_to(archive)
    Path("images").mkdir()
    # A few storms for each variant, since planning all of the real ones takes long.
    few = {"catalogue": "archive/storms/symh_few.tsv", "split": {"kind": "fixed", "test": [3]}}
    variants = {name: few for name in STUDY_TARGETS if name.startswith("dst_soho_")}
    Path("few.json").write_text(json.dumps({"images": "images", "studies": variants}))
    configs = ["--configfile", str(ROOT / "config/demo.yaml"), "few.json"]
    others = ["all", "tune", "refresh", "ship_models", "write_results"]
    files = ["results/symh/tuned/gbm_i2.yaml", "results/symh/models/gbm_i1/all"]

    status = main(["run", *STUDY_TARGETS, *others, *files, "--dry-run", *configs])

    printed = "".join(capfd.readouterr())
    assert status == 0, printed[-2500:]
    outputs = re.findall(r"^ +output: ([^,\s]+)", printed, re.MULTILINE)
    pages = [f"results/report/{name}" for name in STUDY_TARGETS]
    first_page_and_tuned = ["results/report/index.html", "results/symh/tuned/gbm_i1.yaml"]
    assert {*pages, *files, *first_page_and_tuned} <= set(outputs)
    assert {"refresh", "ship_models", "write_results"} <= jobs(printed)


@pytest.fixture(scope="module")
def extended(archive, tmp_path_factory):
    """The results of the released manual's two models."""
    project = Project(tmp_path_factory.mktemp("extended"), archive)
    (project.folder / "models").mkdir()
    for name in ("linear", "network"):
        shutil.copy(LATEST / f"{name}.py", project.folder / "models")
        project.config["models"][name] = {"method": name}
    project.config["studies"] = {"my_study": project.study}
    project.study["models"] = ["persistence", "linear", "network"]
    project.run("results/my_study/scores.csv")
    return project.folder / "results/my_study"


@pytest.mark.slow
@pytest.mark.parametrize("model", ["linear", "network"])
def test_a_one_file_model_trains_reloads_and_beats_persistence(model, extended):
    scores = pd.read_csv(extended / "scores.csv")
    pooled = scores.query("scope == 'pooled' and metric == 'rmse' and lead_minutes == 60")
    rmse = pooled.set_index("model")["value"]
    assert rmse[model] < rmse["persistence"]


def test_the_table_of_scores_has_the_released_columns(extended):
    as_released = pd.read_csv(STORED / "study/results/pinned/scores.csv")
    assert list(pd.read_csv(extended / "scores.csv")) == list(as_released)
