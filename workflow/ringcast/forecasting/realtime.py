"""Forecasts by a real-time model: at one moment, or replayed at every quarter of an hour."""

from datetime import timedelta

import pandas as pd

from ringcast.feed.clock import INDEX_STEPS, STEP
from ringcast.feed.index_screen import sound_values
from ringcast.feed.known import (
    INDEX_DELAY,
    OLDEST_INDEX,
    Feed,
    during_an_outage,
    index_bins,
    known_at,
    quarter_hours,
)
from ringcast.feed.travel import INSTANT, end_of_wind, known_from, timed, wind_at_l1
from ringcast.forecasting import remarks, sufficiency
from ringcast.forecasting.outcome import OUTSIDE, RECENT, RealtimeOutcome
from ringcast.forecasting.request import Request, utc_now
from ringcast.formats.reading import Measurements
from ringcast.model_runs.forecasts import realtime_table
from ringcast.models.realtime import RealtimeModel
from ringcast.quantities import BZ_IN_ANY_FRAME

LOOKED_BACK = OLDEST_INDEX + timedelta(days=7)


def wind_records(data: Measurements, request: Request) -> pd.DataFrame:
    """The wind that the request can need."""
    records = data.wind
    if request.replay or records.empty:
        return records
    if request.at is not None:
        # Wind that is stamped at the Earth passed L1 up to two hours earlier.
        return records[request.at - LOOKED_BACK : request.at + timedelta(hours=3)]
    has_field = records.filter(BZ_IN_ANY_FRAME).notna().any(axis=1)
    end = records.index[has_field].max() if has_field.any() else records.index[-1]
    return records[end - LOOKED_BACK :]


def realtime_forecasts(
    data: Measurements, name: str, model: RealtimeModel, request: Request
) -> RealtimeOutcome:
    """`name` is the model's, for the column `fold`."""
    records = wind_records(data, request)
    wind = timed(records)
    if request.at is not None:
        wind = wind[known_from(wind) <= request.at]
    if wind["bz"].isna().all():
        end = request.at or data.records.index.max()
        raise sufficiency.no_field(data, end - LOOKED_BACK, end)
    sufficiency.require_cadence(wind["bz"].groupby(level=0).mean(), INDEX_STEPS[model.task.target])
    indices = {index: index_bins(data.values_of(index), index) for index in INDEX_STEPS}
    issued = _moments(wind, indices, request, data)
    at_l1 = wind_at_l1(wind, issued)
    known = _known(issued, request).assign(wind=at_l1.newest_known)
    if not request.replay:  # nothing later is shown as observed
        indices = {index: values[: known[index].iloc[0]] for index, values in indices.items()}
    sound = {index: sound_values(values, index, wind) for index, values in indices.items()}
    feed = Feed(at_l1.bins, sound)
    table = issued_table(name, model, feed, known, indices[model.task.target])
    outcome = RealtimeOutcome(table, model, feed, known, at_l1.set_aside, notes=[])
    outcome.notes += remarks.on_the_range(table, outcome.newest_rows(), "issued")
    for index, values in indices.items():
        false = values.drop(sound[index].index)
        outcome.notes += remarks.on_false_values(index, false[issued[0] - RECENT : issued[-1]])
    outcome.notes += data.notes
    outcome.notes += remarks.on_the_wind(records, wind, data)
    outcome.notes += remarks.on_the_feed(outcome, data)
    return outcome


def issued_table(
    name: str, model: RealtimeModel, feed: Feed, known: pd.DataFrame, observed: pd.Series
) -> pd.DataFrame:
    """The forecast table for each moment of `known`."""
    no_storm = pd.Series(pd.NA, range(len(known)), "string")
    rows = pd.DataFrame({"fold": name, "storm": no_storm, "issued": known.index})
    series = observed.to_frame(model.task.target)
    table = realtime_table(rows, model.issue(feed, known), model.task, series, unobserved=True)
    if trained := model.training_range:
        words = trained.in_words(model.outside_training_at(feed, known))
        table[OUTSIDE] = table["issued"].map(words.set_axis(known.index))
    return table.sort_values(["issued", "lead_minutes"], ignore_index=True)


def _moments(
    wind: pd.DataFrame, indices: dict[str, pd.Series], request: Request, data: Measurements
) -> pd.DatetimeIndex:
    """The moments of issue. It is an error if too little wind leads up to the last."""
    bz = wind["bz"].dropna()
    end = end_of_wind(wind)
    if request.at is not None:
        sufficiency.require_recent(bz.index[-1], request.at)
    if not request.replay:
        step = bz.index.unique().diff().median() if wind["is_hourly"].any() else STEP
        sufficiency.require_history(bz, bz.index[-1], STEP if pd.isna(step) else step, data)
    if request.at is not None:
        end = request.at
    elif request.live:
        end = during_an_outage(end, indices["dst"], request.now or utc_now())
    if not request.replay:
        return pd.DatetimeIndex([end]).as_unit("ns")
    return quarter_hours(wind, indices, end)


def _known(issued: pd.DatetimeIndex, request: Request) -> pd.DataFrame:
    """A past moment waits for an index to be published. At the newest, all that is there is."""
    if request.index_delay_minutes is not None:
        return known_at(issued, timedelta(minutes=float(request.index_delay_minutes)))
    known = known_at(issued, INDEX_DELAY)
    if request.replay or request.at is not None:
        return known
    return known.assign(**dict.fromkeys(INDEX_STEPS, issued - INSTANT))
