"""Forecasts by a real-time model: at one moment, or replayed at every quarter of an hour."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.building_blocks.realtime.feed import (
    INDEX_DELAY,
    INDEX_STEPS,
    ISSUE_EVERY,
    OLDEST_INDEX,
    Feed,
    index_bins,
    known_at,
)
from ringcast.building_blocks.realtime.interface import RealtimeModel
from ringcast.errors import RingcastError
from ringcast.formats.hints import Hints
from ringcast.formats.reading import Reading, joined, notes_of
from ringcast.model_runs.forecasts import realtime_table
from ringcast.operation import remarks, sufficiency
from ringcast.operation.outcome import RealtimeOutcome
from ringcast.operation.request import Request, utc_now
from ringcast.series.at_l1 import INSTANT, end_of_wind, timed, wind_at_l1
from ringcast.series.records import WIND_COLUMNS
from ringcast.series.screen import STEP

LOOKED_BACK = OLDEST_INDEX + timedelta(days=7)
LONGEST_SILENCE = timedelta(days=7)  # after which a replay issues nothing
DST_APPEARS = timedelta(minutes=35)  # at the earliest, after its hour began
STALE_WIND = timedelta(minutes=30)


def wind_records(readings: list[Reading], request: Request) -> pd.DataFrame:
    """The wind that the request can need. A cadence is the wind's own, whatever else a file has."""
    only_wind = []
    for reading in readings:
        wind = reading.records.filter([*WIND_COLUMNS, "by_gse"]).dropna(how="all")
        only_wind.append(replace(reading, records=wind))
    records = joined(only_wind)
    if request.replay or records.empty:
        return records
    if request.at is not None:
        # Wind that is stamped at the Earth passed L1 up to two hours earlier.
        return records[request.at - LOOKED_BACK : request.at + timedelta(hours=3)]
    has_field = records.filter(["bz", "bz_gse"]).notna().any(axis=1)
    end = records.index[has_field].max() if has_field.any() else records.index[-1]
    return records[end - LOOKED_BACK :]


def realtime_forecasts(
    readings: list[Reading], hints: Hints, name: str, model: RealtimeModel, request: Request
) -> RealtimeOutcome:
    """`name` is the model's, for the column `fold`."""
    records = wind_records(readings, request)
    wind = timed(records)
    if request.at is not None:
        wind = wind[wind["end"].where(wind["is_hourly"], wind["end_at_l1"]) <= request.at]
    if wind["bz"].isna().all():
        end = request.at or joined(readings).index.max()
        raise sufficiency.no_field(readings, end - LOOKED_BACK, end, hints)
    sufficiency.require_cadence(wind["bz"].groupby(level=0).mean(), INDEX_STEPS[model.task.target])
    indices = _indices(readings)
    issued = _moments(wind, indices, request, hints)
    at_l1 = wind_at_l1(wind, issued)
    known = _known(issued, request).assign(wind=at_l1.newest_known)
    if not request.replay:  # nothing later is shown as observed
        indices = {index: values[: known[index].iloc[0]] for index, values in indices.items()}
    feed = Feed(at_l1.bins, indices)
    table = issued_table(name, model, feed, known)
    outcome = RealtimeOutcome(table, model, feed, known, at_l1.set_aside, notes=[])
    outcome.notes += notes_of(readings, hints)
    outcome.notes += remarks.on_the_wind(records, wind, hints)
    outcome.notes += remarks.on_the_feed(outcome, readings, hints)
    return outcome


def issued_table(name: str, model: RealtimeModel, feed: Feed, known: pd.DataFrame) -> pd.DataFrame:
    """The forecast table for each moment of `known`."""
    no_storm = pd.Series(pd.NA, range(len(known)), "string")
    rows = pd.DataFrame({"fold": name, "storm": no_storm, "issued": known.index})
    observed = feed.indices[model.task.target].to_frame(model.task.target)
    table = realtime_table(rows, model.issue(feed, known), model.task, observed, unobserved=True)
    return table.sort_values(["issued", "lead_minutes"], ignore_index=True)


def _indices(readings: list[Reading]) -> dict[str, pd.Series]:
    none = pd.Series(index=pd.DatetimeIndex([], dtype="datetime64[ns]"), dtype=float)
    indices = {}
    for name in INDEX_STEPS:
        found = [reading.records[name] for reading in readings if name in reading.records]
        indices[name] = index_bins(pd.concat([none, *found]), name)
    return indices


def _moments(
    wind: pd.DataFrame, indices: dict[str, pd.Series], request: Request, hints: Hints
) -> pd.DatetimeIndex:
    """The moments of issue. It is an error if too little wind leads up to the last."""
    bz = wind["bz"].dropna()
    end = end_of_wind(wind)
    if request.at is not None:
        sufficiency.require_recent(bz.index[-1], request.at)
    if not request.replay:
        step = bz.index.unique().diff().median() if wind["is_hourly"].any() else STEP
        sufficiency.require_history(bz, bz.index[-1], STEP if pd.isna(step) else step, hints)
    if request.at is not None:
        end = request.at
    elif request.live:
        end = _during_an_outage(end, indices["dst"], request.now or utc_now())
    if not request.replay:
        return pd.DatetimeIndex([end]).as_unit("ns")
    return _quarter_hours(wind, indices, end)


def _during_an_outage(end: pd.Timestamp, dst: pd.Series, now: pd.Timestamp) -> pd.Timestamp:
    """A live Dst that goes on after the wind has stopped shows that it is later by now."""
    if dst.empty:
        return end
    appeared = min(dst.index[-1] + DST_APPEARS, now)
    return appeared.floor("min") if appeared - end > STALE_WIND else end


def _quarter_hours(
    wind: pd.DataFrame, indices: dict[str, pd.Series], end: pd.Timestamp
) -> pd.DatetimeIndex:
    """From the first wind to `end`, but not through long silences, such as before a stray date."""
    ends = pd.DatetimeIndex(wind.loc[wind["bz"].notna(), "end"])
    heard = ends.append([values.index for values in indices.values()]).as_unit("ns")
    days = np.unique(heard.floor("D"))
    quarters = pd.timedelta_range(0, LONGEST_SILENCE, freq=ISSUE_EVERY).to_numpy()
    moments = pd.DatetimeIndex(np.unique(np.add.outer(days, quarters))).as_unit("ns")
    moments = moments[(moments >= ends.min()) & (moments <= end)]
    if moments.empty:
        raise RingcastError(f"The wind ends at {end}, before its first quarter of an hour does.")
    return moments


def _known(issued: pd.DatetimeIndex, request: Request) -> pd.DataFrame:
    """A past moment waits for an index to be published. At the newest, all that is there is."""
    if request.index_delay_minutes is not None:
        return known_at(issued, timedelta(minutes=float(request.index_delay_minutes)))
    known = known_at(issued, INDEX_DELAY)
    if request.replay or request.at is not None:
        return known
    return known.assign(**dict.fromkeys(INDEX_STEPS, issued - INSTANT))
