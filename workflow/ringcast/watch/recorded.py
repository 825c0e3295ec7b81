"""The watcher's record as a forecast table, with its observations and its alerts."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from ringcast.scores.rules import DATA
from ringcast.storage.files import read_json
from ringcast.targets import DST, KP, Target
from ringcast.watch.store import END_OF_TIME, Store
from ringcast.watch.track_record import final_before, valid_values
from ringcast.watch.watched_models import LIVE_INDICES

BEGINNING = pd.Timestamp.min
SAME_ROW = "USING (model, target, issued, lead_minutes)"
FORECASTS = f"""
    SELECT model, issued, made, valid, forecast, q05, q95, persistence,
        own.probability, cumulative.probability AS probability_by_then
    FROM forecasts
    LEFT JOIN (SELECT * FROM chances WHERE level = ?2) AS own {SAME_ROW}
    LEFT JOIN (SELECT * FROM chances_by_then WHERE level = ?2) AS cumulative {SAME_ROW}
    WHERE target = ?1 ORDER BY model, issued, lead_minutes
"""
VALUES = ["forecast", "q05", "q95", "probability", "probability_by_then", "persistence"]


def recorded_indices(store: Store) -> list[str]:
    return list(store.table("SELECT DISTINCT target FROM forecasts")["target"])


def recorded_observations(store: Store, index: Target) -> pd.Series:
    """Read the last revision of each value that is complete and valid. The feed has no SYM-H."""
    if index.key not in LIVE_INDICES:
        return pd.Series(index=pd.DatetimeIndex([]).as_unit("ns"), dtype=float)
    values = valid_values(store, index, BEGINNING, END_OF_TIME).dropna()
    if values.empty:
        return values
    last_seen = pd.Timestamp(store.value(f"SELECT max(seen) FROM {index.key}"))
    return values[values.index < final_before(store, index, last_seen)]


def recorded_forecasts(store: Store, index: Target, threshold: float) -> pd.DataFrame:
    """Read every model's forecasts of an index, with the probability of this threshold.

    As on the page, lead times count from the bin in progress at the issue, and a row is left out
    if it was made after its bin had ended.
    """
    rows = store.table(FORECASTS, index.key, threshold).astype(dict.fromkeys(VALUES, float))
    rows["time"] = rows["issued"].dt.floor(index.step)
    rows["lead_minutes"] = (rows["valid"] - rows["time"]) // pd.Timedelta(minutes=1)
    rows = rows[(rows["made"] < rows["valid"] + index.step) & (rows["lead_minutes"] >= 0)]
    for name in ("probability", "probability_by_then"):  # the threshold may have changed midway
        rows[name] = rows[name].where(rows[name].notna().groupby(rows["model"]).transform("all"))
    rows["observed"] = recorded_observations(store, index).reindex(rows["valid"]).to_numpy()
    table = rows[["model", "time", "lead_minutes", "observed", *VALUES, "issued"]].assign(
        threshold=threshold,
        target=index.key,
        step_minutes=index.step_minutes,
        gap_filling="hold",
        data=DATA[bool(store.recall("simulated"))],
    )
    return table.reset_index(drop=True)


def recorded_alerts(store: Store, index: Target) -> pd.DataFrame:
    """List the `time`, `kind` and `level` of each alert on an index, in order."""
    contents = map(json.loads, store.table("SELECT content FROM alerts ORDER BY id")["content"])
    alerts = pd.DataFrame(contents, columns=["time", "kind", "level", "index"])
    alerts["time"] = pd.to_datetime(alerts["time"], utc=True).dt.tz_localize(None).dt.as_unit("ns")
    return alerts[alerts["index"] == index.key].drop(columns="index")


def watched_threshold(folder: Path, index: Target) -> float | None:
    """Find the level at which the watcher last alerted on an index. None if it did not."""
    path = folder / "latest.json"
    latest: dict[str, Any] = read_json(path) if path.exists() else {"threshold": DST.threshold}
    if index == KP:
        return (latest.get("kp") or {}).get("threshold")
    return latest.get("threshold") if index == DST else None
