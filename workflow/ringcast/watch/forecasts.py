"""Issuing forecasts from the store, as `forecast --live` does from the feed, and keeping them."""

import logging
from datetime import timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.feed.known import OLDEST_INDEX
from ringcast.forecasting.inputs import known_inputs
from ringcast.forecasting.issuing import forecast_from
from ringcast.forecasting.outcome import Outcome
from ringcast.forecasting.request import Request
from ringcast.forecasting.warnings import OUTSIDE
from ringcast.formats.agencies.noaa_feed import CLOCK_ERROR
from ringcast.formats.reading import Measurements, Reading
from ringcast.models.base import Model
from ringcast.models.realtime import cumulative_column, probability_column
from ringcast.series.periods import valid_times
from ringcast.targets import KP
from ringcast.watch.newest import OF_ONE_ISSUE, last_issue
from ringcast.watch.store import QUANTITIES, Store
from ringcast.watch.watched_models import Key

HISTORY = timedelta(days=8)  # before the last Dst; the shipped models look back 7 days
SAME_WITHIN_NT = 0.01
KEY = ["model", "target", "issued", "lead_minutes"]
COLUMNS = ["made", "time", "valid", "forecast", "q05", "q95", "persistence"]
CUMULATIVE = ["lowest", "lowest_q05", "lowest_q95", OUTSIDE]

log = logging.getLogger(__name__)


class Attempt(NamedTuple):
    """How a model's forecast went in a round."""

    warnings: list[str]
    notes: list[str]  # with the warnings
    has_failed: bool = False


def recent_measurements(store: Store, now: pd.Timestamp, history: timedelta) -> Measurements:
    """Read as much of each table as a forecast can need, however long the record is."""
    until = now + CLOCK_ERROR
    ends = pd.DatetimeIndex([store.newest("field", "bz", until), store.newest("dst", "dst", until)])
    ends = ends.dropna() if ends.notna().any() else pd.DatetimeIndex([now])
    return measurements_since(store, max(ends.min(), ends.max() - OLDEST_INDEX) - history, now)


def measurements_since(store: Store, since: pd.Timestamp, now: pd.Timestamp) -> Measurements:
    tables = {name: store.measurements(name, since, now + CLOCK_ERROR) for name in QUANTITIES}
    return Measurements([Reading(name, "record", tables[name], [], "l1", []) for name in tables])


def history_for(models: dict[Key, Model]) -> timedelta:
    return max(HISTORY, *(model.history + timedelta(days=1) for model in models.values()))


def issue(
    store: Store, data: Measurements, models: dict[Key, Model], now: pd.Timestamp
) -> dict[Key, Attempt]:
    """Issue and store each model's forecast, unless it repeats the last one."""
    try:
        inputs = known_inputs(data, Request(live=True, now=now), history_for(models), [KP])
    except RingcastError as error:
        return dict.fromkeys(models, _failed(error))
    attempts = {}
    for key, model in models.items():
        try:
            outcome = forecast_from(inputs, {key[0]: model})
        except Exception as error:  # a user's model may raise anything, and must not stop the rest
            attempts[key] = _failed(error)
            continue
        with store.connection:
            _keep(store, key, outcome, now)
        attempts[key] = Attempt(outcome.warnings, outcome.notes)
    return attempts


def _failed(error: Exception) -> Attempt:
    """Describe a failure. The page is public, so only the log has an unforeseen error's text."""
    if isinstance(error, RingcastError):
        cause = getattr(error, "cause", str(error))
    else:
        log.warning("A model failed.", exc_info=error)
        cause = f"The model raised {type(error).__name__}; the watcher's log has the details."
    warnings = [f"There is no new forecast. {cause}"]
    return Attempt(warnings, warnings, has_failed=True)


def _time_of_issue(store: Store, key: Key, table: pd.DataFrame, now: pd.Timestamp) -> pd.Timestamp:
    """Give the end of the data or, for a revision that ends no later, the last issue + 1 s."""
    issued = table["issued"].iloc[0]
    statement = f"SELECT * FROM forecasts WHERE {OF_ONE_ISSUE} ORDER BY lead_minutes"
    last = store.table(statement, *key, last_issue(store, key, now))
    if last.empty or last["issued"].iloc[0] < issued.floor("s"):
        return issued
    is_same = len(last) == len(table) and np.allclose(
        last["forecast"], table["forecast"], atol=SAME_WITHIN_NT, rtol=0
    )
    return last["issued"].iloc[0] + timedelta(seconds=0 if is_same else 1)


def _keep(store: Store, key: Key, outcome: Outcome, now: pd.Timestamp) -> None:
    name, target = key
    table = outcome.table
    rows = table.assign(
        model=name,
        target=target,
        issued=_time_of_issue(store, key, table, now),
        made=now,
        valid=valid_times(table),
    )
    store.add("forecasts", rows.reindex(columns=KEY + COLUMNS))
    store.add("forecasts_by_then", rows.reindex(columns=KEY + CUMULATIVE))
    columns = {level: probability_column(level) for level in outcome.model.extra_thresholds}
    if not outcome.model.takes_any_threshold:
        columns = {outcome.model.task.threshold: "probability"}
    for level, column in columns.items():
        for kind, source in (("chances", column), ("chances_by_then", cumulative_column(column))):
            if source in rows:
                store.add(kind, rows[KEY].assign(level=level, probability=rows[source]))
