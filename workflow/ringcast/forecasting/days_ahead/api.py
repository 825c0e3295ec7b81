"""The Python API: `outlook`."""

import os
from collections.abc import Iterable, Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd

from ringcast.errors import RingcastError, naming_missing_libraries
from ringcast.forecasting.days_ahead.cme_list import as_records
from ringcast.forecasting.days_ahead.issuing import issue_outlook, outlook_model
from ringcast.forecasting.request import parse_request
from ringcast.formats.any_file import read_data
from ringcast.formats.cme_table import analyses_in, read_any_cmes
from ringcast.formats.donki import analyses_of
from ringcast.formats.hints import Hints
from ringcast.formats.reading import Measurements
from ringcast.formats.sheets.objects import from_frame


@naming_missing_libraries()
def outlook(
    data: Any = None,
    cmes: Any = None,
    *,
    at: str | datetime | None = None,
    replay: bool = False,
    model: str | Path | None = None,
    wind_at: str | None = None,
    columns: Mapping[Any, str] | None = None,
    day_first: bool | None = None,
    index: str | None = None,
    start: str | datetime | None = None,
    end: str | datetime | None = None,
    mirror: str | Path | None = None,
) -> pd.DataFrame:
    """Forecast the probability of a storm on each of the next three days.

    Args:
        data: The index and the solar wind, in any form that `read` takes. Up to 56 days are used.
            Without them, they are fetched from OMNI, and the CMEs from DONKI.
        cmes: DONKI's JSON or a table of CMEs: a path, a list of paths, a DataFrame, or the parsed
            JSON. Without any CME in the two days before an issue, the model without CMEs is
            used, and a note says so.
        at: The issue time. Only what was known then is used. By default, the end of the data,
            with every CME that is given.
        replay: Issue every 6 h up to `at`: from 00 UTC for Dst, and from 04 UTC for Kp.
        model: The folder of a model that the workflow trained, in place of the shipped one.
        wind_at: As for `read`.
        columns: As for `read`.
        day_first: As for `read`.
        index: "dst" (the default) for −50 and −100 nT, or "kp" for G1, G2 and G3.
        start: As for `forecast`.
        end: As for `forecast`.
        mirror: As for `fetch`.

    Returns:
        `issued`, `day`, `level` and the `probability` that the day's lowest Dst or highest Kp
        reaches the level. For Dst, day 1 is the 24 h after the issue. For Kp it is the next eight
        blocks, and there are also an `alarm`, the expected highest Kp as `forecast`, and the day's
        `start`. `attrs` has the `notes`, each level's climatological probability as `usual`, and
        the `cmes` that are relevant at the last issue.

    Raises:
        RingcastError: If a file is not understood, or the day before the issue has no data.
    """
    request = parse_request(at, start, end, day_first, replay=replay)
    trained = outlook_model(index, Path(model) if model else None)
    hints = Hints({} if columns is None else columns, day_first, wind_at, "python")
    if data is None:
        from ringcast.forecasting.fetching import fetch_for_outlook

        measurements, fetched = fetch_for_outlook(request, hints, mirror, with_cmes=cmes is None)
        cmes = fetched if cmes is None else cmes
    else:
        measurements = Measurements(read_data(data, hints), hints)
    issued = issue_outlook(measurements, read_cmes(cmes), trained, request)
    issued.table.attrs = {
        "notes": issued.notes,
        "usual": issued.climatology.to_dict(),
        "cmes": as_records(issued.cmes),
    }
    return issued.table


def read_cmes(cmes: Any) -> pd.DataFrame:
    """Gather the CME analyses from files, tables and parsed DONKI records."""
    if cmes is None or isinstance(cmes, str | os.PathLike | Mapping | pd.DataFrame):
        cmes = [] if cmes is None else [cmes]
    if not isinstance(cmes, Iterable):
        raise RingcastError("`cmes` takes paths, a DataFrame, or the parsed list of DONKI's JSON.")
    records = []
    tables = []
    for each in cmes:
        if isinstance(each, pd.DataFrame):
            tables.append(analyses_in(from_frame("`cmes`", "DataFrame", each)))
        elif isinstance(each, str | os.PathLike):
            tables.append(read_any_cmes(Path(each).expanduser()))
        else:
            records.append(each)
    return pd.concat([analyses_of(records, "`cmes`"), *tables]).sort_index(kind="stable")
