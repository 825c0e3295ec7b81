"""The inputs of a forecast: the measurements, after data latency and quality control."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.feed.clock import STEP
from ringcast.feed.known import (
    OLDEST_INDEX,
    Feed,
    end_during_outage,
    known_at,
    quarter_hours,
)
from ringcast.feed.quality_control.indices import flagged_values
from ringcast.feed.travel import end_of_wind, known_from, timed, wind_at_l1
from ringcast.forecasting import sufficiency
from ringcast.forecasting.request import Request, utc_now
from ringcast.formats.reading import Measurements
from ringcast.quantities import BZ_IN_ANY_FRAME, IN_GSE
from ringcast.series.kinds import FIELD, PLASMA
from ringcast.series.periods import INSTANT, index_means
from ringcast.targets import DST, SYMH, Target

LOOKED_BACK = OLDEST_INDEX + timedelta(days=7)
LONGEST_TRAVEL = timedelta(hours=3)  # solar wind that is stamped at the Earth passed L1 earlier
MEASURED_WITH = {"bz": ["bx", *IN_GSE], "speed": ["vx"]}  # rejected along with the key


@dataclass
class Inputs:
    """The measurements, of which a model may use only what `known` allows at an issue time."""

    data: Measurements
    request: Request
    known: pd.DataFrame  # as from `known_at`. A history has only its last issue time here
    records: pd.DataFrame  # the solar wind as it was read, less the flagged values
    wind: pd.DataFrame  # the same rows, as from `timed`
    feed: Feed  # the valid solar wind in 5-minute bins at L1, and the valid indices
    observed: dict[str, pd.Series]  # each index as it was read
    flagged_wind: pd.DataFrame  # by bin at L1: `column` and `reason`
    flagged_indices: dict[str, pd.DataFrame]  # by bin: `value` and `reason`

    @property
    def is_hourly(self) -> bool:
        """Whether the newest Bz comes less often than every quarter of an hour."""
        is_hourly = self.wind.loc[self.wind["bz"].notna(), "is_hourly"]
        return bool(is_hourly[is_hourly.index.max() - timedelta(hours=1) :].all())

    @property
    def wind_age(self) -> pd.Timedelta:
        """The time from the end of the newest valid Bz to the last issue time."""
        return self.known.index[-1] - end_of_wind(self.wind)


def known_inputs(
    data: Measurements, request: Request, history: timedelta, targets: Iterable[Target] = ()
) -> Inputs:
    """Apply the clock and quality control, for models of these targets that look back so far."""
    described = {index.key: index for index in (DST, SYMH, *targets)}
    records = _within_reach(data.wind, request, max(LOOKED_BACK, 2 * history))
    wind = timed(records)
    if request.at is not None:
        is_known = (known_from(wind) <= request.at).to_numpy()
        records = records[is_known]
        wind = wind[is_known]
    indices = {key: index_means(data.values_of(key), each.step) for key, each in described.items()}
    _require_bz(wind, data, request)
    issued = _issue_times(wind, indices, request, data)
    at_l1 = wind_at_l1(wind, issued)
    _require_bz(at_l1.valid, data, request)
    known = _known(issued, request, list(described.values())).assign(wind=at_l1.newest_known)
    shows_all = request.replay or request.is_period or (request.history and request.at is None)
    if not shows_all:  # nothing later is shown as observed
        indices = {index: values[: known[index].iloc[0]] for index, values in indices.items()}
    flagged = {
        index: flagged_values(values, described[index], wind) for index, values in indices.items()
    }
    valid = {index: values.drop(flagged[index].index) for index, values in indices.items()}
    return Inputs(
        data=data,
        request=request,
        known=known,
        records=_without_flagged(records, wind, at_l1.valid),
        wind=at_l1.valid,
        feed=Feed(at_l1.bins, valid),
        observed=indices,
        flagged_wind=at_l1.flagged,
        flagged_indices=flagged,
    )


def _without_flagged(
    records: pd.DataFrame, wind: pd.DataFrame, valid: pd.DataFrame
) -> pd.DataFrame:
    """Copy into the records each change that quality control made to their `timed` form."""
    records = records.copy()
    for name in FIELD + PLASMA:
        is_changed = (wind[name].notna() & (wind[name] != valid[name])).to_numpy()
        if is_changed.any():
            as_read = records.get(name, np.nan)
            records[name] = np.where(is_changed, valid[name], as_read)
            companions = records.columns.intersection(MEASURED_WITH.get(name, []))
            records.loc[is_changed, companions] = np.nan
    return records


def _within_reach(records: pd.DataFrame, request: Request, reach: timedelta) -> pd.DataFrame:
    if request.since is not None:
        return records[request.since - reach :]
    if request.replay or request.history or records.empty:
        return records
    if request.at is not None:
        return records[request.at - reach : request.at + LONGEST_TRAVEL]
    has_bz = records.filter(BZ_IN_ANY_FRAME).notna().any(axis=1)
    end = records.index[has_bz].max() if has_bz.any() else records.index[-1]
    return records[end - reach :]


def _require_bz(wind: pd.DataFrame, data: Measurements, request: Request) -> None:
    if wind["bz"].isna().all():
        end = request.at or data.records.index.max()
        raise sufficiency.no_bz(data, end - LOOKED_BACK, end)


def _issue_times(
    wind: pd.DataFrame, indices: dict[str, pd.Series], request: Request, data: Measurements
) -> pd.DatetimeIndex:
    """List the issue times. It is an error if too little solar wind precedes the last."""
    bz = wind["bz"].dropna()
    end = end_of_wind(wind)
    outlasts_data = request.is_period and request.at and request.at - end > sufficiency.OLDEST_WIND
    if request.at is not None and not outlasts_data:
        sufficiency.require_recent(bz.index[-1], request.at)
    if not request.replay:
        step = bz.index.unique().diff().median() if wind["is_hourly"].any() else STEP
        sufficiency.require_history(bz, bz.index[-1], STEP if pd.isna(step) else step, data)
    if request.at is not None and not outlasts_data:
        end = request.at
    elif request.live:
        end = end_during_outage(end, indices, request.now or utc_now())
    if request.since is not None:
        sufficiency.require_in_period(end, request.since)
    if request.history:  # so that quality control has the same bins as the rows
        end = end.floor(STEP) if request.at else end.ceil(STEP)
    if not request.replay:
        return pd.DatetimeIndex([end]).as_unit("ns")
    issued = quarter_hours(wind, indices, end)
    if request.since is None:
        return issued
    sufficiency.require_in_period(issued[-1], request.since)
    return issued[issued >= request.since]


def _known(issued: pd.DatetimeIndex, request: Request, indices: list[Target]) -> pd.DataFrame:
    """Find the newest bin of each input that is known at each issue time.

    In a hindcast an index is known once published; at the end of the data, every value is known,
    but for a block of Kp that has yet to end. A history keeps the papers' convention of no data
    latency.
    """
    if request.index_delay_minutes is not None:
        return known_at(issued, timedelta(minutes=float(request.index_delay_minutes)), indices)
    if request.is_hindcast:
        return known_at(issued, timedelta(0) if request.history else None, indices)
    # Dst is published while its hour is still in progress.
    return known_at(issued, timedelta(0), indices).assign(
        dst=issued - INSTANT, symh=issued - INSTANT
    )
