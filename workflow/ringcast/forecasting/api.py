"""The Python API: `forecast`, `explain`, `read` and `fetch`."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from ringcast.errors import naming_missing_libraries
from ringcast.feed.records import ROTATED, magnitude, needs_rotation, with_gsm
from ringcast.forecasting.display import explanation_table
from ringcast.forecasting.outcome import Outcome
from ringcast.forecasting.request import Request, parse_issue_time, parse_request
from ringcast.forecasting.several import exogenous_inputs, forecast_each, load_each
from ringcast.formats.any_file import read_data
from ringcast.formats.dates import parse_period
from ringcast.formats.hints import Hints
from ringcast.formats.reading import Measurements, in_order
from ringcast.quantities import ACTIVITY, INDICES, WIND

MIXED_PLACES = "The table mixes solar wind from L1 and from the Earth. Neither was time-shifted."


@naming_missing_libraries()
def forecast(
    data: Any = None,
    index: str | None = None,
    *,
    at: str | datetime | None = None,
    history: bool = False,
    replay: bool = False,
    index_delay: float | None = None,
    threshold: float | None = None,
    model: str | Path | None = None,
    wind_at: str | None = None,
    columns: Mapping[Any, str] | None = None,
    day_first: bool | None = None,
    start: str | datetime | None = None,
    end: str | datetime | None = None,
    mirror: str | Path | None = None,
) -> pd.DataFrame:
    """Forecast Dst, SYM-H or Kp from the solar wind and, if there is any, the past index.

    Args:
        data: Measurements at any cadence, in any form that `read` takes. `bz` is needed; `by`,
            `bx`, `b`, `speed`, `density`, `temperature`, and `dst`, `symh` or `kp` are used if
            they are there. Without data, those for `at` or the period are fetched.
        index: "dst", "symh" or "kp". It may be left out with `model`.
        at: The issue time. Only what was known then is used. By default, the end of the data.
        history: Forecast from every row up to `at`, as each ends and with no data latency.
        replay: Give the forecast that would have been issued at every quarter of an hour.
        index_delay: Minutes from the end of an index's bin until it is known. By default 30 with
            `replay` or `at`; otherwise every value in the data counts as known.
        threshold: The level for the exceedance probability. By default −100 nT, or for Kp 5. As
            on NOAA's scale, a whole Kp includes the third below: 5 begins at 5−.
        model: The folder of a model that the workflow trained, in place of the shipped one.
        wind_at: "l1" or "earth", where the solar wind was measured, unless a file records it. By
            default it is taken as the model expects: at the Earth for hourly data and for a
            history of Dst, and otherwise at L1.
        columns: As for `read`.
        day_first: As for `read`.
        start: The first issue time of a period, which is replayed unless `history` is set.
        end: Its last issue time. A day without a time counts whole.
        mirror: As for `fetch`.

    Returns:
        The forecast table: `time`, `lead_minutes`, `fold` (the model's name), `storm`,
        `observed`, `forecast`, `q05`, `q95`, the `probability` of an index at or below
        `threshold`, `issued`, and the last index known then, as `persistence`. A `caveat` marks
        the dates that the model was trained on. Over the window up to the lead time, a shipped
        model also gives the cumulative `probability_by_then`, and the `lowest` index with
        `lowest_q05` and `lowest_q95`. Its `outside_training` names the inputs outside its
        training range. `attrs["notes"]` lists warnings, such as what quality control flagged.
        For Kp, `time` is the start of the block in progress, `probability` is for `threshold` or
        above, and `highest` replaces `lowest`. It also has `g_level`, `ap`, and `probability_g1`
        to `probability_g4`.

    Raises:
        RingcastError: If the data are ambiguous, implausible or too short.
    """
    request = parse_request(
        at,
        start,
        end,
        day_first,
        history=history,
        replay=replay,
        index_delay_minutes=index_delay,
        threshold=threshold,
    )
    hints = partial(_hints, columns, day_first, wind_at)
    outcome = _outcome(data, index, model, request, hints, mirror)
    task = outcome.model.task
    outcome.table.attrs |= {
        "notes": outcome.notes,
        "target": task.index.text,
        "threshold": task.threshold,
    }
    return outcome.table


@naming_missing_libraries()
def explain(
    data: Any = None,
    index: str | None = None,
    *,
    at: str | datetime | None = None,
    index_delay: float | None = None,
    model: str | Path | None = None,
    wind_at: str | None = None,
    columns: Mapping[Any, str] | None = None,
    day_first: bool | None = None,
    mirror: str | Path | None = None,
) -> pd.DataFrame:
    """Compute what each input adds to a forecast, as `--explain` does. Arguments are `forecast`'s.

    Returns:
        Shapley values against a quiet solar wind, with a column for each lead time, such as
        "1 h". The rows are "all quiet" (the forecast for that baseline), each input, and their
        sum, "forecast".

    Raises:
        RingcastError: As for `forecast`, and for a model that gives only probabilities.
    """
    request = Request(at=parse_issue_time(at, day_first), index_delay_minutes=index_delay)
    hints = partial(_hints, columns, day_first, wind_at)
    outcome = _outcome(data, index, model, request, hints, mirror)
    table = explanation_table(outcome)
    table.attrs["notes"] = outcome.notes
    return table


def _outcome(
    data: Any,
    index: str | None,
    model: str | Path | None,
    request: Request,
    hints_with: Callable[[Sequence[str]], Hints],
    mirror: str | Path | None,
) -> Outcome:
    """Load the model before the data, since a column may be mapped to its exogenous inputs."""
    each = load_each(index, [Path(model)] if model else [], request)
    hints = hints_with(exogenous_inputs(each))
    if data is None:
        from ringcast.forecasting.fetching import fetch_for_forecast

        measurements = fetch_for_forecast(each, request, hints, mirror)
    else:
        measurements = Measurements(read_data(data, hints), hints)
    (outcome,) = forecast_each(measurements, each, request).values()
    return outcome


@naming_missing_libraries()
def read(
    data: Any,
    *,
    columns: Mapping[Any, str] | None = None,
    wind_at: str | None = None,
    day_first: bool | None = None,
) -> pd.DataFrame:
    """Read measurements of the solar wind and of geomagnetic indices, as `forecast` would.

    Args:
        data: A path or a list of paths, a DataFrame, an xarray Dataset, a sunpy TimeSeries or a
            dict of columns. Times are UTC unless they have a zone.
        columns: What a column is, if its label does not say, as in `{"north": "bz"}`.
        wind_at: "l1" or "earth", where the solar wind was measured, unless a file records it.
        day_first: Whether 01/02/2003 is 1 February.

    Returns:
        `time` (UTC, the data's own times), then whichever the data have of `b`, `bx`, `by`, `bz`
        (nT, GSM), `speed`, `vx` (km/s), `density` (cm⁻³), `temperature` (K), `dst`, `symh`, `ae`
        (nT), `kp`, `ap`, `hp30` and `f107` (sfu). `attrs["wind_at"]` is "l1", "earth" or None,
        and `attrs["notes"]` lists warnings.

    Raises:
        RingcastError: If a time, unit, frame or status is not understood.
    """
    hints = _hints(columns, day_first, wind_at)
    return standard_table(Measurements(read_data(data, hints), hints))


@naming_missing_libraries()
def fetch(
    start: str | datetime,
    end: str | datetime,
    *,
    fine: bool = False,
    mirror: str | Path | None = None,
) -> pd.DataFrame:
    """Fetch a period's solar wind and geomagnetic indices from NASA's archives.

    The files are kept in the user's cache folder, so a second call needs no network.

    Args:
        start: The first time, in UTC unless it has a zone.
        end: The last time. A day without a time counts whole.
        fine: Give ACE's solar wind at L1, or else OMNI's at 5 minutes, and SYM-H. By default
            the table is hourly OMNI, whose solar wind is shifted to the Earth.
        mirror: A folder or URL with a copy of the archives, to fetch from instead. By default
            that of the environment variable RINGCAST_MIRROR, if it is set.

    Returns:
        A table as from `read`. `attrs["notes"]` says where it came from.

    Raises:
        RingcastError: If the archives have no data for the period, or cannot be reached.
    """
    from ringcast.forecasting.fetching import fetch_period

    return standard_table(fetch_period(parse_period(str(start), str(end)), fine, mirror))


def _hints(
    columns: Mapping[Any, str] | None,
    day_first: bool | None,
    wind_at: str | None,
    exogenous: Sequence[str] = (),
) -> Hints:
    return Hints({} if columns is None else columns, day_first, wind_at, "python", exogenous)


def standard_table(data: Measurements) -> pd.DataFrame:
    """Merge the readings in GSM, with no time shift. Rows that share a time are averaged."""
    readings = data.readings
    records = in_order(pd.concat(_in_standard_columns(reading.records) for reading in readings))
    if not records.index.is_unique:
        records = records.groupby(level=0).mean()
    table = records[
        [name for name in (*WIND, *INDICES, *ACTIVITY) if name in records]
    ].reset_index()
    notes = data.notes
    if any(needs_rotation(reading.records).any() for reading in readings):
        notes.append(ROTATED)
    places = {reading.wind_at for reading in readings if reading.has_wind} - {None}
    if len(places) > 1:
        notes.append(MIXED_PLACES)
    table.attrs = {"wind_at": places.pop() if len(places) == 1 else None, "notes": notes}
    return table


def _in_standard_columns(records: pd.DataFrame) -> pd.DataFrame:
    records = with_gsm(records)
    if "b" not in records and {"bx", "by", "bz"} <= set(records):
        return records.assign(b=magnitude(records))
    return records
