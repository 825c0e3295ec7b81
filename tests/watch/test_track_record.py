"""The watcher's scores of its own forecasts and outlooks."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from ringcast.forecasting.live import DST
from ringcast.targets import TARGETS
from ringcast.watch.track_record import outlook_record, track_record
from watching import CALM, HOUR, MINUTE

ODD_HOUR = "2001-01-20T13:00:00"


def with_value(value):
    return lambda rows: [
        row | {"dst": value} if row["time_tag"] == ODD_HOUR else row for row in rows
    ]


def withdrawn(rows):
    return [row for row in rows if row["time_tag"] != ODD_HOUR]


def worst_rmse(rig):
    return max(row["rmse"] for row in rig.latest()["track_record"])


@pytest.mark.slow
def test_an_outlier_of_dst_is_never_scored_even_after_restarts_and_weeks(rig):
    rig.round(CALM)
    for hours, fault in ((3, with_value(-400)), (4, withdrawn)):
        rig.start()
        rig.round(CALM + hours * HOUR, {DST: fault})
        assert worst_rmse(rig) < 10
    rig.start()
    rig.round(CALM + 240 * HOUR, {DST: withdrawn})
    assert worst_rmse(rig) < 10


@pytest.mark.slow
def test_a_withdrawn_dst_is_not_scored_until_it_comes_back(rig):
    rig.round(CALM)
    counts = []
    for fault in (None, withdrawn, with_value(None), None):
        rig.round(CALM + 3 * HOUR, {DST: fault})
        counts.append(sum(row["forecasts"] for row in rig.latest()["track_record"]))
    assert counts == [2, 1, 1, 2]


def test_the_outlooks_record_has_the_known_answer(rig):
    rig.start()
    store = rig.watcher.store
    hours = pd.date_range("2001-03-01", periods=60, freq="h")
    dst = np.where(hours == "2001-03-01 20:00", -70, -10)
    store.add("dst", pd.DataFrame({"time": hours, "seen": hours, "dst": dst}))
    outlooks = [
        (hours[0], 1, 0.8),
        (hours[24], 1, 0.4),
        (hours[24], 2, 0.9),
    ]  # the last is not over
    rows = pd.DataFrame(outlooks, columns=["issued", "day", "probability"])
    store.add("outlooks", rows.assign(level=-50, made=rows["issued"]))
    outlook = SimpleNamespace(index=TARGETS["dst"], climatology=pd.Series({-50: 0.1}))
    (scores,) = outlook_record(store, outlook, hours[-1]).to_dict("records")
    expected = {"chance": 0.6, "came_true": 0.5, "brier": 0.1, "usual_brier": 0.41}
    assert scores == pytest.approx({"day": 1, "level": -50, "outlooks": 2, **expected})


def test_the_track_record_has_the_known_answer(rig):
    rig.start()
    store = rig.watcher.store
    ten, eleven, noon = pd.date_range("2001-03-01 10:00", periods=3, freq="h")
    long_ago = ten - 31 * 24 * HOUR
    versions = [(long_ago, 0), (ten, -5), (ten, -20), (eleven, -30), (noon, -99)]
    columns = ["issued", "made", "valid", "forecast", "q05", "q95", "persistence"]
    forecasts = [
        (ten - HOUR, ten - HOUR, ten, -23, -30, -10, -14),
        (ten, ten, eleven, -34, -40, -31, -22),
        (eleven, eleven, noon, 0, 0, 0, 0),  # for a partial hour
        (ten + MINUTE, noon, eleven, 0, 0, 0, 0),  # made too late
        (ten + 2 * MINUTE, ten, eleven, 0, 0, 0, None),  # with nothing to compare
        (long_ago, long_ago, long_ago, 50, 0, 0, 0),
    ]
    store.add("dst", pd.DataFrame(versions, columns=["time", "dst"]).assign(seen=noon))
    rows = pd.DataFrame(forecasts, columns=columns)
    store.add("forecasts", rows.assign(target="dst", lead_minutes=60))
    (scores,) = track_record(store, noon + HOUR).to_dict("records")
    expected = {"rmse": 12.5**0.5, "persistence_rmse": 50**0.5, "coverage": 0.5}
    assert scores == pytest.approx({"lead_minutes": 60, "forecasts": 2, **expected})
