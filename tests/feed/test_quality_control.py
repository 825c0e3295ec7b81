"""Quality control: each fault of a feed is flagged, shocks pass, and no later data are used."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ringcast.feed.quality_control.indices import is_outlier
from ringcast.feed.quality_control.solar_wind import check_wind
from ringcast.series.kinds import PLASMA

FAULT = slice("2001-01-01 06:00", "2001-01-01 08:59")


def calm(seed=0):
    """Twelve hours of ordinary solar wind, every minute."""
    times = pd.date_range("2001-01-01", periods=720, freq="min", unit="ns")
    usual = {"b": 6, "by": 3, "bz": -2, "speed": 450, "density": 5, "temperature": 1e5}
    noise = 1 + 0.02 * np.random.default_rng(seed).standard_normal((len(times), len(usual)))
    return pd.DataFrame(noise * list(usual.values()), times, list(usual))


def checked(records):
    return check_wind(records, records.index.floor("5min"))


def reasons(records):
    return set(checked(records).flagged.itertuples(index=False, name=None))


def every(minutes, records):
    return records.resample(f"{minutes}min").mean()


def test_valid_solar_wind_becomes_its_means():
    wind, flagged = checked(calm())
    assert flagged.empty
    np.testing.assert_allclose(wind, every(5, calm()))


@pytest.mark.parametrize("minutes", [1, 5])
@pytest.mark.parametrize("minute", range(5))
@pytest.mark.parametrize("compression, speed", [(1.6, 520), (2.5, 700), (3.9, 1400)])
def test_a_shock_passes(compression, speed, minute, minutes):
    records = calm()
    behind = records.index >= f"2001-01-01 06:0{minute}"
    records.loc[behind, ["b", "by", "bz", "density"]] *= compression
    records.loc[behind, "temperature"] *= 10
    records.loc[behind, "speed"] *= speed / 450
    assert not reasons(every(minutes, records))


@pytest.mark.parametrize(
    "column, value, minutes",
    [
        ("speed", 900, 1),
        ("speed", 300, 1),
        ("speed", 900, 5),
        ("density", 120, 1),
        ("density", 120, 5),
        ("bz", -150, 1),
        ("bz", -150, 5),
        ("b", 200, 1),
        ("b", 200, 5),
        ("density", 0.01, 1),
        ("temperature", 2000, 1),
    ],
)
def test_one_wrong_value_leaves_no_trace(column, value, minutes):
    records = every(minutes, calm())
    records.loc["2001-01-01 06:00", column] = value
    wind, flagged = checked(records)
    assert set(flagged.index) == {pd.Timestamp("2001-01-01 06:00")}
    assert column in set(flagged["column"])
    assert wind[column].dropna().to_numpy() == pytest.approx(calm()[column].mean(), rel=0.05)


def test_among_out_of_range_densities_the_others_are_flagged_too():
    records = calm()
    records.loc[FAULT, "density"] = np.resize([0.05, 0.6, 0.9], 180)
    wind, _ = checked(records)
    assert wind.loc["2001-01-01 06:30":"2001-01-01 08:55", "density"].isna().all()
    assert wind.loc["2001-01-01 10:00":, "density"].notna().all()
    assert wind["speed"].notna().all()


def test_stuck_plasma_is_flagged_after_half_an_hour():
    records = calm()
    records.loc[FAULT, "speed"] = 452.3
    lost = checked(records).wind[PLASMA].isna().all(axis=1)
    assert list(lost.index[lost]) == list(
        pd.date_range("2001-01-01 06:25", periods=31, freq="5min")
    )


def test_an_idealised_constant_wind_is_kept():
    assert not reasons(calm() * 0 + calm().iloc[0])


@pytest.mark.parametrize("minutes", [1, 5])
def test_a_blinded_instrument_is_flagged_until_it_recovers(minutes):
    records = calm()
    records.loc[FAULT, "speed"] *= 290 / 450
    records.loc["2001-01-01 09:00":, "speed"] *= 1000 / 450
    wind, flagged = checked(every(minutes, records))
    assert wind.loc[FAULT, PLASMA].isna().all().all()
    assert wind.loc["2001-01-01 09:00":, "speed"].gt(900).all()
    assert set(flagged["reason"]) == {"blinded"}
    assert wind["bz"].notna().all()


def test_slow_wind_is_real_unless_the_imf_is_that_of_a_great_storm():
    records = calm()
    records["speed"] *= 290 / 450
    assert not reasons(records)
    records.loc[FAULT, ["b", "by", "bz"]] *= 9
    assert reasons(records) == {(name, "blinded") for name in PLASMA}


@given(st.integers(0, 1000), st.integers(1, 143))
@pytest.mark.slow
def test_later_records_change_nothing(seed, bins):
    random = np.random.default_rng(seed)
    records = calm(seed)
    records *= np.repeat(random.lognormal(0, 0.4, (24, 6)), 30, axis=0)
    records = records.mask(random.random(records.shape) < 0.02, records * 5)
    whole = checked(records).wind
    pd.testing.assert_frame_equal(checked(records[: 5 * bins]).wind, whole[:bins])


@settings(max_examples=20)
@given(
    st.sampled_from([1, 5]),
    st.integers(0, 4),
    st.floats(2, 40),
    st.floats(700, 3900),
    st.floats(8, 450),
)
def test_no_event_is_too_great_if_imf_and_plasma_both_show_it(minutes, minute, field, v, n):
    records = calm()
    behind = records.index >= f"2001-01-01 06:0{minute}"
    records.loc[behind, ["b", "by", "bz", "speed", "density"]] *= [*[field] * 3, v / 450, n / 5]
    records["speed"] = records["speed"].clip(upper=4000)
    assert not reasons(every(minutes, records))


def test_a_shock_that_the_plasma_sees_a_minute_before_the_imf_is_no_spike():
    records = calm()
    records.loc["2001-01-01 06:03":, ["speed", "density"]] *= [1.6, 3]
    records.loc["2001-01-01 06:04":, ["b", "by", "bz"]] *= 3
    assert not reasons(records)


def test_a_wind_that_thins_steadily_is_kept_however_thin():
    records = calm()
    records["density"] *= np.geomspace(1, 0.005, len(records))
    assert not reasons(records)


def test_a_slow_cloud_whose_imf_grows_smoothly_is_kept():
    records = calm()
    records["speed"] *= 320 / 450
    records[["b", "by", "bz"]] *= np.linspace(1, 6, len(records))[:, None]
    assert not reasons(records)


def false_hours(dst, wind):
    values = pd.Series(dst, pd.date_range("2001-01-01", periods=len(dst), freq="h"), dtype=float)
    return list(np.flatnonzero(is_outlier(values, pd.Timedelta(hours=1), wind)))


def test_an_index_is_an_outlier_only_where_the_solar_wind_cannot_explain_it():
    assert false_hours([-5] * 8 + [-400, -5, 300], calm()) == [8, 10]
    stormy = calm()
    stormy.loc["2001-01-01 06:00":, ["b", "bz", "speed"]] = [50, -50, 800]
    assert false_hours([-5] * 8 + [-400], stormy) == []
    assert false_hours([-5] * 8 + [-400], calm()[:"2001-01-01 03:00"]) == []


def test_a_zero_is_an_outlier_from_a_storms_first_hour_on_and_without_any_wind():
    assert false_hours([-5, 20, -10, -130, 0, -180, -150, -110], calm()[:0]) == [4]
    assert false_hours([-5, -8, -20, 0, 3], calm()[:0]) == []


def test_an_index_that_stays_at_its_new_level_is_accepted_in_the_end():
    assert false_hours([-5] * 7 + [-200] * 5, calm()) == [7, 8, 9]
