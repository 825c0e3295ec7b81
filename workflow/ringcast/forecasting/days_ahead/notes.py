"""What an outlook's reader must know about its inputs."""

from collections.abc import Iterator

import pandas as pd

from ringcast.feed.clock import HOUR
from ringcast.forecasting.request import Request
from ringcast.forecasting.warnings import at_which_issues, old_after
from ringcast.formats.reading import Measurements
from ringcast.series.as_known import DAY
from ringcast.series.cme_clock import USUAL_DELAY
from ringcast.series.cmes import OUTAGE_AFTER, UNDER_WAY
from ringcast.series.kinds import FIELD, PLASMA
from ringcast.targets import Target

OLD_WIND = 3 * HOUR


def on_missing_cmes(rows: pd.DataFrame, analyses: pd.DataFrame) -> Iterator[str]:
    lacks_cmes = rows["cmes_heard"] == 0
    if not lacks_cmes.any():
        return
    known = analyses["known"]
    last = known[known <= lacks_cmes[lacks_cmes].index[-1]].max()
    cause = "No CME is on record"
    if pd.notna(last):
        cause = f"No CME is on record for over {OUTAGE_AFTER.days} days after {last:%Y-%m-%d %H:%M}"
    yield (
        f"{cause}. That may be an outage of DONKI, so the outlook is from the model without "
        f"CMEs{at_which_issues(lacks_cmes)}. That model cannot warn of a CME."
    )


def on_unanalysed_cmes(waiting: pd.DataFrame, issued: pd.DatetimeIndex) -> Iterator[str]:
    if waiting.empty:
        return
    count = waiting["cme"].nunique()
    newest = f"{waiting['start'].max():%Y-%m-%d %H:%M}"
    which = f"{count} CMEs, the last of {newest}, have" if count > 1 else f"The CME of {newest} has"
    where = at_which_issues(issued.isin(waiting["issued"]))
    yield (
        f"{which} no analysis yet{where}. The probabilities are kept at least as high as without "
        "the record of CMEs, and may be far too low."
    )


def on_timing(
    data: Measurements, index: Target, analyses: pd.DataFrame, end: pd.Timestamp, request: Request
) -> Iterator[str]:
    """Say what was assumed, or left out, about the time at which things were known."""
    last_row = data.records.filter([index.key, *FIELD, *PLASMA]).dropna(how="all").index.max()
    if request.at is None and last_row > end + DAY / 2:
        yield f"The rows after {end:%Y-%m-%d %H:%M} seem to have stray dates, and are left out."
    if not request.is_hindcast:
        if later := analyses.loc[analyses.index > end, "cme"].nunique():
            yield (
                f"CMEs that left the Sun after the data end are included ({later} of them). For a "
                "hindcast, give the issue time."
            )
        return
    is_recent = (analyses.index > end - UNDER_WAY) & (analyses["known"] <= end)
    if (is_recent & analyses["speed"].notna() & analyses["submitted"].isna()).any():
        yield (
            "An analysis that has no submissionTime is taken as known "
            f"{USUAL_DELAY / HOUR:g} h after its CME's start."
        )


def on_the_inputs(
    rows: pd.DataFrame, index: Target, observed: pd.Series, wind: pd.DataFrame
) -> Iterator[str]:
    """Name the old or missing inputs. `observed` is indexed by bin, `wind` by when it was known."""
    is_replay = len(rows) > 1
    inputs = {
        index.name: (observed.index + is_replay * (index.step + index.delay), old_after(index)),
        "Bz": (wind["bz"].dropna().index, OLD_WIND),
        "speed": (wind["speed"].dropna().index, OLD_WIND),
    }
    for name, (times, old) in inputs.items():
        newest = pd.Series(times, times).reindex(rows.index, method="ffill")
        age = rows.index.to_series() - newest
        is_lacking = ~(age <= DAY)
        is_old = ~is_lacking & (age > old)
        if is_lacking.any():
            where = at_which_issues(is_lacking)
            yield f"There is no recent {name}{where}, so the outlook is without it."
        if is_old.any():
            hours = f"over {old / HOUR:g}" if is_replay else f"{age.iloc[0] / HOUR:.0f}"
            where = at_which_issues(is_old)
            yield f"The last {name} is {hours} h old{where}. The outlook may miss a storm."
    if (is_short := rows[f"{index.key}_recurring_day_1"].isna()).any():
        yield (
            f"There is no {index.name} of 27 days before{at_which_issues(is_short)}, so a "
            "recurrent high-speed stream cannot be foreseen."
        )
