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
from ringcast.forecasting.forecaster import only_fold, shipped_model
from ringcast.forecasting.labels import add_labels, in_training
from ringcast.forecasting.request import Request, utc_now
from ringcast.forecasting.sufficiency import require_in_period
from ringcast.formats.agencies.noaa_feed import CLOCK_ERROR
from ringcast.formats.reading import Measurements
from ringcast.methods.outlook.ringcast_three_days import RingcastThreeDays
from ringcast.series.as_known import DAY, as_published, day_starts, rows_as_known
from ringcast.series.cme_clock import all_known_by, for_a_hindcast
from ringcast.series.cmes import unanalysed
from ringcast.series.kinds import FIELD, PLASMA
from ringcast.series.periods import INSTANT, index_means
from ringcast.targets import DAILY_PEAKS, DST, FIRST_ISSUE, Target, index_key
from ringcast.training.store import load_model

EVERY = timedelta(hours=6)
OUTAGE = timedelta(minutes=30)  # if the live data are older, the issue time is the present
SHORTEST_STRETCH = timedelta(hours=3)  # less, after a day without data, is a stray date


@dataclass
class Outlook:
    table: pd.DataFrame  # issued, day, level and probability; for Kp also alarm, forecast and start
    index: Target
    climatology: pd.Series  # each level's probability on any day
    cmes: pd.DataFrame  # those that are relevant at the last issue
    with_cmes: bool  # whether the last issue drew on the record of CMEs
    observed: pd.Series
    later: pd.Series  # in a single hindcast, the index from its last published value on
    notes: list[str]

    @property
    def issued(self) -> pd.Timestamp:
        return self.table["issued"].iloc[-1]

    def start_of(self, day: float) -> pd.Timestamp:
        """Find when a day of the last issue begins."""
        return day_starts(self.issued, self.index) + (day - 1) * DAY

    def newest(self, column: str = "probability") -> pd.DataFrame:
        """Give a column of the last issue, with a row per day and a column per level."""
        rows = self.table[self.table["issued"] == self.issued]
        return rows.pivot(index="day", columns="level", values=column)[self.climatology.index]


def outlook_model(index: str | None = None, folder: Path | None = None) -> RingcastThreeDays:
    """Load the model in `folder`, or else the shipped one. That of Dst is the default."""
    key = index_key(str(index or DST.key))
    if key not in DAILY_PEAKS:
        raise RingcastError(f"An outlook is for {' or '.join(DAILY_PEAKS)}, not for {index!r}.")
    model = load_model(only_fold(folder)) if folder else shipped_model(f"{key}_three_days")
    if not isinstance(model, RingcastThreeDays):
        raise RingcastError(f"{folder} gives no outlook: its method is not ringcast_three_days.")
    if index and model.index.key != key:
        raise RingcastError(f"{folder} gives an outlook of {model.index.key}, not of {key}.")
    return model


def issue_outlook(
    data: Measurements,
    analyses: pd.DataFrame,
    model: RingcastThreeDays,
    request: Request,
    earlier: pd.DataFrame | None = None,
) -> Outlook:
    """Issue an outlook. A hindcast uses the index and CMEs once published; otherwise all are known.

    `earlier` has hourly rows of past solar rotations. They fill in what the data lack.
    """
    index = model.index
    wind = timed(data.wind)
    received = index_means(data.values_of(index.key), index.step)
    end = last_issue(data, index, request)
    flagged = flagged_values(received, index, wind)
    # Dst is published while its hour is in progress, but a block of Kp only once it has ended.
    observed = received.drop(flagged.index)[: end - (INSTANT if index == DST else index.step)]
    known_index = as_published(observed, index)
    if request.is_hindcast:
        analyses = for_a_hindcast(analyses)
    else:
        known_index = known_index.groupby(
            known_index.index.where(known_index.index < end, end)
        ).last()
        analyses = all_known_by(analyses[analyses.index < end + max(model.task.leads)], end)
    known_wind = _by_time_known(wind[wind["end"] <= end])

    issued = _issue_times(known_wind, known_index, index, end, request.replay)
    if request.since is not None:
        require_in_period(issued[-1], request.since)
        issued = issued[issued >= request.since]
    if earlier is not None:
        known_wind, known_index = _with_earlier(known_wind, known_index, index, earlier)
    rows = rows_as_known(known_wind, {index.key: known_index}, analyses, issued, model.geometry)
    waiting = unanalysed(analyses, issued)
    table = _table(model, rows, issued.isin(waiting["issued"]))

    middles = table["issued"] + (table["day"] - 0.5) * DAY
    is_in_sample = pd.Series(in_training(model, middles) & (not request.live))
    notes = [
        *add_labels(table, is_in_sample, data),
        *outlook_notes.on_missing_cmes(rows, analyses),
        *outlook_notes.on_unanalysed_cmes(waiting, issued),
        *outlook_notes.on_timing(data, index, analyses, end, request),
        *outlook_notes.on_the_inputs(rows, index, observed, known_wind),
        *data.notes,
        *warnings.on_flagged_values(index.key, flagged[issued[0] - DAY : end - HOUR]),
    ]
    climatology = pd.Series(model.climatology, table["level"].unique())
    with_cmes = bool(rows["cmes_heard"].iloc[-1]) and model.settings.cmes
    cmes = relevant_cmes(analyses, issued[-1])
    later = observed[:0]
    if request.at is not None and not request.replay:
        observed = observed[: end - index.delay - index.step]
        later = received.drop(flagged.index)[observed.index.max() if len(observed) else end :]
    return Outlook(table, index, climatology, cmes, with_cmes, observed, later, notes)


