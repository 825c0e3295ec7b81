"""Issuing forecasts from the store, as `forecast --live` does from the feed, and keeping them."""

from datetime import timedelta

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.feed.known import OLDEST_INDEX, newest_bins
from ringcast.forecasting.forecaster import SHIPPED
from ringcast.forecasting.outcome import RealtimeOutcome
from ringcast.forecasting.realtime import issued_table, realtime_forecasts
from ringcast.forecasting.request import Request
from ringcast.forecasting.sufficiency import SHORTEST_HISTORY
from ringcast.formats.reading import Measurements, Reading
from ringcast.model_runs.store import load_model
from ringcast.models.realtime import RealtimeModel, chance_column
from ringcast.watch.store import QUANTITIES, Store

STORM_LEVELS = {-50.0: "moderate", -100.0: "intense", -250.0: "extreme"}  # nT
HISTORY = timedelta(days=8)  # before the last Dst; the models look back 7 days
KEY = ["target", "issued", "lead_minutes"]
COLUMNS = ["made", "time", "valid", "forecast", "q05", "q95", "persistence"]


def shipped_model(index: str, threshold: float) -> RealtimeModel:
    """Set to give the chances of the storm levels, and of this one."""
    model = load_model(SHIPPED / f"{index}_realtime")
    assert isinstance(model, RealtimeModel)
    model.further_thresholds = sorted({*STORM_LEVELS, threshold})
    return model


def recent_measurements(store: Store, now: pd.Timestamp) -> Measurements:
    """As much of each table as a forecast can need, however long the record is."""
    ends = pd.DatetimeIndex([store.newest("field", "bz"), store.newest("dst", "dst")])
    ends = ends.dropna() if ends.notna().any() else ends.fillna(now)
    since = max(ends.min(), ends.max() - OLDEST_INDEX) - HISTORY
    tables = {name: store.measurements(name, since) for name in QUANTITIES}
    return Measurements([Reading(name, "record", tables[name], [], "l1", []) for name in tables])


def issue(
    store: Store, data: Measurements, models: dict[str, RealtimeModel], now: pd.Timestamp
) -> list[str]:
    """Store forecasts, unless the data end where they did for earlier ones. Returns notes."""
    request = Request(live=True, now=now)
    try:
        dst = realtime_forecasts(data, "dst", models["dst"], request)
    except RingcastError:  # whose advice is for users of files
        hours = SHORTEST_HISTORY / timedelta(hours=1)
        return [f"There is too little wind for a new forecast, which needs {hours:g} h of it."]
    symh = issued_table("symh", models["symh"], dst.feed, dst.known)
    with store.connection:
        _keep(store, dst.table.assign(made=now, persistence=_last_dst(dst)), models["dst"])
        _keep(store, symh.assign(made=now, persistence=None), models["symh"])
    return dst.notes


def newest_forecast(store: Store, target: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Its rows by lead, and its chances as [lead, level]. Both are empty if there is none."""
    issued = store.value("SELECT max(issued) FROM forecasts WHERE target = ?", target)
    rows = store.table("SELECT * FROM forecasts WHERE target = ? AND issued = ?", target, issued)
    chances = store.table("SELECT * FROM chances WHERE target = ? AND issued = ?", target, issued)
    by_level = chances.pivot(index="lead_minutes", columns="level", values="probability")
    return rows.set_index("lead_minutes"), by_level.sort_index(axis=1, ascending=False)


def shortest_forecasts(store: Store, target: str, since: pd.Timestamp) -> pd.Series:
    """Each forecast's first lead, by the time that it was for."""
    statement = """SELECT valid, forecast, min(lead_minutes) FROM forecasts
        WHERE target = ? AND issued >= ? GROUP BY issued"""
    return store.table(statement, target, since).groupby("valid")["forecast"].last().astype(float)


def _keep(store: Store, table: pd.DataFrame, model: RealtimeModel) -> None:
    valid = table["time"] + pd.to_timedelta(table["lead_minutes"], "min")
    rows = table.assign(target=model.task.target, valid=valid)
    store.add("forecasts", rows[KEY + COLUMNS])
    for level in model.further_thresholds:
        store.add("chances", rows[KEY].assign(level=level, probability=rows[chance_column(level)]))


def _last_dst(outcome: RealtimeOutcome) -> float | None:
    """As it was known at the time."""
    (newest,) = newest_bins(outcome.feed, outcome.known, "dst")
    return None if pd.isna(newest) else outcome.feed.indices["dst"][newest]
