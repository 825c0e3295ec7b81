"""Verification of the watcher's own forecasts and outlooks, as they were issued."""

import json
from datetime import timedelta

import pandas as pd

from ringcast.feed.clock import HOUR
from ringcast.feed.quality_control.indices import flagged_values
from ringcast.feed.travel import timed
from ringcast.forecasting.days_ahead.issuing import Outlook
from ringcast.forecasting.several import SHIPPED_NAME
from ringcast.formats.reading import Measurements
from ringcast.series.as_known import DAY, day_starts, peak_of_the_day
from ringcast.targets import DST, Target
from ringcast.watch.forecasts import measurements_since
from ringcast.watch.store import OUTLOOK_TABLES, Store, text_of

OUTLOOK_PERIOD = timedelta(days=90)  # storms are few
PERIOD = timedelta(days=30)
# Hours of Dst that nothing is scored against, in the record's state under these names.
FLAGGED = "flagged dst"
WITHDRAWN = "withdrawn dst"
# Each bin's last revision. A forecast counts only if it was made before its bin ended, as one from
# a late feed may not be. Lead times count from the bin in progress at the issue.
SCORES = """
    WITH bins AS (
        SELECT time, {index} AS observed, max(rowid) FROM {index}
        WHERE time >= ?1 AND time < ?5 AND time NOT IN (SELECT value FROM json_each(?4))
        GROUP BY time
    )
    SELECT {minutes} * (strftime('%s', valid) / 60 / {minutes}
            - strftime('%s', issued) / 60 / {minutes}) AS lead_minutes,
        count(*) AS forecasts,
        avg((forecast - observed) * (forecast - observed)) AS mse,
        avg((persistence - observed) * (persistence - observed)) AS persistence_mse,
        avg(observed BETWEEN q05 AND q95) AS coverage
    FROM forecasts JOIN bins ON bins.time = forecasts.valid
    WHERE model = ?3 AND target = '{index}' AND issued >= ?2 AND persistence NOT NULL
        AND (made <= valid OR made < datetime(valid, '+{minutes} minutes'))
    GROUP BY 1
"""


def note_invalid(store: Store, name: str, hours: pd.Index, since: pd.Timestamp) -> None:
    """Replace the hours that are `FLAGGED` or `WITHDRAWN` from `since` on. Earlier ones stay."""
    before = store.recall(name)
    earlier = [hour for hour in before or [] if hour < text_of(since)]
    noted = earlier + [text_of(hour) for hour in hours if hour >= since]
    if noted != before:
        store.remember(name, noted)


def _invalid_bins(store: Store, index: Target) -> list[str]:
    return (store.recall(FLAGGED) or []) + (store.recall(WITHDRAWN) or []) if index == DST else []


def valid_values(store: Store, index: Target, since: pd.Timestamp, now: pd.Timestamp) -> pd.Series:
    """Read an index's last revisions, less those that were flagged or withdrawn."""
    values = store.measurements(index.key, since, now)[index.key]
    return values.drop(pd.DatetimeIndex(_invalid_bins(store, index)), errors="ignore")


def final_before(store: Store, index: Target, now: pd.Timestamp) -> pd.Timestamp:
    """Find the first bin that cannot be scored. The newest hour of Dst is still a partial mean."""
    if index == DST and pd.notna(newest := store.newest("dst", "dst")):
        return newest
    return now.floor(index.step)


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


def track_record(
    store: Store, now: pd.Timestamp, model: str = SHIPPED_NAME, index: Target = DST
) -> pd.DataFrame:
    """Count a model's forecasts by lead time, with their RMSE, persistence's, and coverage."""
    since = now - PERIOD
    statement = SCORES.format(index=index.key, minutes=index.step_minutes)
    invalid = json.dumps(_invalid_bins(store, index))
    until = final_before(store, index, now)
    scores = store.table(statement, since.floor(index.step), since, model, invalid, until)
    scores["rmse"] = scores.pop("mse") ** 0.5
    scores["persistence_rmse"] = scores.pop("persistence_mse") ** 0.5
    return scores


def outlook_record(store: Store, outlook: Outlook, now: pd.Timestamp) -> pd.DataFrame:
    """Score the outlooks of this one's index whose day is over, by day and level.

    Gives their count, mean probability, observed frequency, and Brier score beside climatology's.
    """
    index = outlook.index
    since = now - OUTLOOK_PERIOD
    observed = valid_values(store, index, since, now)
    table = OUTLOOK_TABLES[index.key]
    rows = store.table(f"SELECT * FROM {table} WHERE made BETWEEN ? AND ?", since, now)
    ends = pd.DatetimeIndex(rows["issued"] + pd.to_timedelta(rows["day"].astype(float) * DAY))
    rows["peak"] = peak_of_the_day(observed, index, ends)
    final_until = min(final_before(store, index, now), observed.index.max() + index.step)
    rows = rows[(day_starts(ends, index) <= final_until) & rows["peak"].notna()]
    edges = rows["level"].map(index.edge)
    came_true = (index.severity(rows["peak"]) >= index.severity(edges)).astype(float)
    rows = rows.assign(
        came_true=came_true,
        brier=(rows["probability"] - came_true) ** 2,
        usual_brier=(rows["level"].map(outlook.climatology) - came_true) ** 2,
    )
    groups = rows.rename(columns={"probability": "chance"}).groupby(["day", "level"])
    scores = groups[["chance", "came_true", "brier", "usual_brier"]].mean().astype(float).round(3)
    scores = scores.assign(outlooks=groups.size()).reset_index()
    return scores.sort_values(["level", "day"], ascending=[index.stormy == "high", True])
