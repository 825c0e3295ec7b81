"""The one function for Python users."""

from datetime import datetime
from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.any_file import cleaned
from ringcast.formats.delimited import Hints, from_cells
from ringcast.formats.text import parse_time
from ringcast.operation.forecaster import load_models, make_forecasts

PLACES = {"l1": 1.0, "earth": 0.0}


def forecast(
    data: pd.DataFrame,
    index: str | None = None,
    *,
    at: str | datetime | None = None,
    history: bool = False,
    model: str | Path | None = None,
    wind_at: str | None = None,
) -> pd.DataFrame:
    """Forecast Dst or SYM-H from the solar wind and, if there is any, the past index.

    Args:
        data: Measurements at any cadence, with a `time` column or a DatetimeIndex (UTC unless it
            has a zone). `bz` (nT, GSM) is needed; `by`, `bx`, `b`, `speed`, `density`,
            `temperature`, and `dst` or `symh` are used if they are there.
        index: "dst" or "symh". It may be left out with `model`.
        at: Forecast from this moment, ignoring later data. By default, from the newest data.
        history: Forecast from every time up to that moment.
        model: The folder of a model that the workflow trained, in place of the shipped one.
        wind_at: "l1" or "earth", where the wind was measured. By default it is taken as the model
            expects: at the Earth for Dst, at L1 for SYM-H.

    Returns:
        The forecast table: `time`, `lead_minutes`, `fold` (the model's name), `storm`,
        `observed`, `forecast`, `q05`, `q95` and `probability`. `attrs["notes"]` lists remarks.

    Raises:
        RingcastError: If the data are ambiguous, implausible or too short.
    """
    models, name = load_models(index, Path(model) if model else None), Path("The DataFrame")
    if isinstance(data.index, pd.DatetimeIndex) and "time" not in data:
        data = data.rename_axis("time").reset_index()
    records = cleaned(
        name, from_cells(name, data.set_axis(pd.RangeIndex(len(data)) + 1), Hints())
    ).sort_index(kind="stable")
    outcome = make_forecasts(placed(records, wind_at), models, moment(at), history)
    outcome.table.attrs["notes"] = outcome.notes
    return outcome.table


def placed(records: pd.DataFrame, wind_at: str | None) -> pd.DataFrame:
    """Say where the wind was measured, for the records whose format does not."""
    if wind_at not in (None, *PLACES):
        raise RingcastError(f"The wind is at 'l1' or at 'earth', not at '{wind_at}'.")
    return records.fillna({"at_l1": PLACES[wind_at]}) if wind_at else records


def moment(at: str | datetime | None, day_first: bool | None = None) -> pd.Timestamp | None:
    try:
        return None if at is None else pd.Timestamp(parse_time(str(at), day_first)).as_unit("ns")
    except ValueError as error:
        raise RingcastError(f"The time to forecast from: {error}.") from None
