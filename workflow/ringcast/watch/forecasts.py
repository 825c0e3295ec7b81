"""Issuing forecasts from the store, as `forecast --live` does from the feed, and keeping them."""

from datetime import timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.feed.known import OLDEST_INDEX, newest_bins
from ringcast.forecasting.forecaster import SHIPPED
from ringcast.forecasting.outcome import OUTSIDE, RealtimeOutcome
from ringcast.forecasting.realtime import issued_table, realtime_forecasts
from ringcast.forecasting.request import Request
from ringcast.forecasting.sufficiency import SHORTEST_HISTORY
from ringcast.formats.agencies.noaa_feed import CLOCK_ERROR
from ringcast.formats.reading import Measurements, Reading
from ringcast.model_runs.store import load_model
from ringcast.models.realtime import RealtimeModel, by_then, chance_column
from ringcast.watch.store import QUANTITIES, Store

STORM_LEVELS = {-50.0: "moderate", -100.0: "intense", -250.0: "extreme"}  # nT
HISTORY = timedelta(days=8)  # before the last Dst; the models look back 7 days
SAME_WITHIN_NT = 0.01
KEY = ["target", "issued", "lead_minutes"]
COLUMNS = ["made", "time", "valid", "forecast", "q05", "q95", "persistence"]
BY_THEN = ["lowest", "lowest_q05", "lowest_q95", OUTSIDE]


def shipped_model(index: str, threshold: float) -> RealtimeModel:
    """Set to give the chances of the storm levels, and of this one."""
    model = load_model(SHIPPED / f"{index}_realtime")
    assert isinstance(model, RealtimeModel)
    model.further_thresholds = sorted({*STORM_LEVELS, threshold})
    return model


def recent_measurements(store: Store, now: pd.Timestamp) -> Measurements:
    """As much of each table as a forecast can need, however long the record is."""
    until = now + CLOCK_ERROR
    ends = pd.DatetimeIndex([store.newest("field", "bz", until), store.newest("dst", "dst", until)])
    ends = ends.dropna() if ends.notna().any() else ends.fillna(now)
    return measurements_since(store, max(ends.min(), ends.max() - OLDEST_INDEX) - HISTORY, now)


def measurements_since(store: Store, since: pd.Timestamp, now: pd.Timestamp) -> Measurements:
    tables = {name: store.measurements(name, since, now + CLOCK_ERROR) for name in QUANTITIES}
    return Measurements([Reading(name, "record", tables[name], [], "l1", []) for name in tables])


def issue(
    store: Store, data: Measurements, models: dict[str, RealtimeModel], now: pd.Timestamp
) -> list[str]:
    """Store forecasts, unless they are the last ones again. Returns notes."""
    request = Request(live=True, now=now)
    try:
        dst = realtime_forecasts(data, "dst", models["dst"], request)
    except RingcastError:  # whose advice is for users of files
        hours = SHORTEST_HISTORY / timedelta(hours=1)
        return [f"There is too little wind for a new forecast, which needs {hours:g} h of it."]
    symh = issued_table("symh", models["symh"], dst.feed, dst.known, dst.feed.indices["symh"])
    issued = _time_of_issue(store, dst.table, now)
    stamps = {"issued": issued, "made": now}
    with store.connection:
        _keep(store, dst.table.assign(**stamps, persistence=_last_dst(dst)), models["dst"])
        _keep(store, symh.assign(**stamps, persistence=None), models["symh"])
    return dst.notes


def _time_of_issue(store: Store, table: pd.DataFrame, now: pd.Timestamp) -> pd.Timestamp:
    """Where the data end. If they were revised and end no later, a second after the last issue."""
    issued = table["issued"].iloc[0]
    statement = "SELECT * FROM forecasts WHERE target = 'dst' AND issued = ? ORDER BY lead_minutes"
    last = store.table(statement, _last_issue(store, "dst", now))
    if last.empty or last["issued"].iloc[0] < issued.floor("s"):
        return issued
    is_same = np.allclose(last["forecast"], table["forecast"], atol=SAME_WITHIN_NT, rtol=0)
    return last["issued"].iloc[0] + timedelta(seconds=0 if is_same else 1)


def _last_issue(store: Store, target: str, now: pd.Timestamp) -> str | None:
    statement = "SELECT max(issued) FROM forecasts WHERE target = ? AND issued <= ?"
    return store.value(statement, target, now + CLOCK_ERROR)


class Newest(NamedTuple):
    """The last forecast of an index. Each is by lead, and empty if there is none."""

    rows: pd.DataFrame
    chances: pd.DataFrame  # by level, for each lead's own bin
    by_then: pd.DataFrame  # the same, for any time up to it


def newest_forecast(store: Store, target: str, now: pd.Timestamp) -> Newest:
    issued = _last_issue(store, target, now)

    def rows_of(tables: str) -> pd.DataFrame:
        return store.table(
            f"SELECT * FROM {tables} WHERE target = ? AND issued = ?", target, issued
        )

    def chances_in(table: str) -> pd.DataFrame:
        chances = rows_of(table).pivot(index="lead_minutes", columns="level", values="probability")
        return chances.sort_index(axis=1, ascending=False)

    rows = rows_of("forecasts NATURAL LEFT JOIN forecasts_by_then").set_index("lead_minutes")
    chances = chances_in("chances")
    so_far = chances_in("chances_by_then")
    if so_far.empty:  # a release stored this forecast
        so_far = chances.cummax()
    return Newest(rows, chances, so_far)


def by_level(chances: pd.Series) -> dict[str, float]:
    """As JSON has them."""
    return {f"{level:g}": round(chance, 4) for level, chance in chances.items()}


def shortest_forecasts(store: Store, target: str, since: pd.Timestamp) -> pd.Series:
    """Each forecast's first lead, by the time that it was for."""
    statement = """SELECT valid, forecast, min(lead_minutes) FROM forecasts
        WHERE target = ? AND issued >= ? GROUP BY issued"""
    return store.table(statement, target, since).groupby("valid")["forecast"].last().astype(float)


def _keep(store: Store, table: pd.DataFrame, model: RealtimeModel) -> None:
    valid = table["time"] + pd.to_timedelta(table["lead_minutes"], "min")
    rows = table.assign(target=model.task.target, valid=valid)
    store.add("forecasts", rows[KEY + COLUMNS])
    store.add("forecasts_by_then", rows[KEY + BY_THEN])
    for level in model.further_thresholds:
        column = chance_column(level)
        for name, chances in {"chances": column, "chances_by_then": by_then(column)}.items():
            store.add(name, rows[KEY].assign(level=level, probability=rows[chances]))


def _last_dst(outcome: RealtimeOutcome) -> float | None:
    """As it was known at the time."""
    (newest,) = newest_bins(outcome.feed, outcome.known, "dst")
    return None if pd.isna(newest) else outcome.feed.indices["dst"][newest]
