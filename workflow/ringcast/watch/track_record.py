"""Verification of the watcher's own forecasts and outlooks, as they were issued."""

import json
from datetime import timedelta

import pandas as pd

from ringcast.feed.clock import HOUR
from ringcast.feed.quality_control.indices import flagged_values
from ringcast.feed.travel import timed
from ringcast.forecasting.several import SHIPPED_NAME
from ringcast.formats.reading import Measurements
from ringcast.series.as_known import DAY, lowest_of_the_day
from ringcast.targets import DST
from ringcast.watch.forecasts import measurements_since
from ringcast.watch.store import Store, text_of

OUTLOOK_PERIOD = timedelta(days=90)  # storms are few
PERIOD = timedelta(days=30)
# Hours of Dst that nothing is scored against, in the record's state under these names.
FLAGGED = "flagged dst"
WITHDRAWN = "withdrawn dst"
# Each hour's last revision. The newest hour is still a partial mean, and is left out.
OBSERVED = """
    SELECT time, dst AS observed, max(rowid) FROM dst
    WHERE time >= ?1 AND time < (SELECT max(time) FROM dst)
        AND time NOT IN (SELECT value FROM json_each(?4))
    GROUP BY time
"""
# A forecast counts only if it was made before its hour ended, as one from a late feed may not be.
# Lead times count from the hour in progress at the issue, whichever row a model starts from.
SCORES = f"""
    SELECT 60 * (strftime('%s', valid) / 3600 - strftime('%s', issued) / 3600) AS lead_minutes,
        count(*) AS forecasts,
        avg((forecast - observed) * (forecast - observed)) AS mse,
        avg((persistence - observed) * (persistence - observed)) AS persistence_mse,
        avg(observed BETWEEN q05 AND q95) AS coverage
    FROM forecasts JOIN ({OBSERVED}) AS hours ON hours.time = forecasts.valid
    WHERE model = ?3 AND target = 'dst' AND issued >= ?2 AND persistence NOT NULL
        AND (made <= valid OR made < datetime(valid, '+1 hour'))
    GROUP BY 1
"""


def note_invalid(store: Store, name: str, hours: pd.Index, since: pd.Timestamp) -> None:
    """Replace the hours that are `FLAGGED` or `WITHDRAWN` from `since` on. Earlier ones stay."""
    before = store.recall(name)
    earlier = [hour for hour in before or [] if hour < text_of(since)]
    noted = earlier + [text_of(hour) for hour in hours if hour >= since]
    if noted != before:
        store.remember(name, noted)


def _invalid_hours(store: Store) -> list[str]:
    return (store.recall(FLAGGED) or []) + (store.recall(WITHDRAWN) or [])


def flagged_hours(data: Measurements) -> pd.Index:
    return flagged_values(data.records["dst"].dropna(), DST, timed(data.wind)).index


def note_flagged(store: Store, data: Measurements, flagged: pd.Index, now: pd.Timestamp) -> None:
    """Keep the hours that are flagged in a round's data, for as long as they are scored."""
    if store.recall(FLAGGED) is None:  # a record that was never checked
        data = measurements_since(store, now - OUTLOOK_PERIOD, now)
        flagged = flagged_hours(data)
    dst = data.records["dst"].dropna()
    if dst.empty:
        return
    has_earlier_hours = pd.notna(store.newest("dst", "dst", dst.index[0] - HOUR))
    since = dst.index[0] + has_earlier_hours * DAY  # the first hours lack what led up to them
    with store.connection:
        note_invalid(store, FLAGGED, flagged, since)


def track_record(store: Store, now: pd.Timestamp, model: str = SHIPPED_NAME) -> pd.DataFrame:
    """Count a model's forecasts at each lead time, with their RMSE, persistence's and the coverage.

    Only Dst is scored, since there is no live SYM-H to verify against.
    """
    since = now - PERIOD
    scores = store.table(SCORES, since.floor("h"), since, model, json.dumps(_invalid_hours(store)))
    scores["rmse"] = scores.pop("mse") ** 0.5
    scores["persistence_rmse"] = scores.pop("persistence_mse") ** 0.5
    return scores


def outlook_record(store: Store, climatology: pd.Series, now: pd.Timestamp) -> pd.DataFrame:
    """Score the outlooks whose day is over, by day and level.

    Gives their count, mean probability, observed frequency, and Brier score beside climatology's.
    """
    since = now - OUTLOOK_PERIOD
    dst = store.measurements("dst", since, now)["dst"]
    dst = dst.drop(pd.DatetimeIndex(_invalid_hours(store)), errors="ignore")
    rows = store.table("SELECT * FROM outlooks WHERE made BETWEEN ? AND ?", since, now)
    ends = pd.DatetimeIndex(rows["issued"] + pd.to_timedelta(rows["day"].astype(float) * DAY))
    rows["lowest"] = lowest_of_the_day(dst, ends)
    rows = rows[(ends <= dst.index.max()) & rows["lowest"].notna()]
    came_true = (rows["lowest"] <= rows["level"]).astype(float)
    rows = rows.assign(
        came_true=came_true,
        brier=(rows["probability"] - came_true) ** 2,
        usual_brier=(rows["level"].map(climatology) - came_true) ** 2,
    )
    groups = rows.rename(columns={"probability": "chance"}).groupby(["day", "level"])
    scores = groups[["chance", "came_true", "brier", "usual_brier"]].mean().astype(float).round(3)
    scores = scores.assign(outlooks=groups.size()).reset_index()
    return scores.sort_values(["level", "day"], ascending=[False, True])
