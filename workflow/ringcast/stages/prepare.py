"""Join a study's grids, fill the gaps in the wind and add the derived quantities."""

from datetime import timedelta
from pathlib import Path
from typing import Any

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.files import checksum
from ringcast.series.ak1 import exact_ak1_index
from ringcast.series.cubes import image_references
from ringcast.series.gaps import Method, fill_gaps
from ringcast.series.kinds import SERIES
from ringcast.series.physics import derive
from ringcast.series.realtime import with_hourly
from ringcast.tables import read_table, write_table


def run(
    study: str,
    series: str,
    generated: bool,
    delay_minutes: int,
    shuffle_seed: int | None,
    method: Method,
    limit_minutes: int,
    grids: list[Path],
    hourly: list[Path],
    cubes: list[Path],
    output: Path,
) -> None:
    kind = SERIES[series]
    index = kind.target
    measured = pd.concat(map(read_table, grids))
    measured = measured[~measured.index.duplicated()].sort_index()
    _require_data(study, measured[index])
    never_filled = [index, *kind.events]
    wind = measured.drop(columns=never_filled)
    delayed = wind.shift(delay_minutes, "min").reindex(measured.index)
    filled = fill_gaps(delayed, method, timedelta(minutes=limit_minutes))
    table = derive(filled.join(measured[never_filled]))
    if generated:
        ak1 = exact_ak1_index(table, timedelta(minutes=kind.step_minutes))
        table[index] = table[index].mask(table[index].notna(), ak1.astype("float32"))
    if hourly:
        table = with_hourly(table, pd.concat(map(read_table, hourly)))
    about: dict[str, Any] = {"gap_filling": method, "gap_limit_minutes": limit_minutes}
    if cubes:
        table["images"] = image_references(cubes, shuffle_seed)
        about["cubes"] = [checksum(cube) for cube in cubes]  # so that new pixels make a new series
    table = table.astype(dict.fromkeys(table.select_dtypes("float64"), "float32"))
    write_table(output, table, **about)


def _require_data(study: str, observed: pd.Series) -> None:
    if observed.isna().all():
        raise RingcastError(
            f"Study '{study}' has no data: there is no {observed.name} between "
            f"{observed.index[0]:%Y-%m-%d} and {observed.index[-1]:%Y-%m-%d}. "
            "Check the study's dates, and `mirror` if you set it."
        )
