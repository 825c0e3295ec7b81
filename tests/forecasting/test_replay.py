"""Real-time forecasts and their replay, with the shipped models on simulated data."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import ringcast
from ringcast.cli import main
from ringcast.feed.known import Feed, known_at
from ringcast.forecasting import live
from ringcast.forecasting.forecaster import SHIPPED
from ringcast.series.kinds import PLASMA
from ringcast.training.store import load_model

pytestmark = pytest.mark.xdist_group("replay")

NUMBERS = ["forecast", "q05", "q95", "probability"]
WIND = ["b", "bx", "by", "bz", *PLASMA]
INDICES = ["dst", "symh"]
HOUR = pd.Timedelta(hours=1)
MINUTE = pd.Timedelta(minutes=1)


@pytest.fixture(scope="module")
def peak(hourly):
    return hourly["dst"].idxmin()


@pytest.fixture(scope="module")
def moment(peak):
    """In a storm's main phase, at a quarter past the hour."""
    return peak - 3 * HOUR + 15 * MINUTE


@pytest.fixture(scope="module")
def wind(five_minutes, peak):
    """Every minute, from three days before the storm's peak."""
    coarse = five_minutes.loc[peak - 72 * HOUR : peak + 8 * HOUR, WIND].interpolate()
    return coarse.asfreq("min").interpolate().round(2)


@pytest.fixture(scope="module")
def dst(hourly, peak):
    return hourly.loc[peak - 600 * HOUR : peak + 8 * HOUR, ["dst"]]


@pytest.fixture(scope="module")
def replays(wind, dst):
    return {index: forecast(wind, dst, index, replay=True) for index in INDICES}


def forecast(wind, dst, index="dst", **options):
    return ringcast.forecast(wind.join(dst, how="outer"), index, **options)


def assert_same(one, other):
    key = ["issued", "time", "lead_minutes"]
    assert len(one) and one[key].to_numpy().tolist() == other[key].to_numpy().tolist()
    np.testing.assert_allclose(one[NUMBERS], other[NUMBERS], atol=0.01)


def notes(table):
    return "\n".join(table.attrs["notes"])


@pytest.fixture
def command(capsys, tmp_path, monkeypatch, wind, dst):
    monkeypatch.chdir(tmp_path)
    wind.to_csv("wind.csv")
    dst.to_csv("dst.csv")

    def command(*words, fails=False):
        status = main(["forecast", *map(str, words)])
        printed = capsys.readouterr()
        assert status == fails, printed.err
        return printed.out + printed.err

    return command


def test_a_replay_has_every_quarter_hour_and_lead_time(replays, wind, dst):
    quarters = pd.date_range(wind.index[0] + 15 * MINUTE, wind.index[-1], freq="15min")
    table = replays["dst"]
    assert list(table["issued"]) == list(quarters.repeat(7))
    assert list(table["lead_minutes"]) == [0, 60, 120, 180, 240, 300, 360] * len(quarters)
    assert table["time"].equals(table["issued"].dt.floor("h"))
    valid = table["time"] + table["lead_minutes"] * MINUTE
    np.testing.assert_allclose(table["observed"], dst["dst"].reindex(valid), atol=1e-4)
    table = replays["symh"]
    assert list(table["lead_minutes"]) == [30, 60, 90, 120] * len(quarters)
    assert table["time"].equals(table["issued"] - 5 * MINUTE)


@pytest.mark.parametrize("index", INDICES)
def test_later_data_change_nothing(index, replays, wind, dst, moment):
    changed_wind = wind.copy()
    changed_wind.loc[moment:] = wind.loc[moment:].to_numpy()[::-1]
    changed_dst = dst.copy()
    changed_dst.loc[moment - 89 * MINUTE :] += 50
    changed = forecast(changed_wind, changed_dst, index, replay=True)
    table = replays[index]
    is_earlier = table["issued"] <= moment
    assert_same(changed[is_earlier], table[is_earlier])
    is_next = table["issued"] == moment + 15 * MINUTE
    assert not np.allclose(changed.loc[is_next, "forecast"], table.loc[is_next, "forecast"], atol=1)


