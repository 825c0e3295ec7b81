"""`ringcast score`, on tables whose answers are known, and on a watcher's record."""

import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ringcast
from project import ROOT
from ringcast import RingcastError
from ringcast.cli import main
from ringcast.forecasting.saving import save_table
from ringcast.storage.files import checksum
from ringcast.storage.tables import write_table
from ringcast.targets import DST, TARGETS
from ringcast.verification.alerts import alerts_of_a_record, alerts_of_a_replay
from ringcast.verification.cases import Recorded
from ringcast.watch.alert_rule import AlertRule
from watching import HOUR, MINUTE, STORM

START = pd.Timestamp("2026-03-01")
HOURS = pd.date_range(START, periods=24 * 20, freq="h")


@pytest.fixture
def score(tmp_path, monkeypatch, capsys):
    """Run the command. Give what it printed, with each run of spaces as one."""
    monkeypatch.chdir(tmp_path)

    def score(*words, fails=False):
        capsys.readouterr()
        status = main(["score", *map(str, words), "--output", "scores.csv"])
        printed = capsys.readouterr()
        assert status == fails, printed.err
        return re.sub(" +", " ", printed.err if fails else printed.out)

    return score


def written(metric="rmse", model=None, target="dst"):
    scores = pd.read_csv("scores.csv").query("metric == @metric and target == @target")
    scores = scores[scores["model"] == (model or scores["scored_with"])]
    return scores.set_index("lead_minutes")["value"].to_dict()


def replay(dst, probability=0.0):
    """Forecasts that are 3 nT too high, issued 40 minutes into each hour for 0 h and 2 h."""
    tables = []
    for hours in (0, 2):
        observed = dst.shift(-hours).to_numpy()
        columns = {"time": dst.index, "issued": dst.index + 40 * MINUTE, "lead_minutes": 60 * hours}
        columns |= {"observed": observed, "forecast": np.nan_to_num(observed) + 3}
        tables.append(pd.DataFrame(columns).assign(probability=np.asarray(probability)))
    return pd.concat(tables, ignore_index=True)


def ramp():
    """A Dst that falls by 0.1 nT an hour, so that persistence's error is its age."""
    return pd.Series(-0.1 * np.arange(len(HOURS)), HOURS.rename("time"), name="dst")


@pytest.mark.parametrize(
    "minutes, ages", [(40, {0: 1, 120: 3}), (20, {0: 2, 120: 4}), (None, {0: 1, 120: 2})]
)
def test_persistence_has_only_what_was_published_at_the_issue(score, minutes, ages):
    table = replay(ramp()).drop(columns="issued").assign(target=-12.5)  # a column of the user's
    if minutes:
        table["issued"] = table["time"] + minutes * MINUTE
    table.to_csv("mine.csv", index=False)
    assert "model mine" in score("mine.csv")
    assert written() == pytest.approx({0: 3, 120: 3})
    assert written(model="persistence") == pytest.approx({k: 0.1 * v for k, v in ages.items()})


def test_named_files_replace_the_observations_and_a_period_chooses_issues(score):
    replay(ramp()).drop(columns="observed").to_csv("mine.csv", index=False)
    assert "Files of observations may be named" in score("mine.csv", fails=True)
    (ramp() - 2 * (HOURS >= "2026-03-10")).to_csv("final.csv")
    printed = score("mine.csv", "final.csv", "--start", "2026-03-11", "--end", "2026-03-12")
    assert "48 issue times from 2026-03-11 00:40 to 2026-03-12 23:40" in printed
    assert written("bias") == pytest.approx({0: 5, 120: 5})
    assert "miss the period" in score("mine.csv", "final.csv", "--end", "2020-01-01", fails=True)
    ramp().rename("symh").to_csv("other.csv")
    assert "forecasts Dst, and the files have none" in score("mine.csv", "other.csv", fails=True)


