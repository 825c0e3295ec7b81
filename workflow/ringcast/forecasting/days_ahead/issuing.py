"""An outlook from measurements and CMEs: at one issue time, or replayed every six hours."""

from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.feed.clock import HOUR, STEP
from ringcast.feed.known import APPEARS
from ringcast.feed.quality_control.indices import flagged_values
from ringcast.feed.quality_control.solar_wind import check_hourly_wind, check_wind
from ringcast.feed.travel import timed
from ringcast.forecasting import warnings
from ringcast.forecasting.days_ahead import notes as outlook_notes
from ringcast.forecasting.days_ahead.cme_list import relevant_cmes
from ringcast.forecasting.forecaster import SHIPPED, only_fold
from ringcast.forecasting.request import Request, utc_now
from ringcast.formats.agencies.noaa_feed import CLOCK_ERROR
from ringcast.formats.reading import Measurements
from ringcast.methods.outlook.ringcast_three_days import RingcastThreeDays
from ringcast.series.as_known import DAY, DST_KNOWN, rows_as_known
from ringcast.series.cme_clock import all_known_by, for_a_hindcast
from ringcast.series.cmes import unanalysed
from ringcast.series.kinds import FIELD, PLASMA
from ringcast.series.periods import index_means
from ringcast.targets import DST
from ringcast.training.store import load_model

EVERY = timedelta(hours=6)
OUTAGE = timedelta(minutes=30)  # if the live data are older, the issue time is the present
SHORTEST_STRETCH = timedelta(hours=3)  # less, after a day without data, is a stray date


@dataclass
class Outlook:
    table: pd.DataFrame  # issued, day, level and probability
    climatology: pd.Series  # each level's probability on any day
    cmes: pd.DataFrame  # those that are relevant at the last issue
    with_cmes: bool  # whether the last issue drew on the record of CMEs
    dst: pd.Series
    notes: list[str]

    @property
    def issued(self) -> pd.Timestamp:
        return self.table["issued"].iloc[-1]

    def newest(self) -> pd.DataFrame:
        """Give the last issue's probabilities, with a row per day and a column per level."""
        rows = self.table[self.table["issued"] == self.issued]
        probabilities = rows.pivot(index="day", columns="level", values="probability")
        return probabilities.sort_index(axis=1, ascending=False)


def outlook_model(folder: Path | None = None) -> RingcastThreeDays:
    model = load_model(only_fold(folder) if folder else SHIPPED / "dst_three_days")
    if not isinstance(model, RingcastThreeDays):
        raise RingcastError(f"{folder} gives no outlook: its method is not ringcast_three_days.")
    return model


def issue_outlook(
    data: Measurements, analyses: pd.DataFrame, model: RingcastThreeDays, request: Request
) -> Outlook:
    """Issue an outlook. A hindcast uses Dst and CMEs once published; otherwise all are known."""
    wind = timed(data.wind)
    received = index_means(data.values_of("dst"), DST.step)
    end = last_issue(data, request)
    flagged = flagged_values(received, DST, wind)
    dst = received.drop(flagged.index)[: end - timedelta(microseconds=1)]
    dst_known = dst.index + DST_KNOWN
    if request.is_hindcast:
        analyses = for_a_hindcast(analyses)
    else:
        dst_known = dst_known.where(dst_known < end, end)
        analyses = all_known_by(analyses[analyses.index < end + max(model.task.leads)], end)
    known_dst = dst.groupby(dst_known).last()
    known_wind = _by_time_known(wind[wind["end"] <= end])

    issued = _issue_times(known_wind, known_dst, end, request.replay)
    rows = rows_as_known(known_wind, known_dst, analyses, issued, model.geometry)
    waiting = unanalysed(analyses, issued)
    probabilities = model.probabilities(rows)
    if len(waiting):  # an unanalysed CME may be Earth-directed, whatever the others are
        without_cmes = model.probabilities(rows.assign(cmes_heard=0.0))
        is_waiting = issued.isin(waiting["issued"])[:, None]
        probabilities = np.where(is_waiting, np.maximum(probabilities, without_cmes), probabilities)
    days = [lead / DAY for lead in model.task.leads]
    keys = [issued, pd.Series(days).convert_dtypes().to_numpy(), np.array(model.levels, int)]
    index = pd.MultiIndex.from_product(keys, names=["issued", "day", "level"])
    table = pd.DataFrame({"probability": probabilities.transpose(1, 2, 0).ravel()}, index)

    notes = [
        *outlook_notes.on_missing_cmes(rows, analyses),
        *outlook_notes.on_unanalysed_cmes(waiting, issued),
        *outlook_notes.on_timing(data, analyses, end, request),
        *outlook_notes.on_the_inputs(rows, dst, known_wind),
        *data.notes,
        *warnings.on_flagged_values("dst", flagged[issued[0] - DAY : end - HOUR]),
    ]
    climatology = pd.Series(model.climatology, keys[2])
    with_cmes = bool(rows["cmes_heard"].iloc[-1]) and model.settings.cmes
    cmes = relevant_cmes(analyses, issued[-1])
    return Outlook(table.reset_index().infer_objects(), climatology, cmes, with_cmes, dst, notes)


