"""Quality control and the shipped operational models on real measurements.

These skip without RINGCAST_REAL_DATA.
"""

import numpy as np
import pandas as pd
import pytest

import ringcast
from ringcast.feed.quality_control.indices import is_frozen, is_outlier
from ringcast.feed.quality_control.solar_wind import check_wind
from ringcast.series.kinds import FIELD, PLASMA

pytestmark = pytest.mark.xdist_group("real_feed")
MINUTE = pd.Timedelta(minutes=1)


@pytest.fixture(scope="module")
def broadcast(real):
    return [real / "broadcast/wind_1min.csv.gz", real / "broadcast/dst.csv"]


def test_the_blinded_plasma_of_19_january_is_flagged(broadcast):
    records = ringcast.read(broadcast[0]).set_index("time")
    wind, flagged = check_wind(records, records.index.floor("5min"))
    blinded = flagged.query("reason == 'blinded'").index
    assert blinded[0] == pd.Timestamp("2026-01-19 09:30")
    assert blinded[-1] == pd.Timestamp("2026-01-19 21:10")
    assert wind.loc[blinded[0] : blinded[-1], "speed"].isna().all()
    assert wind.loc["2026-01-19 18:00":"2026-01-19 23:00", "bz"].notna().all()
    recovered = wind.loc["2026-01-19 21:20":"2026-01-19 23:00", "speed"]
    dropout = pd.Timestamp("2026-01-19 21:30")  # from 1,039 to 583 km/s and back, in 3 minutes
    assert recovered.drop(dropout).gt(900).all()
    assert np.isnan(recovered[dropout])


@pytest.mark.parametrize("day", ["20000715", "20010331", "20011106", "20031120", "20050515"])
def test_great_shocks_pass_at_their_own_cadence(real, day):
    paths = sorted(real.glob(f"archive/spdf/ace/*/*/*/*/*_{day}_*.cdf"))
    records = ringcast.read(paths).set_index("time").reindex(columns=FIELD + PLASMA)
    wind, flagged = check_wind(records, records.index.floor("5min"))
    means = records.groupby(records.index.floor("5min")).mean()
    assert means["b"].max() > 40
    np.testing.assert_allclose(wind[FIELD], means[FIELD], atol=0.01)
    assert wind["speed"].count() >= means["speed"].count() - 3


def test_on_the_broadcast_it_beats_the_hourly_model_and_its_intervals_hold(broadcast):
    table = ringcast.forecast(broadcast, "dst", replay=True).dropna(subset="observed")
    hourly = ringcast.forecast(broadcast, "dst", history=True, wind_at="l1")
    hourly = hourly.set_index(["time", "lead_minutes"])["forecast"]
    last_hour = (table["issued"] - 90 * MINUTE).dt.floor("h")
    lead = (table["time"] - last_hour) // MINUTE + table["lead_minutes"]
    table["hourly"] = hourly.reindex(pd.MultiIndex.from_arrays([last_hour, lead])).to_numpy()
    has_wind = ringcast.read(broadcast[0])["time"].dt.ceil("15min")
    table = table[table["issued"].isin(has_wind)]
    assert 0.87 <= table["observed"].between(table["q05"], table["q95"]).mean() <= 0.93
    errors = table[["forecast", "hourly"]].sub(table["observed"], axis=0).dropna()
    squared = (errors**2).groupby(table["lead_minutes"]).mean()
    assert (squared["forecast"] < squared["hourly"]).all()
    calmer = errors[table["issued"].dt.strftime("%m-%d")[errors.index] != "01-19"]
    squared = (calmer**2).groupby(table["lead_minutes"]).mean()
    assert len(squared) == 6 and (squared["forecast"] < squared["hourly"]).all()


@pytest.mark.parametrize("year", [2001, 2003, 2024])
def test_no_real_dst_of_the_great_storms_is_taken_for_an_outlier(real, year):
    hours = omni(real, year)
    assert hours["dst"].min() < -380
    assert not is_outlier(hours["dst"].dropna(), 60 * MINUTE, hours.shift(freq="h")).any()
    assert not is_frozen(hours["dst"].dropna(), 60 * MINUTE, hours.shift(freq="h")).any()


def omni(real, year):
    return ringcast.read(real / f"archive/spdf/omni/low_res_omni/omni2_{year}.dat").set_index(
        "time"
    )


def test_the_storm_of_may_2024_was_not_known_before_its_wind_was(real):
    table = ringcast.forecast(omni(real, 2024), "dst", at="2024-05-10 18:00")
    (row,) = table.query("lead_minutes == 60").itertuples()
    assert row.forecast > -30 and row.probability < 0.05


def test_a_spurious_zero_in_may_2024_changes_little(real):
    hours = omni(real, 2024)[:"2024-05-11 03:00"]
    hours.loc["2024-05-11 03:00", "dst"] = 0
    table = ringcast.forecast(hours, "dst")
    assert table["forecast"].iloc[0] < -330 and "Dst of 0 nT" in table.attrs["notes"][0]


def test_the_northward_imf_of_19_january_is_no_likely_extreme_storm(broadcast):
    table = ringcast.forecast(broadcast, "dst", at="2026-01-19 21:30", threshold=-250)
    last = table.iloc[-1]
    assert 0.1 < last["probability_by_then"] < 0.5 and last["lowest_q05"] > -700
