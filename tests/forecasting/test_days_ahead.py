"""`ringcast outlook` and `ringcast.outlook`, with the shipped model."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ringcast
from ringcast.cli import main
from ringcast.errors import RingcastError
from ringcast.formats.donki import analyses_of
from ringcast.series.as_known import peak_of_the_day
from ringcast.series.cmes import DISTANCE_KM, DRAG, earth_latitude, transit_hours, under_way
from ringcast.targets import DST
from watching import CALM

HOUR = pd.Timedelta(hours=1)
DAY = 24 * HOUR
NOW = pd.Timestamp("2001-03-01")


def analysis(start, submitted=6, **fields):
    stamp = None if submitted is None else f"{start + submitted * HOUR:%Y-%m-%dT%H:%MZ}"
    usual = {"isMostAccurate": True, "speed": 1500, "halfAngle": 50, "latitude": 0, "longitude": 0}
    return usual | {"submissionTime": stamp} | fields


def cme(hours_ago, *analyses, **fields):
    start = NOW - hours_ago * HOUR
    listed = [analysis(start, **each) for each in analyses or [fields]]
    return {"startTime": f"{start:%Y-%m-%dT%H:%MZ}", "cmeAnalyses": listed}


ASIDE = [cme(hours, speed=350, halfAngle=20, longitude=140) for hours in range(9, 200, 20)]


@pytest.fixture(scope="module")
def quiet():
    times = pd.date_range(end=NOW - HOUR, periods=24 * 30, freq="h", name="time")
    wind = {"b": 5.0, "by": 1.0, "bz": 0.5, "speed": 400.0, "density": 5.0, "dst": -8.0}
    return pd.DataFrame(wind, times)


def probabilities(data, cmes, **options):
    """[day, level]"""
    table = ringcast.outlook(data, cmes, **options)
    return table["probability"].to_numpy().reshape(3, 2)


def test_the_table_has_each_day_and_level_and_a_halo_raises_its_day(quiet):
    table = ringcast.outlook(quiet, [*ASIDE, cme(8)])
    assert list(table) == ["issued", "day", "level", "probability"]
    assert (table["issued"] == NOW).all()
    assert list(zip(table["day"], table["level"], strict=True)) == [
        (day, level) for day in (1, 2, 3) for level in (-50, -100)
    ]
    (listed,) = table.attrs["cmes"]
    assert (listed["speed"], listed["aim"]) == (1500, "at the Earth")
    assert listed["arrival"].startswith("2001-03-02")
    assert table.attrs["notes"] == []
    halo = probabilities(quiet, [*ASIDE, cme(8)])
    calm = probabilities(quiet, ASIDE)
    assert (calm[:, 0] < table.attrs["usual"][-50]).all()
    assert (halo[1] > 3 * calm[1]).all() and halo[1, 0] > halo[0, 0]
    assert probabilities(quiet, [*ASIDE, cme(8, longitude=170)]) == pytest.approx(calm, abs=0.005)


@pytest.mark.parametrize(
    "submitted, counts_from", [(2, 2), (40, 40), (None, 12), (73, 12), (-5, 12)]
)
def test_in_training_an_analysis_counts_from_its_submission_or_else_from_12_hours(
    submitted, counts_from
):
    analyses = analyses_of([cme(0, submitted=submitted)], "test")
    issued = pd.date_range(NOW, periods=100, freq="h", unit="ns")
    assert under_way(analyses, issued)["issued"].iloc[0] == NOW + counts_from * HOUR


def test_of_several_analyses_the_best_known_one_counts():
    first = {"submitted": 2, "speed": 600, "isMostAccurate": False}
    blind = {"submitted": 5, "speed": 700, "longitude": None}
    better = {"submitted": 20, "speed": 800}
    afterwards = {"submitted": 500, "speed": 900}
    analyses = analyses_of([cme(0, better, afterwards, first, blind)], "test")
    issued = pd.DatetimeIndex([NOW + hours * HOUR for hours in (3, 6, 13, 21)]).as_unit("ns")
    assert under_way(analyses, issued)["speed"].tolist() == [600, 600, 600, 800]


@pytest.mark.parametrize("speed", [150.0, 400.0, 1000.0, 3000.0])
def test_the_transit_is_that_of_the_drag_equation(speed):
    expected = transit_hours(np.array([speed]))
    distance, seconds, step = 0, 0, 60
    while distance < DISTANCE_KM:
        distance += speed * step
        speed -= DRAG * (speed - 400) * abs(speed - 400) * step
        seconds += step
    assert expected == pytest.approx(seconds / 3600, abs=0.1)


def test_a_days_lowest_is_of_the_24_hours_that_begin_in_it():
    dst = pd.Series(0.0, pd.date_range(NOW, periods=72, freq="h"))
    dst[NOW + 24 * HOUR] = -80
    ends = pd.DatetimeIndex([NOW + hours * HOUR for hours in (6, 24, 25, 48, 49)])
    np.testing.assert_array_equal(peak_of_the_day(dst, DST, ends), [np.nan, 0, -80, -80, 0])


@settings(max_examples=4)
@given(st.integers(0, 16), st.booleans())
@pytest.mark.slow
def test_later_data_change_no_earlier_outlook(five_minutes, hourly, issues_back, is_fine):
    at = NOW - issues_back * 6 * HOUR
    data = five_minutes.drop(columns="symh").join(hourly["dst"]) if is_fine else hourly
    data = data[NOW - 9 * DAY : NOW]
    cmes = [*ASIDE, cme(30, {"speed": 700}, {"submitted": 20}), cme(70, submitted=None)]
    replay = ringcast.outlook(data, cmes, replay=True)
    assert set(replay["issued"].dt.strftime("%H:%M")) == {"00:00", "06:00", "12:00", "18:00"}

    earlier = data[data.index < at].copy()
    earlier.loc[at - HOUR :, "dst"] = -300  # it is published half an hour after its end
    cutoff = f"{at:%Y-%m-%dT%H:%MZ}"
    known = [
        each | {"cmeAnalyses": [x for x in listed if (x["submissionTime"] or "") <= cutoff]}
        for each in cmes
        if each["startTime"] <= cutoff and (listed := each["cmeAnalyses"])
    ]
    expected = replay.loc[replay["issued"] == at, "probability"]
    assert probabilities(earlier, known, at=at).ravel() == pytest.approx(expected, abs=1e-9)


def test_what_is_written_after_the_outcome_is_not_read(quiet):
    told = cme(8, enlilList=[{"kp_180": 9}]) | {"note": "A storm", "linkedEvents": [{"a": "GST"}]}
    np.testing.assert_array_equal(probabilities(quiet, [told]), probabilities(quiet, [cme(8)]))


def test_overlapping_files_and_empty_files_change_nothing(quiet, tmp_path):
    cmes = [*ASIDE, cme(8)]
    odd = [cme(9) | {"catalog": "JANG_ET_AL_CATALOG", "activityID": "the same CME again"}]
    contents = {"a": json.dumps(cmes), "b": json.dumps(cmes[::-1] + odd), "c": "", "d": "null"}
    for name, content in contents.items():
        (tmp_path / name).write_text(content)
    np.testing.assert_array_equal(
        probabilities(quiet, tmp_path.iterdir()), probabilities(quiet, cmes)
    )


@pytest.mark.parametrize("submitted", [None, 9, 500, -5])
def test_with_no_issue_time_named_every_cme_that_is_given_counts(quiet, submitted):
    on_time = probabilities(quiet, [*ASIDE, cme(8, speed=2000)])
    given = probabilities(quiet, [*ASIDE, cme(8, speed=2000, submitted=submitted)])
    assert given == pytest.approx(on_time) and given[1, 0] > 0.5


def test_a_cme_that_left_after_the_data_end_counts_unless_an_issue_time_is_named(quiet):
    cmes = [*ASIDE, cme(-3, speed=2000), *(cme(-hours) for hours in range(100, 400, 10))]
    table = ringcast.outlook(quiet, cmes)
    assert [each["speed"] for each in table.attrs["cmes"]] == [2000]
    assert table["probability"].max() > 0.4 and "after the data end" in table.attrs["notes"][0]
    np.testing.assert_array_equal(
        probabilities(quiet, cmes, at=NOW), probabilities(quiet, ASIDE, at=NOW)
    )


@pytest.mark.parametrize("options", [{"at": NOW}, {"replay": True}])
@pytest.mark.parametrize("submitted", [21, 80, 500])
def test_a_hindcast_knows_no_analysis_before_its_submission(quiet, options, submitted):
    late = ringcast.outlook(quiet, [*ASIDE, cme(20, submitted=submitted)], **options)
    pd.testing.assert_frame_equal(late, ringcast.outlook(quiet, ASIDE, **options))
    assert late.attrs["cmes"] == []


@pytest.mark.parametrize("at", [None, NOW])
@pytest.mark.parametrize(
    "unanalysed",
    [
        cme(8) | {"cmeAnalyses": None},
        cme(8) | {"cmeAnalyses": []},
        cme(8, speed=None),
        cme(8, submitted=None, speed=None) | {"submissionTime": "2001-02-28T18:00Z"},
    ],
)
def test_a_cme_without_an_analysis_is_named_and_is_no_quiet_sun(quiet, unanalysed, at):
    table = ringcast.outlook(quiet, [*ASIDE, unanalysed], at=at)
    (listed,) = table.attrs["cmes"]
    assert (listed["start"], listed["speed"]) == ("2001-02-28T16:00:00Z", None)
    assert "2001-02-28 16:00 has no analysis" in table.attrs["notes"][0]
    assert (table["probability"] >= probabilities(quiet, None, at=at).ravel()).all()
    with_a_halo = probabilities(quiet, [*ASIDE, cme(30), unanalysed], at=at)
    assert (with_a_halo >= probabilities(quiet, [*ASIDE, cme(30)], at=at)).all()


def test_a_hindcast_names_a_cme_from_its_entry_until_its_analysis(quiet):
    entered = cme(30, submitted=20) | {"submissionTime": "2001-02-27T20:00Z"}
    speeds = []
    for hours_ago in (29, 27, 9):
        table = ringcast.outlook(quiet, [*ASIDE, entered], at=NOW - hours_ago * HOUR)
        speeds.append([each["speed"] for each in table.attrs["cmes"]])
    assert speeds == [[], [None], [1500]]


def test_donkis_list_of_storms_is_refused(quiet):
    storm = {"gstID": "2001-02-28T15:00:00-GST-001", "startTime": "2001-02-28T15:00Z"}
    with pytest.raises(RingcastError, match="geomagnetic storms"):
        ringcast.outlook(quiet, [storm])


@pytest.mark.parametrize("column, name", [("dst", "Dst"), ("bz", "Bz"), ("speed", "speed")])
@pytest.mark.parametrize("hours", [5, 7, 22])
def test_an_old_input_is_named(quiet, column, name, hours):
    data = quiet.copy()
    data.loc[NOW - hours * HOUR :, column] = np.nan
    (note,) = ringcast.outlook(data, ASIDE).attrs["notes"]
    assert re.search(rf"{name}\b.* ({hours}|{hours + 1}) h old", note)


@pytest.mark.parametrize("days", [[2], [365], [40, 365]])
@pytest.mark.parametrize("columns", [["dst"], ["bz", "speed"]])
def test_a_stray_row_does_not_move_the_issue(quiet, days, columns):
    strays = quiet[columns].iloc[: len(days)].set_axis([NOW + each * DAY for each in days])
    table = ringcast.outlook(pd.concat([quiet, strays]).rename_axis("time"), ASIDE)
    assert (table["issued"] == NOW).all() and "stray" in table.attrs["notes"][0]


def test_the_earths_latitude_is_that_of_the_ephemeris():
    from sunpy.coordinates.sun import B0

    times = pd.Series(pd.date_range("2010-01-01", "2020-01-01", periods=37))
    assert earth_latitude(times).to_numpy() == pytest.approx(B0(times.to_numpy()).deg, abs=0.02)


@pytest.mark.parametrize("latitude, aim", [(-55, "at the Earth"), (45, "glancing")])
def test_in_march_the_earth_is_7_degrees_south(quiet, latitude, aim):
    assert ringcast.outlook(quiet, [cme(8, latitude=latitude)]).attrs["cmes"][0]["aim"] == aim


@pytest.mark.parametrize("feature", ["SH", "TE", "COR", "RHB", "LHB", "BW", "DIS"])
def test_the_leading_edge_is_preferred(quiet, feature):
    both = cme(8, {"featureCode": "LE"}, {"featureCode": feature, "submitted": 7, "speed": 1900})
    assert ringcast.outlook(quiet, [both]).attrs["cmes"][0]["speed"] == 1500


def test_a_model_stored_by_05b7704_gives_the_outlook_that_it_gave(quiet):
    stored = Path(__file__).parents[1] / "release/05b7704/simulated/models/three_days"
    core = {"submitted": 9, "latitude": 45, "speed": 900, "featureCode": "COR"}
    cmes = [*ASIDE, cme(30, {"latitude": 45}, core)]
    given = probabilities(quiet, cmes, model=stored / "ringcast_three_days").ravel()
    expected = [0.0392093, 0.0319362, 0.7815812, 0.7363726, 0.5012876, 0.470102]
    assert given == pytest.approx(expected, abs=1e-6)


def test_a_cme_without_a_longitude_is_of_unknown_aim(quiet):
    table = ringcast.outlook(quiet, [cme(8, longitude=None)])
    assert table.attrs["cmes"][0]["aim"] == "unknown"
    assert table["probability"].max() < probabilities(quiet, [cme(8)]).max()


@pytest.mark.parametrize("cmes", [None, [], [cme(100)]])
def test_no_recent_cme_on_record_is_not_a_quiet_sun(quiet, cmes):
    table = ringcast.outlook(quiet, cmes)
    assert "model without CMEs" in table.attrs["notes"][0]
    np.testing.assert_array_equal(table["probability"], probabilities(quiet, None).ravel())
    assert (probabilities(quiet, cmes)[1:] > probabilities(quiet, ASIDE)[1:]).all()


def test_a_day_of_dst_bz_and_speed_is_enough(hourly):
    peak = hourly["dst"].idxmin()
    table = ringcast.outlook(hourly.loc[peak - DAY : peak, ["dst", "bz", "speed"]])
    found = table["probability"].to_numpy().reshape(3, 2)
    assert found[0, 1] > 0.8 and (found[:, 0] >= found[:, 1]).all()
    assert "27 days before" in table.attrs["notes"][-1]


@pytest.fixture
def command(quiet, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    quiet.to_csv("wind.csv")
    (tmp_path / "cmes.json").write_text(json.dumps([*ASIDE, cme(8)]))

    def command(*words, fails=False):
        assert main(["outlook", *words]) == fails
        printed = capsys.readouterr()
        return printed.err if fails else printed.out

    return command


@pytest.mark.parametrize("mode", [["--at", "2001-03-01"], ["--replay"]])
def test_the_command_prints_writes_and_draws(command, tmp_path, mode):
    printed = command("wind.csv", "--cmes", "cmes.json", *mode, "--output", "o.csv", "--plot")
    assert "Climatology" in printed and "1500 km/s at the Earth" in printed
    assert pd.read_csv("o.csv", parse_dates=["issued"])["issued"].iloc[-1] == NOW
    assert (tmp_path / "outlook.png").stat().st_size > 10_000


@pytest.mark.parametrize(
    "words, cause",
    [
        (["--cmes", "cmes.json"], "Name the files"),
        (["wind.csv", "--cmes", "wind.csv"], "wind.csv is not DONKI's JSON"),
        (["wind.csv", "--cmes", "none.json"], "Cannot read none.json"),
        (["wind.csv", "--at", "2002-01-01"], "no Dst.* no solar wind.* 2002-01-01"),
        (["wind.csv", "--replay"], "needs --output"),
        (["wind.csv", "--cmes", "cmes.json", "--output", "cmes.json"], "one of the inputs"),
    ],
)
def test_a_mistake_is_named(command, words, cause):
    assert re.search(cause, command(*words, fails=True))


@pytest.mark.parametrize("fault", [None, 503, "html", "short"])
def test_live_it_asks_donki_once_and_does_without_it(command, rig, fault):
    server = rig.server
    server.now = CALM + 2 * DAY + 12 * HOUR
    server.faults = {"CME": fault}
    printed = command("--live", "--address", server.address, "--donki-address", server.address)
    assert [path for path, *_ in server.requests].count("CME") == 1
    assert ("at the Earth" in printed) == (fault is None)
    assert ("DONKI is down" in printed and "without CMEs" in printed) == (fault is not None)


def test_with_another_feed_donki_is_not_asked_by_default(command, rig):
    assert "DONKI was not asked" in command("--live", "--address", rig.server.address)
    assert "CME" not in rig.asked()


def test_the_storm_of_may_2024_is_foreseen(real):
    omni = real / "archive/spdf/omni/low_res_omni/omni2_2024.dat"
    cmes = sorted(real.glob("archive/donki/CME/2024-0[45].json"))
    assert probabilities(omni, cmes, at="2024-05-10")[1, 1] > 0.2
    assert probabilities(omni, None, at="2024-05-10")[1, 1] < 0.03
    records = [each | {"cmeAnalyses": None} for each in json.loads(cmes[1].read_text())]
    assert (
        probabilities(omni, records, at="2024-05-10") >= probabilities(omni, None, at="2024-05-10")
    ).all()
