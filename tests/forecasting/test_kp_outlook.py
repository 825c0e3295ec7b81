"""`outlook --index kp` with the shipped model, and the past rotations that a live feed lacks."""

import numpy as np
import pandas as pd
import pytest

import ringcast
from ringcast.cli import main
from ringcast.errors import RingcastError
from ringcast.series.as_known import peak_of_the_day
from ringcast.targets import KP
from watching import CALM, HOUR, write_gfz

DAY = 24 * HOUR
ISSUED = pd.Timestamp("2001-03-01 22:00")
MIDNIGHT = pd.Timestamp("2001-03-02")


def cme(hours_ago, speed=1500, half_angle=50, longitude=0):
    start = ISSUED - hours_ago * HOUR
    analysis = {"speed": speed, "halfAngle": half_angle, "latitude": 0, "longitude": longitude}
    analysis["submissionTime"] = f"{start + 4 * HOUR:%Y-%m-%dT%H:%MZ}"
    return {"startTime": f"{start:%Y-%m-%dT%H:%MZ}", "cmeAnalyses": [analysis]}


def harmless(every_hours):
    return [cme(hours, 350, 20, 140) for hours in range(9, 200, every_hours)]


@pytest.fixture(scope="module")
def quiet():
    times = pd.date_range(end=MIDNIGHT + DAY, periods=24 * 60, freq="h", name="time")
    wind = {"b": 5.0, "by": 1.0, "bz": 0.5, "speed": 400.0, "density": 5.0, "kp": 1.33}
    return pd.DataFrame(wind, times)


def outlook(data, cmes, at=ISSUED):
    return ringcast.outlook(data, cmes, index="kp", at=at).set_index(["day", "level"])


def test_an_issue_at_22_ut_covers_the_next_three_ut_days(quiet):
    table = outlook(quiet, harmless(20))
    assert table.index.tolist() == [(day, level) for day in (1, 2, 3) for level in (5, 6, 7)]
    assert table["start"].unique().tolist() == [MIDNIGHT + days * DAY for days in range(3)]
    assert not table["alarm"].any() and table["forecast"].between(1, 3.5).all()


def test_a_day_is_the_eight_blocks_that_begin_after_the_issue():
    kp = pd.Series(1.0, pd.date_range("2001-02-28", periods=48, freq="3h"))
    kp[MIDNIGHT - 3 * HOUR] = 9  # in progress at the issue
    kp[MIDNIGHT + 21 * HOUR] = 5
    kp[MIDNIGHT + DAY] = 6
    ends = pd.DatetimeIndex([ISSUED + days * DAY for days in (1, 2, 3)])
    assert peak_of_the_day(kp, KP, ends).tolist() == [5, 6, 1]


def test_a_halo_sounds_the_alarm_and_raises_the_expected_peak(quiet):
    calm = outlook(quiet, harmless(20))
    halo = outlook(quiet, [*harmless(20), cme(8)])
    assert halo.loc[(2, 5), "alarm"]
    assert halo.loc[(2, 5), "probability"] > 3 * calm.loc[(2, 5), "probability"]
    assert halo.loc[(2, 5), "forecast"] > calm.loc[(2, 5), "forecast"] + 0.5
    for column in ("probability", "alarm"):
        assert (np.diff(halo[column].unstack().astype(float), axis=1) <= 0).all()


def test_a_fuller_record_of_harmless_cmes_does_not_raise_the_odds(quiet):
    few, many = (outlook(quiet, harmless(hours))["probability"] for hours in (20, 4))
    assert many.to_numpy() == pytest.approx(few.to_numpy(), abs=0.005)


def test_a_stream_one_rotation_earlier_raises_its_day(quiet):
    stream = quiet.copy()
    earlier = MIDNIGHT + 2 * DAY - 27 * DAY
    stream.loc[earlier : earlier + DAY - HOUR, ["kp", "speed"]] = 5.33, 650
    ratio = (
        outlook(stream, harmless(20))["probability"] / outlook(quiet, harmless(20))["probability"]
    )
    assert ratio[3, 5] > 1.2 and ratio[3, 5] > ratio[1, 5]


def test_the_block_in_progress_and_all_later_data_are_unseen(quiet):
    changed = quiet.copy()
    changed.loc[ISSUED - HOUR :, "kp"] = 8
    changed.loc[ISSUED:, "bz"] = -4
    pd.testing.assert_frame_equal(outlook(changed, harmless(20)), outlook(quiet, harmless(20)))


def test_a_replay_issues_at_noaas_hour(quiet):
    replay = ringcast.outlook(quiet, harmless(20), index="kp", replay=True, at=ISSUED)
    assert set(replay["issued"].dt.hour) == {4, 10, 16, 22}
    last = replay.tail(9).set_index(["day", "level"])
    pd.testing.assert_frame_equal(last, outlook(quiet, harmless(20)))


def test_another_index_is_refused_by_name(quiet):
    with pytest.raises(RingcastError, match="dst or kp, not for 'ae'"):
        ringcast.outlook(quiet, index="ae")


@pytest.fixture
def live_outlook(rig, tmp_path, capsys):
    def live_outlook(*words):
        output = tmp_path / "outlook.csv"
        feed = ["--live", "--address", rig.server.address, "--output", str(output)]
        assert main(["outlook", "--index", "kp", *feed, *words]) == 0
        return pd.read_csv(output)["probability"], capsys.readouterr().out

    return live_outlook


def test_live_it_fetches_the_past_rotations_and_does_without_them(live_outlook, serve, tmp_path):
    gfz = serve(write_gfz(tmp_path / "gfz", kp=5))
    with_a_week, _ = live_outlook()
    assert gfz.requests == []
    after_storms, _ = live_outlook("--gfz-address", gfz.address)
    assert len(gfz.requests) == 1 and (after_storms > with_a_week).all()
    gfz.faults = {"json": ["html"]}
    after_a_failure, printed = live_outlook("--gfz-address", gfz.address)
    assert after_a_failure.equals(with_a_week) and "GFZ did not deliver" in printed


def test_live_it_reads_omni(live_outlook, rig, serve, archive, playback):
    shift = 10 * DAY + 365 * DAY  # so that the archive has the year before too
    rig.server.playback = type(playback)(
        playback.wind.shift(freq=shift), playback.index.shift(freq=shift)
    )
    rig.server.now = CALM + shift
    with_a_week, warned = live_outlook()
    with_omni, printed = live_outlook("--omni-address", serve(archive / "spdf").address)
    assert "27 days before" in warned and "27 days before" not in printed
    assert not with_omni.equals(with_a_week)
