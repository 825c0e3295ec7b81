"""Every model forecasts from what was known at its issue time, and from nothing else."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import ringcast
from project import ROOT
from ringcast.forecasting import forecaster

pytestmark = pytest.mark.xdist_group("clock")

HOUR = pd.Timedelta(hours=1)
MINUTE = pd.Timedelta(minutes=1)
WIND = ["b", "bx", "by", "bz", "speed", "density", "temperature"]
RIDGE = ROOT / "tests/release/05b7704/simulated/models/dst/ridge"  # of Dst, Es and Kp
MODELS = {  # how each is asked for, and its cadences in minutes
    "shipped Dst": ({"index": "dst"}, [1, 5, 15, 60]),
    "shipped SYM-H": ({"index": "symh"}, [1, 5, 15]),
    "hourly": ({"model": forecaster.SHIPPED / "dst"}, [1, 5, 15, 60, 120]),
    "hourly, wind only": ({"model": forecaster.SHIPPED / "dst_wind"}, [1, 5, 15, 60, 120]),
    "at L1": ({"model": forecaster.SHIPPED / "symh"}, [1, 5]),
    "at L1, wind only": ({"model": forecaster.SHIPPED / "symh_wind"}, [1, 5, 15]),
    "with Kp": ({"model": RIDGE}, [5, 60]),
}


@pytest.fixture(autouse=True, scope="module")
def models_are_loaded_once():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(forecaster, "load_model", cache(forecaster.load_model))
        yield


@pytest.fixture(scope="module")
def storm(five_minutes, hourly):
    """Every minute of the day before a storm's peak."""
    peak = hourly["dst"].idxmin()
    table = five_minutes[peak - 24 * HOUR : peak + 4 * HOUR].interpolate().asfreq("min")
    return table.interpolate()[:-1]


def means(values, minutes, stamped):
    """The means by their stamps, and when each ends."""
    length = minutes * MINUTE
    late = {"start": 0, "middle": 0, "quarter past": 0.25, "quarter to": 0.75}[stamped] * length
    table = values.resample(length, offset=late).mean()
    ends = table.index + (length if minutes > 1 else pd.Timedelta(1, "us"))  # or an instant
    return table.shift(freq=length / 2) if stamped == "middle" else table, ends


@pytest.mark.parametrize("name", MODELS)
@settings(max_examples=10, phases=[Phase.generate])  # shrinking would take minutes
@given(
    choice=st.data(),
    stamped=st.sampled_from(["start", "middle", "quarter past", "quarter to"]),
    place=st.sampled_from([None, "l1", "earth"]),
    minutes_in=st.integers(18 * 60, 24 * 60),
    is_on_a_quarter=st.booleans(),
    delay=st.sampled_from([None, 0, 50]),
)
@pytest.mark.slow
def test_what_was_not_known_changes_nothing(
    name, storm, choice, stamped, place, minutes_in, is_on_a_quarter, delay
):
    options, cadences = MODELS[name]
    cadence = choice.draw(st.sampled_from(cadences))
    at = storm.index[minutes_in].floor("15min" if is_on_a_quarter else "min")
    wind, known = means(storm[WIND], cadence, stamped if cadence > 1 else "start")
    if place == "earth" and cadence <= 15:  # it was known when it passed L1
        known -= pd.to_timedelta(1.5e6 / wind["speed"].to_numpy() + 1, "s")
    published = (30 if delay is None else delay) * MINUTE
    dst, dst_ends = means(storm[["symh"]].set_axis(["dst"], axis=1), 60, stamped)
    symh, symh_ends = means(storm[["symh"]], 5, stamped)
    kp, kp_ends = means((storm[["b"]] / 5).clip(upper=9).set_axis(["kp"], axis=1), 180, "start")

    changed = [table.copy() for table in (wind, dst, symh, kp)]
    changed[0].loc[known > at] *= [2, 2, 2, -2, 1.2, 3, 2]
    changed[1].loc[dst_ends + published > at] -= 30
    changed[2].loc[symh_ends + published > at] -= 30
    changed[3].loc[kp_ends + published > at] = 0

    files = 4 if name == "with Kp" else 3
    changed = changed[:files]
    options = options | {"wind_at": place, "index_delay": delay}
    table = ringcast.forecast([wind, dst, symh, kp][:files], at=at, **options)
    assert set(table["issued"]) == {at}
    pd.testing.assert_frame_equal(ringcast.forecast(changed, at=at, **options), table)
    if is_on_a_quarter:
        row = ringcast.forecast(changed, replay=True, **options).query("issued == @at")
        assert row["time"].tolist() == table["time"].tolist()
        np.testing.assert_allclose(row["forecast"], table["forecast"], atol=0.01)


@pytest.mark.parametrize("options", [{"index": "dst"}, {"model": RIDGE}])
def test_the_hour_that_begins_at_the_issue_is_not_seen(options):
    typed = Path(__file__).parents[1] / "formats/typed"
    quiet, stormy = (
        ringcast.forecast(typed / f"hourly_{name}.csv", at="2022-03-01 12:00", **options)
        for name in ("quiet", "storm_after_noon")
    )
    pd.testing.assert_frame_equal(quiet, stormy)


@pytest.mark.parametrize(
    "at, delay, start",
    [("12:00", None, 10), ("12:30", None, 11), ("12:00", 0, 11), ("12:00", 240, 7)],
)
def test_an_hourly_model_starts_from_the_last_published_hour(hourly, at, delay, start):
    table = ringcast.forecast(hourly, model=RIDGE, at=f"2001-03-01 {at}", index_delay=delay)
    history = ringcast.forecast(hourly["2001-02-25":"2001-03-02"], model=RIDGE, history=True)
    expected = history[history["time"] == pd.Timestamp(2001, 3, 1, start)]
    assert table["time"].tolist() == expected["time"].tolist()
    assert table["forecast"].tolist() == pytest.approx(expected["forecast"].tolist())


def test_a_history_is_issued_as_each_bin_ends_and_stops_at_the_issue_time(hourly):
    table = ringcast.forecast(hourly[:200], "dst", history=True, at="2001-01-05 12:59")
    assert (table["issued"] == table["time"] + HOUR).all()
    assert table["issued"].max() == pd.Timestamp("2001-01-05 12:00")


def test_a_replay_says_which_issues_lack_the_index(hourly):
    data = hourly[:48].copy()
    data.loc[data.index[20:30], "dst"] = np.nan
    table = ringcast.forecast(data, model=RIDGE, replay=True)
    assert (table["issued"] - table["time"]).max() < 6 * HOUR
    assert any("issue times have no forecast" in note for note in table.attrs["notes"])
