"""An outlook from measurements and CMEs: at one moment, or replayed every six hours."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.feed.clock import HOUR, STEP, stamp
from ringcast.feed.index_screen import flagged_values
from ringcast.feed.known import DST_APPEARS, index_bins
from ringcast.feed.screen import screen, screen_hours
from ringcast.feed.travel import timed
from ringcast.forecasting import remarks
from ringcast.forecasting.forecaster import SHIPPED, only_fold
from ringcast.forecasting.request import Request, utc_now
from ringcast.formats.reading import Measurements
from ringcast.methods.outlook.ringcast_three_days import RingcastThreeDays
from ringcast.model_runs.store import load_model
from ringcast.series.as_known import DAY, DST_KNOWN, rows_as_known
from ringcast.series.cmes import SILENCE, under_way, with_known_times
from ringcast.series.kinds import FIELD, PLASMA

EVERY = timedelta(hours=6)
GLANCING_DEGREES = 20  # beyond a cone's edge
LISTED_FROM_SPEED = {"at the Earth": 0, "glancing": 500, "elsewhere": 1000, "unknown": 1000}  # km/s
LINGERS = timedelta(hours=24)  # a CME is listed for so long after it was due
CME_COLUMNS = ["start", "speed", "aim", "arrival"]
INPUTS = {"dst_min_24h": "Dst", "bz_mean_6h": "Bz", "speed_mean_24h": "speed"}


@dataclass
class Outlook:
    table: pd.DataFrame  # issued, day, level and probability
    usual: pd.Series  # each level's chance on any day
    cmes: pd.DataFrame  # those that matter at the last issue
    with_cmes: bool  # whether the last issue drew on the record of CMEs
    dst: pd.Series
    notes: list[str]

    @property
    def issued(self) -> pd.Timestamp:
        return self.table["issued"].iloc[-1]

    def newest(self) -> pd.DataFrame:
        """The last issue's chances, as [day, level]."""
        rows = self.table[self.table["issued"] == self.issued]
        chances = rows.pivot(index="day", columns="level", values="probability")
        return chances.sort_index(axis=1, ascending=False)

    def cme_records(self) -> list[dict[str, Any]]:
        """As plain values, with the times in ISO 8601."""
        return [
            {"start": stamp(start), "speed": speed, "aim": aim, "arrival": stamp(arrival)}
            for start, speed, aim, arrival in self.cmes.itertuples(index=False)
        ]


def outlook_model(folder: Path | None = None) -> RingcastThreeDays:
    model = load_model(only_fold(folder) if folder else SHIPPED / "dst_three_days")
    if not isinstance(model, RingcastThreeDays):
        raise RingcastError(f"{folder} gives no outlook: its method is not ringcast_three_days.")
    return model


def issue_outlook(
    data: Measurements, analyses: pd.DataFrame, model: RingcastThreeDays, request: Request
) -> Outlook:
    """A past moment waits for Dst to be published. At the newest, all that is there is known."""
    wind = timed(data.wind)
    received = index_bins(data.values_of("dst"), "dst")
    end = request.at or end_of_data(data, request)
    flagged = flagged_values(received, "dst", wind)
    dst = received.drop(flagged.index)[: end - timedelta(microseconds=1)]
    dst_known = dst.index + DST_KNOWN
    if not request.is_of_the_past:
        dst_known = dst_known.where(dst_known < end, end)
        if request.live:
            analyses = analyses.assign(seen=end)
    known_dst = dst.groupby(dst_known).last()
    known_wind = _by_time_known(wind[wind["end"] <= end])

    issued = _moments(known_wind, known_dst, end, request.replay)
    rows = rows_as_known(known_wind, known_dst, analyses, issued)
    by_issue = model.chances(rows).transpose(1, 2, 0)
    days = [lead / DAY for lead in model.task.leads]
    keys = [issued, pd.Series(days).convert_dtypes().to_numpy(), np.array(model.levels, int)]
    index = pd.MultiIndex.from_product(keys, names=["issued", "day", "level"])
    table = pd.DataFrame({"probability": by_issue.ravel()}, index).reset_index().infer_objects()

    notes = [*_on_the_cmes(rows, analyses), *_on_the_inputs(rows), *data.notes]
    notes += remarks.on_flagged_values("dst", flagged[issued[0] - DAY : end - HOUR])
    usual = pd.Series(model.usual_chances, keys[2])
    with_cmes = bool(rows["cmes_heard"].iloc[-1]) and model.settings.cmes
    cmes = cmes_that_matter(analyses, issued[-1])
    return Outlook(table, usual, cmes, with_cmes, dst, notes)