def test_the_last_minute_and_the_last_published_hour_count(wind, dst, moment):
    at = moment + 15 * MINUTE  # half past, when the hour before is just known
    before = forecast(wind, dst, at=at)["forecast"]
    changed = wind.copy()
    changed.loc[at - MINUTE, "bz"] *= -1
    assert (forecast(changed, dst, at=at)["forecast"] - before).abs().max() > 0.1
    changed = dst.copy()
    changed.loc[at - 90 * MINUTE] -= 20
    assert forecast(wind, changed, at=at)["forecast"][0] < before[0] - 10
    assert_same(
        forecast(wind, changed, at=at, index_delay=31), forecast(wind, dst, at=at, index_delay=31)
    )


@pytest.mark.parametrize("index", INDICES)
def test_a_row_equals_at_and_a_cut_file(index, replays, wind, dst, moment):
    row = replays[index].query("issued == @moment")
    assert_same(forecast(wind, dst, index, at=moment), row)
    assert_same(forecast(wind[: moment - MINUTE], dst[: moment - 90 * MINUTE], index), row)


def write_feed(folder, wind, dst):
    wind = wind.assign(time_tag=wind.index.strftime("%Y-%m-%dT%H:%M:%S"), bt=wind["b"])
    day = wind[-1440:][::-1].assign(active=True)
    shared = day[["time_tag", "active"]]
    week = wind.drop(columns="b").assign(propagated_time_tag="")
    field = shared.join(day["bt"]).join(day[["bx", "by", "bz"]].add_suffix("_gsm"))
    contents = {
        live.FIELD: field.to_dict("records"),
        live.PLASMA: shared.join(day[PLASMA].add_prefix("proton_")).to_dict("records"),
        live.WEEK: [list(week), *week.to_numpy().tolist()],
        live.DST: [{"time_tag": time.isoformat(), "dst": nt} for time, nt in dst["dst"].items()],
    }
    for path, content in contents.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(json.dumps(content))


@pytest.fixture
def live_forecast(command, serve, tmp_path):
    def live_forecast(wind, dst, index="dst"):
        write_feed(tmp_path / "feed", wind, dst)
        address = serve(tmp_path / "feed").address
        printed = command("--live", "--address", address, "--index", index, "--output", "o.parquet")
        return pd.read_parquet("o.parquet"), printed

    return live_forecast


@pytest.mark.parametrize("index", INDICES)
def test_a_row_equals_the_live_forecast(index, live_forecast, replays, wind, dst, moment):
    week_of_dst = dst[: moment - 90 * MINUTE][-168:]
    table, _ = live_forecast(wind[: moment - MINUTE], week_of_dst, index)
    assert_same(table, replays[index].query("issued == @moment"))


def test_live_goes_on_through_hours_without_wind(live_forecast, wind, dst, moment):
    table, printed = live_forecast(wind[: moment - 5 * HOUR], dst[:moment])
    assert table["time"][0] == moment.floor("h")
    assert re.search(r"No valid solar wind.* L1.* 5\.\d h", printed)


def test_between_the_quarters_it_uses_all_that_is_there(wind, dst, moment):
    now = moment + 37 * MINUTE  # eight to the hour
    table = forecast(wind[: now - MINUTE], dst[:now])
    assert set(table["issued"]) == {now} and set(table["time"]) == {now.floor("h")}
    partial = dst[:now].copy()
    partial.iloc[-1] -= 20
    assert 5 < table["forecast"][0] - forecast(wind[: now - MINUTE], partial)["forecast"][0] < 25