@pytest.mark.parametrize("index", ["dst", "symh", "kp"])
@pytest.mark.slow
def test_every_format_of_a_replay_scores_alike(score, five_minutes, index):
    days = five_minutes["2001-01-23":"2001-01-24"]
    dst = days["symh"].resample("h").mean().round().rename("dst")
    kp = (-dst / 25).clip(0, 9).resample("3h").mean().round().rename("kp")
    days.join(dst).join(kp).to_csv("data.csv")
    whole = ringcast.forecast("data.csv", index, replay=True)
    table = whole.dropna(subset=["observed", "persistence"])
    errors = table[["forecast", "persistence"]].sub(table["observed"], axis=0)
    expected = (errors**2).groupby(table["lead_minutes"]).mean() ** 0.5
    for name in ("t.csv", "t.parquet", "t.json", "t.nc"):
        save_table(Path(name), whole, [TARGETS[index]])
        for files in ([], ["data.csv"]):
            assert "In sample" in score(name, *files)
            own, baseline = written(target=index), written(model="persistence", target=index)
            assert own == pytest.approx(expected["forecast"].to_dict(), rel=1e-3)
            assert baseline == pytest.approx(expected["persistence"].to_dict(), rel=1e-3)


def test_persistence_is_as_late_as_the_models_index(hourly):
    days = hourly["2001-03-01":"2001-03-05"]
    table = ringcast.forecast(days, "dst", replay=True, index_delay=300).tail(1).squeeze()
    assert table["persistence"] == days["dst"][table["issued"].floor("h") - 6 * HOUR]
    history = ringcast.forecast(days, "dst", history=True).set_index("time")["persistence"]
    assert history.equals(days["dst"].reindex(history.index).rename("persistence"))


def test_models_of_several_indices_and_a_studys_file(score, tmp_path):
    kp = replay(ramp()).assign(time=lambda rows: rows["time"].dt.floor("3h"), lead_minutes=180)
    kp = kp.drop_duplicates("time").assign(observed=2, forecast=3, target="kp", model="b")
    pd.concat([replay(ramp()).assign(model="a"), kp]).to_csv("both.csv", index=False)
    score("both.csv")
    assert (written(), written(target="kp")) == ({0: 3, 120: 3}, {180: 1})
    study = replay(ramp()).drop(columns=["issued", "probability"])
    write_table(tmp_path / "gbm.parquet", study, target="symh", model="gbm", simulated=True)
    printed = score("gbm.parquet")
    assert "SYM-H, model gbm" in printed and "SIMULATED" in printed
    assert "are of symh, not of dst" in score("gbm.parquet", "--index", "dst", fails=True)


def test_a_model_named_persistence_is_the_baseline(score):
    mine = replay(ramp())
    pd.concat(
        [mine.assign(model="mine"), mine.assign(model="persistence", forecast=mine["forecast"] + 3)]
    ).to_csv("both.csv")
    assert "model persistence" not in score("both.csv")
    assert written("mse_skill_persistence") == pytest.approx({0: 0.75, 120: 0.75})


def test_storms_are_caught_late_or_missed_and_alerts_may_be_false(score):
    def at(day, first, last):
        return (HOURS.day == day) & (HOURS.hour >= first) & (HOURS.hour <= last)

    dst = pd.Series(-10.0, HOURS)
    dst[at(2, 10, 12) | at(2, 20, 21) | at(5, 10, 12) | at(8, 10, 12) | at(18, 10, 12)] = -150
    is_likely = at(2, 7, 12) | at(5, 11, 12) | at(11, 3, 4) | at(20, 22, 23)
    table = replay(dst, np.where(is_likely, 0.6, 0.3 * at(8, 8, 9)))
    table = table[(table["time"].dt.day != 18) | (table["lead_minutes"] < 0)]
    table.to_csv("mine.csv", index=False)
    dst.rename("dst").rename_axis("time").to_csv("dst.csv")
    printed = score("mine.csv", "dst.csv")
    for line in (
        "Storms: 1 caught, 1 late, 1 missed.",
        "False alarms: 1 of 4 alerts.",
        "2026-03-02 10:00 -150 nT 2026-03-02 07:40 2.33 h caught",
        "2026-03-05 10:00 -150 nT 2026-03-05 11:40 -1.67 h late",
        "2026-03-08 10:00 -150 nT - - missed",
        "2026-03-18 10:00 -150 nT - - no forecast",
        "2026-03-11 03:40 - false alarm",
        "2026-03-20 22:40 - undecided",
    ):
        assert line in printed
    assert "Storms: 2 caught, 1 late, 0 missed." in score("mine.csv", "--chance", "30%")
    later = score("mine.csv", "--start", "2026-03-07", "--end", "2026-03-12")
    assert "0 caught, 0 late, 1 missed" in later and "1 of 1 alerts" in later