def end_of_data(data: Measurements, request: Request) -> pd.Timestamp:
    """A live Dst's newest hour may still be in progress."""
    wind = timed(data.wind).dropna(subset=FIELD + PLASMA, how="all")
    dst_end = index_bins(data.values_of("dst"), "dst").index.max() + HOUR
    if request.live:
        dst_end = min(dst_end - HOUR + DST_APPEARS, request.now or utc_now())
    end = pd.DatetimeIndex([wind["end"].max(), dst_end]).max()
    if pd.isna(end):
        raise RingcastError("An outlook needs Dst or the solar wind, and the data have neither.")
    return end.ceil("min").as_unit("ns")


def _by_time_known(wind: pd.DataFrame) -> pd.DataFrame:
    """The valid solar wind. Fine records count in means of 5 minutes."""
    fine = wind[~wind["is_hourly"]].groupby("end")[FIELD + PLASMA].mean()
    screened = screen(fine, pd.DatetimeIndex(fine.index).ceil(STEP)).wind
    hourly = wind[wind["is_hourly"]].groupby("end")[FIELD + PLASMA].mean()
    return screened.combine_first(screen_hours(hourly).wind).dropna(how="all")


def _moments(
    wind: pd.DataFrame, dst: pd.Series, end: pd.Timestamp, is_replay: bool
) -> pd.DatetimeIndex:
    """Only those that have Dst or wind in the day before."""
    heard = pd.DatetimeIndex(wind.index.union(dst.index)).as_unit("ns")
    moments = pd.DatetimeIndex([end])
    if is_replay:
        within_a_day = pd.timedelta_range(0, DAY, freq=EVERY).to_numpy()
        candidates = np.add.outer(heard.ceil(EVERY).unique().to_numpy(), within_a_day)
        moments = pd.DatetimeIndex(np.unique(candidates))
    has_data = heard.searchsorted(moments, "right") > heard.searchsorted(moments - DAY, "right")
    moments = moments[has_data & (moments <= end)].as_unit("ns")
    if moments.empty and is_replay:
        raise RingcastError(f"Up to {end}, the data reach none of 00, 06, 12 and 18 UTC.")
    if moments.empty:
        raise RingcastError(f"There is no Dst and no wind in the day before {end}.")
    return moments


def cmes_that_matter(analyses: pd.DataFrame, issued: pd.Timestamp) -> pd.DataFrame:
    """Those that may yet hit, and fast ones that should not, in order of arrival."""
    cmes = under_way(analyses, pd.DatetimeIndex([issued]))
    aims = {
        "at the Earth": cmes["miss"] <= 0,
        "glancing": cmes["miss"] <= GLANCING_DEGREES,
        "elsewhere": cmes["miss"].notna(),
    }
    cmes["aim"] = np.select(list(aims.values()), list(aims), "unknown")
    is_fast_enough = cmes["speed"] >= cmes["aim"].map(LISTED_FROM_SPEED).astype(float)
    matters = is_fast_enough & (cmes["arrival"] > issued - LINGERS)
    cmes = cmes[matters].sort_values("arrival", ignore_index=True)
    cmes["arrival"] = cmes["arrival"].dt.round("h").mask(cmes["aim"] == "elsewhere")
    return cmes[CME_COLUMNS]


def _where(rows: pd.Series) -> str:
    return "" if rows.all() else f" at {rows.sum()} of the {len(rows)} issues"


def _on_the_cmes(rows: pd.DataFrame, analyses: pd.DataFrame) -> Iterator[str]:
    is_silent = rows["cmes_heard"] == 0
    if not is_silent.any():
        return
    known = with_known_times(analyses)["known"]
    last = known[known <= is_silent[is_silent].index[-1]].max()
    cause = "No CME is on record"
    if pd.notna(last):
        cause = f"No CME is on record for over {SILENCE.days} days after {last:%Y-%m-%d %H:%M}"
    yield (
        f"{cause}. That is not taken for a quiet Sun: the outlook is from the model without "
        f"CMEs{_where(is_silent)}, which cannot warn of one."
    )


def _on_the_inputs(rows: pd.DataFrame) -> Iterator[str]:
    for column, name in INPUTS.items():
        if (is_lacking := rows[column].isna()).any():
            yield f"There is no recent {name}{_where(is_lacking)}; the outlook does without."
    if (is_short := rows["dst_recurring_day_1"].isna()).any():
        yield (
            f"There is no Dst of 27 days before{_where(is_short)}, so a stream of fast wind that "
            "comes round with the Sun is not foreseen."
        )