def test_wind_on_its_way_shows_in_the_hours_that_it_reaches(wind, dst):
    at = wind.index[0] + 40 * HOUR
    turned = wind.copy()
    turned.loc[at - 30 * MINUTE :, ["b", "bz"]] = [21, -20]
    fall = forecast(wind, dst, at=at)["forecast"] - forecast(turned, dst, at=at)["forecast"]
    assert fall[2] > 15 and fall[2] > fall[0] + 15


@pytest.mark.parametrize("index", INDICES)
@pytest.mark.slow
def test_an_older_index_still_counts_and_widens_the_interval(index, wind, dst):
    at = wind.index[0] + 48 * HOUR

    def first_lead(hours_old, shift=0):
        return forecast(wind, dst[: at - hours_old * HOUR] + shift, index, at=at).iloc[0]

    for hours_old in (2, 8, 30, 300):
        assert first_lead(hours_old, -30)["forecast"] < first_lead(hours_old)["forecast"] - 1
    new, old = first_lead(2), first_lead(30)
    assert new["q95"] - new["q05"] < old["q95"] - old["q05"]


def test_hourly_wind_uses_an_old_dst_too(hourly, peak):
    data = hourly[peak - 200 * HOUR : peak].copy()
    assert set(ringcast.forecast(data, "dst")["fold"]) == {"dst"}
    data.loc[peak - 5 * HOUR :, "dst"] = np.nan
    table = ringcast.forecast(data, "dst")
    assert set(table["fold"]) == {"dst_realtime"} and "over 3 h old" in notes(table)


@pytest.mark.parametrize("place", [None, "l1", "earth"])
def test_an_hourly_replay_waits_for_each_hour_to_end(place, hourly, peak, moment):
    data = hourly[peak - 100 * HOUR : peak]
    table = ringcast.forecast(data, "dst", replay=True, wind_at=place)
    changed = data.copy()
    changed.loc[moment.floor("h") :, ["bz", "speed"]] = [15, 250]
    after = ringcast.forecast(changed, "dst", replay=True, wind_at=place)
    is_earlier = table["issued"] < moment.ceil("h")
    assert_same(after[is_earlier], table[is_earlier])
    assert (after["forecast"] - table["forecast"])[~is_earlier][:7].abs().max() > 1
    alone = ringcast.forecast(data, "dst", at=moment, index_delay=30, wind_at=place)
    assert_same(alone, table.query("issued == @moment"))


@pytest.mark.parametrize("index, cadence", [("dst", "6h"), ("symh", "1h")])
def test_a_replay_refuses_wind_that_is_too_coarse(index, cadence, wind):
    with pytest.raises(ringcast.RingcastError, match=r"wind comes every \d+ minutes"):
        ringcast.forecast(wind.resample(cadence).mean(), index, replay=True)


def test_wind_at_the_earth_is_moved_back(wind, dst, moment):
    at_l1 = wind.assign(speed=500 + np.sin(np.arange(len(wind)) / 9) / 20)
    at_earth = at_l1.shift(freq="50min")
    expected = forecast(at_l1, dst, at=moment)["forecast"]
    moved = forecast(at_earth, dst, at=moment, wind_at="earth")["forecast"]
    unmoved = forecast(at_earth, dst, at=moment)["forecast"]
    assert (moved - expected).abs().max() < 1 < (unmoved - expected).abs().max()


def test_a_blinded_instrument_is_as_none_and_the_user_is_told(wind, dst, moment):
    fault = slice(moment - 4 * HOUR, None)
    blinded = wind.copy()
    blinded.loc[fault, "speed"] = 280 + wind.loc[fault, "bz"] / 10
    absent = wind.copy()
    absent.loc[fault, PLASMA] = np.nan
    table = forecast(blinded, dst, at=moment)
    assert_same(table, forecast(absent, dst, at=moment))
    assert re.search("Flagged.* too slow.* speed, .* 48 5-minute bins", notes(table))