def test_a_record_counts_the_first_alert_that_reaches_the_level():
    kinds = [("storm", -50), ("deeper", -100), ("deeper", -250), ("all_clear", -50)]
    kinds += [("storm", -50), ("all_clear", -50), ("storm", -250)]
    alerts = pd.DataFrame([(time, *kind) for time, kind in zip(HOURS, kinds, strict=False)])
    paired = alerts_of_a_record(Recorded(alerts, -100), DST)
    assert paired.to_numpy("datetime64[h]").tolist() == [[HOURS[1], HOURS[3]], [HOURS[6], None]]


@pytest.mark.parametrize(
    "content, cause",
    [
        ("issued,day,level,probability\n2026-03-01,1,-50,0.2\n", "outlook's table"),
        ("time,lead_minutes,forecast,observed\n2026-03-01,60,9999,1\n", "fill value"),
        (
            "time,lead_minutes,forecast,observed\n2026-03-01,60,,1\n2026-03-02,60,1,1\n",
            "no forecast",
        ),
        ("", "empty"),
    ],
)
def test_a_bad_table_is_named_with_its_cause(score, tmp_path, content, cause):
    (tmp_path / "bad.csv").write_text(content)
    printed = score("bad.csv", fails=True)
    assert "bad.csv" in printed and cause in printed


@pytest.mark.slow
def test_a_record_scores_as_its_page_does_and_alerts_as_a_replay_would(score, rig):
    for hours in [*range(-6, 10, 2), *range(12, 60, 4)]:
        rig.round(STORM + hours * HOUR)
    printed = score(rig.folder)  # while the watcher has it open
    latest = rig.latest()
    for target, record in (("dst", latest), ("kp", latest["kp"])):
        page = pd.DataFrame(record["track_record"]).set_index("lead_minutes")
        assert written(target=target) == pytest.approx(page["rmse"].to_dict(), abs=0.01)
        baseline = written(model="persistence", target=target)
        assert baseline == pytest.approx(page["persistence_rmse"].to_dict(), abs=0.01)
    # The rounds are 2 h apart, and the storm begins between two of them.
    assert "2001-01-23 22:00 -178 nT 2001-01-23 23:10 -1.17 h late" in printed
    assert "0 of 1 alerts" in printed

    table = ringcast.load_forecasts(rig.folder)
    pooled = ringcast.score(table).query("metric == 'rmse'").set_index("lead_minutes")["value"]
    assert pooled.to_dict() == pytest.approx(written(), rel=1e-4)
    (replayed,) = alerts_of_a_replay(table, AlertRule(-100, 0.5)).to_numpy()
    sent = {alert["kind"]: pd.Timestamp(alert["time"][:-1]) for alert in latest["alerts"]}
    for time, kind in zip(replayed, ["storm", "all_clear"], strict=True):
        assert abs(sent[kind] - time) < 10 * MINUTE  # the data end a little before each round
    assert set(ringcast.load_forecasts(rig.folder, "ringcast", index="kp")["target"]) == {"kp"}
    with pytest.raises(RingcastError, match="no model 'other', but: ringcast"):
        ringcast.load_forecasts(rig.folder, "other")


@pytest.mark.parametrize("record", sorted(ROOT.glob("tests/release/**/watch.sqlite")))
def test_an_earlier_releases_record_is_read_and_left_as_it_is(record, tmp_path):
    copy = shutil.copy(record, tmp_path / "watch.sqlite")
    table = ringcast.load_forecasts(tmp_path)
    assert len(table) and table["forecast"].notna().all()
    assert checksum(copy) == checksum(record) and len(list(tmp_path.iterdir())) == 1


@pytest.mark.slow
def test_the_broadcasts_one_storm_is_caught(score, real):
    files = [str(real / "broadcast" / name) for name in ("wind_1min.csv.gz", "dst.csv")]
    assert (
        main(["forecast", *files, "--index", "dst", "--end", "2026-01-20", "--output", "r.csv"])
        == 0
    )
    printed = score("r.csv")
    assert "Storms: 1 caught, 0 late, 0 missed." in printed and "In sample" not in printed
    assert all(skill > 0.2 for skill in written("mse_skill_persistence").values())