def last_issue(data: Measurements, request: Request) -> pd.Timestamp:
    """Find the last issue time: the one requested, or the end of the data less any stray date.

    While a live feed is down, it is the present, since DONKI goes on reporting.
    """
    if request.at is not None:
        return request.at
    wind_ends = timed(data.wind).dropna(subset=FIELD + PLASMA, how="all")["end"]
    hours = index_means(data.values_of("dst"), DST.step).index
    dst_ends = hours + HOUR
    now = request.now or utc_now()
    if request.live:  # whose newest hour may be in progress
        wind_ends = wind_ends[wind_ends <= now + CLOCK_ERROR]
        appeared = hours[hours <= now + CLOCK_ERROR] + APPEARS["dst"]
        dst_ends = appeared.where(appeared < now, now)
    ends = pd.DatetimeIndex(wind_ends).union(dst_ends).sort_values().ceil("min").as_unit("ns")
    if ends.empty:
        raise RingcastError("An outlook needs Dst or the solar wind, and the data have neither.")
    if request.live and now - ends[-1] < DAY:
        return now.floor("min").as_unit("ns") if now - ends[-1] > OUTAGE else ends[-1]
    stretches = ends.to_series().groupby((ends.diff() > DAY).cumsum()).agg(["min", "max"])
    lasting = stretches[stretches["max"] - stretches["min"] >= SHORTEST_STRETCH]
    return lasting["max"].iloc[-1] if len(lasting) else ends[-1]


def _by_time_known(wind: pd.DataFrame) -> pd.DataFrame:
    """Index the valid solar wind by when it was known. Fine records become 5-minute means."""
    fine = wind[~wind["is_hourly"]].groupby("end")[FIELD + PLASMA].mean()
    checked = check_wind(fine, pd.DatetimeIndex(fine.index).ceil(STEP)).wind
    hourly = wind[wind["is_hourly"]].groupby("end")[FIELD + PLASMA].mean()
    return checked.combine_first(check_hourly_wind(hourly).wind).dropna(how="all")


def _issue_times(
    wind: pd.DataFrame, dst: pd.Series, end: pd.Timestamp, is_replay: bool
) -> pd.DatetimeIndex:
    """List the issue times that have Dst or solar wind data in the day before."""
    known = pd.DatetimeIndex(wind.index.union(dst.index)).as_unit("ns")
    issued = pd.DatetimeIndex([end])
    if is_replay:
        within_a_day = pd.timedelta_range(0, DAY, freq=EVERY).to_numpy()
        candidates = np.add.outer(known.ceil(EVERY).unique().to_numpy(), within_a_day)
        issued = pd.DatetimeIndex(np.unique(candidates))
    has_data = known.searchsorted(issued, "right") > known.searchsorted(issued - DAY, "right")
    issued = issued[has_data & (issued <= end)].as_unit("ns")
    if issued.empty and is_replay:
        raise RingcastError(f"Up to {end}, the data reach none of 00, 06, 12 and 18 UTC.")
    if issued.empty:
        raise RingcastError(f"There is no Dst and no solar wind in the day before {end}.")
    return issued