def _with_earlier(
    wind: pd.DataFrame, known_index: pd.Series, index: Target, earlier: pd.DataFrame
) -> tuple[pd.DataFrame, pd.Series]:
    """Add the earlier hours that the data lack. All is labelled by when it was known."""
    hours = earlier.reindex(columns=FIELD + PLASMA).dropna(how="all").shift(freq=HOUR)
    lacking = hours[~hours.index.isin(wind.index.ceil(HOUR))]
    values = index_means(earlier.reindex(columns=[index.key])[index.key], index.step)
    published = as_published(values, index)[: known_index.index.max() if len(known_index) else None]
    return wind.combine_first(lacking), known_index.combine_first(published)


def _table(model: RingcastThreeDays, rows: pd.DataFrame, is_waiting: np.ndarray) -> pd.DataFrame:
    """Tabulate the outlooks. `is_waiting` marks the issues at which a CME has no analysis yet."""
    probabilities = model.probabilities(rows)
    if is_waiting.any():  # that CME may be Earth-directed, whatever the others are
        at_least = model.probabilities(rows.assign(cmes_heard=0.0))
        probabilities = np.maximum(probabilities, is_waiting[:, None] * at_least)
    columns = {"probability": probabilities}
    if model.gives_alarms:
        columns["alarm"] = model.alarms(probabilities)
        peaks = model.expected_peaks(rows, probabilities)
        columns["forecast"] = np.broadcast_to(peaks, probabilities.shape)
    days = pd.Series([lead / DAY for lead in model.task.leads]).convert_dtypes().to_numpy()
    levels = pd.Series(model.levels).convert_dtypes().to_numpy()
    keys = pd.MultiIndex.from_product([rows.index, days, levels], names=["issued", "day", "level"])
    by_row = {name: values.transpose(1, 2, 0).ravel() for name, values in columns.items()}
    table = pd.DataFrame(by_row, keys).reset_index().infer_objects()
    if not model.index.is_ring_current:  # whose day 1 begins at the issue
        first = day_starts(pd.DatetimeIndex(table["issued"]), model.index)
        table["start"] = first + (table["day"] - 1) * DAY
    return table


def last_issue(data: Measurements, index: Target, request: Request) -> pd.Timestamp:
    """Find the last issue time: the one requested, or the end of the data less any stray date.

    While a live feed is down, it is the present, since DONKI goes on reporting.
    """
    if request.at is not None:
        return request.at
    wind_ends = timed(data.wind).dropna(subset=FIELD + PLASMA, how="all")["end"]
    bins = index_means(data.values_of(index.key), index.step).index
    if index != DST:  # a file that ends within a block may repeat that block's Kp
        bins = bins[~((bins < wind_ends.max()) & (wind_ends.max() < bins + index.step))]
    index_ends = bins + index.step
    now = request.now or utc_now()
    if request.live:  # whose newest hour may be in progress
        wind_ends = wind_ends[wind_ends <= now + CLOCK_ERROR]
        appeared = bins[bins <= now + CLOCK_ERROR] + APPEARS[index.key]
        index_ends = appeared.where(appeared < now, now)
    ends = pd.DatetimeIndex(wind_ends).union(index_ends).sort_values().ceil("min").as_unit("ns")
    if ends.empty:
        raise RingcastError(
            f"An outlook needs {index.name} or the solar wind, and the data have neither."
        )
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
    wind: pd.DataFrame, values: pd.Series, index: Target, end: pd.Timestamp, is_replay: bool
) -> pd.DatetimeIndex:
    """List the issue times that have the index or solar wind data in the day before."""
    known = pd.DatetimeIndex(wind.index.union(values.index)).as_unit("ns")
    issued = pd.DatetimeIndex([end])
    of_a_day = pd.timedelta_range(FIRST_ISSUE[index.key], periods=DAY // EVERY, freq=EVERY)
    if is_replay:
        days = known.floor("D").unique().to_numpy()
        offsets = of_a_day.append(of_a_day + DAY).to_numpy()
        issued = pd.DatetimeIndex(np.unique(np.add.outer(days, offsets)))
    has_data = known.searchsorted(issued, "right") > known.searchsorted(issued - DAY, "right")
    issued = issued[has_data & (issued <= end)].as_unit("ns")
    if issued.empty and is_replay:
        *first, last = (f"{offset // HOUR:02}" for offset in of_a_day)
        raise RingcastError(
            f"Up to {end}, the data reach none of {', '.join(first)} and {last} UTC."
        )
    if issued.empty:
        raise RingcastError(f"There is no {index.name} and no solar wind in the day before {end}.")
    return issued