def test_an_offset_passes_into_dst_and_hardly_into_symh(wind, dst):
    at = wind.index[0] + 48 * HOUR
    shifted = {}
    for index in INDICES:
        table = forecast(wind, dst - 40, index, at=at)
        shifted[index] = table["forecast"] - forecast(wind, dst, index, at=at)["forecast"]
    assert shifted["dst"].between(-46, -32).all()
    assert shifted["symh"].between(-26, 0).all()
    assert re.search(r"\d+ nT below.* offset", notes(forecast(wind, dst - 60, at=at)))
    assert "offset" not in notes(forecast(wind, dst, at=at))


@pytest.mark.parametrize("options", [{}, {"history": True}])
def test_a_threshold_at_a_quantile_has_its_probability(options, wind, dst, moment):
    usual = forecast(wind, dst, at=moment, **options).iloc[-1]
    table = forecast(wind, dst, at=moment, threshold=usual["q05"], **options)
    assert table["probability"].iloc[-1] == pytest.approx(0.05, abs=0.02)
    assert table["forecast"].iloc[-1] == usual["forecast"]


def test_a_stray_date_does_not_make_a_replay_of_years(wind, dst):
    stray = pd.concat([wind[:1].shift(freq="-3000D"), wind[:600]])
    assert forecast(stray, dst[:0], replay=True)["issued"].nunique() < 800


@pytest.mark.slow
@pytest.mark.parametrize("index", INDICES)
def test_the_command_explains_and_draws(index, command, replays, moment, tmp_path):
    files = ["wind.csv", "dst.csv", "--index", index]
    printed = command(*files, "--at", moment, "--explain", "--threshold", -50, "--plot", "now.svg")
    total = re.search(r"^ +forecast +(\S+)", printed, re.MULTILINE)
    expected = replays[index].query("issued == @moment")["forecast"].iloc[0]
    assert float(total[1]) == pytest.approx(expected, abs=0.06)
    assert re.search(r"^ +dst +-\d", printed, re.MULTILINE) and "Probability of -50 nT" in printed
    figure = (tmp_path / "now.svg").read_text()
    assert "on its way" in figure and f"issued {moment:%H:%M}" in figure
    command(*files, "--replay", "--output", "out.csv", "--plot")
    assert_same(pd.read_csv("out.csv", parse_dates=["issued", "time"]), replays[index])


@pytest.mark.parametrize(
    "words, cause",
    [
        (["--replay"], "--replay needs --output"),
        (["--replay", "--history", "--output", "o.csv"], "history or a replay"),
        (["--index-delay", "-5"], "must be from 0 to"),
        (["--index-delay", "nan"], "must be from 0 to"),
        (["--index-delay", "5", "--history", "--output", "o.csv"], "has no publishing delay"),
        (["--threshold", "100"], "below 0"),
        (["--history", "--output", "o.csv", "--model", SHIPPED / "dst_realtime"], "Use `replay`"),
        (["--at", "2003-01-01"], "needs the solar wind's bz"),
        (["--replay", "--output", "o.csv", "--at", "1999-01-01"], "needs the solar wind's bz"),
    ],
)
def test_mistakes_are_named(command, words, cause):
    assert cause in command("wind.csv", "dst.csv", "--index", "dst", *words, fails=True)


def test_an_offset_in_training_is_the_same_as_a_shifted_dst(five_minutes, hourly, moment):
    model = load_model(SHIPPED / "symh_realtime")
    dst = hourly["dst"].astype(float)
    known = known_at(pd.DatetimeIndex([moment]), 30 * MINUTE)
    feed = Feed(five_minutes, {"dst": dst, "symh": dst[:0]})
    shifted = model.features(feed._replace(indices=feed.indices | {"dst": dst + 25}), known)
    offset = model.features(feed, known.assign(dst_offset=25))
    assert offset.columns.is_unique
    pd.testing.assert_frame_equal(offset, shifted, atol=1e-3)
