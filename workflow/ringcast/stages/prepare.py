"""Join a study's grids, fill the gaps in the solar wind and add the derived quantities."""

from datetime import timedelta
from pathlib import Path
from typing import Any

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.series.ak1 import exact_ak1_index
from ringcast.series.as_known import split_analyses, study_rows
from ringcast.series.blocks import as_known, wait_for_block
from ringcast.series.exogenous import held
from ringcast.series.gaps import Method, fill_gaps
from ringcast.series.images.cubes import image_references
from ringcast.series.kinds import SERIES, exogenous_among
from ringcast.series.physics import derive
from ringcast.series.realtime import with_hourly
from ringcast.storage.files import checksum
from ringcast.storage.tables import read_table, write_table
from ringcast.targets import find_target


def run(
    study: str,
    series: str,
    generated: bool,
    in_real_time: bool,
    hourly_activity: list[str],
    delay_minutes: int,
    shuffle_seed: int | None,
    method: Method,
    limit_minutes: int,
    grids: list[Path],
    own: list[Path],
    hourly: list[Path],
    cubes: list[Path],
    output: Path,
    smoothed: bool = False,
    target: str = "",
) -> None:
    kind = SERIES[series]
    described = find_target(target or kind.target)
    index = kind.target
    step = timedelta(minutes=kind.step_minutes)
    if kind.as_known:
        hours, analyses = split_analyses(pd.concat(map(read_table, grids)))
        rows = study_rows(hours, analyses, step, described).astype("float32")
        _require_data(study, rows[described.base.key])
        write_table(output, rows, gap_filling=method, gap_limit_minutes=limit_minutes)
        return
    limit = timedelta(minutes=limit_minutes)
    given = _joined(own) if own else pd.DataFrame()
    measured = _joined(grids) if grids else _on_steps(given, step)
    for name in hourly_activity:
        measured[name] = _from_hours(_joined(hourly)[name], step)
    if grids and own:
        measured = _overlaid(study, measured, given)
    _require_data(study, measured[index if described.is_ring_current else described.key])

    never_filled = [index, *kind.events]
    exogenous = {
        name: held(measured[name], measured.index, limit) for name in exogenous_among(measured)
    }
    wind = measured.drop(columns=[*never_filled, *exogenous])
    delayed = wind.shift(delay_minutes, "min").reindex(measured.index)
    filled = fill_gaps(delayed, method, limit)
    table = derive(filled.join(measured[never_filled])).assign(**exogenous)
    if described.step < step and not described.is_ring_current:
        table = _on_shorter_rows(table, step, described.step)
        table[described.key] = given[described.key]
    elif not described.is_ring_current:  # a target is held only until its next value is due
        at_ends = measured[described.key].shift(freq=-wait_for_block(described, step))
        table[described.key] = as_known(at_ends.dropna(), described, step)
    if generated:
        ak1 = exact_ak1_index(table, step)
        table[index] = table[index].mask(table[index].notna(), ak1.astype("float32"))
    if in_real_time:
        table = with_hourly(table, pd.concat(map(read_table, hourly)))
    about: dict[str, Any] = {"gap_filling": method, "gap_limit_minutes": limit_minutes}
    if smoothed:
        table[index] = _centred_mean(table[index])
        about["smoothed_index"] = True
    if cubes:
        table["images"] = image_references(cubes, shuffle_seed)
        about["cubes"] = [checksum(cube) for cube in cubes]  # so that new pixels make a new series
    table = table.astype(dict.fromkeys(table.select_dtypes("float64"), "float32"))
    write_table(output, table, **about)


def _centred_mean(index: pd.Series) -> pd.Series:
    """Average each value with those an hour before and after it, which looks ahead."""
    hour = timedelta(hours=1)
    return (index.shift(freq=hour) + index + index.shift(freq=-hour)) / 3


def _joined(grids: list[Path]) -> pd.DataFrame:
    table = pd.concat(map(read_table, grids))
    return table[~table.index.duplicated()].sort_index()


def _on_steps(given: pd.DataFrame, step: timedelta) -> pd.DataFrame:
    """Select the rows of the series' own step, since a target may come more often."""
    rows = pd.date_range(given.index[0].floor(step), given.index[-1], freq=step, unit="ns")
    return given.reindex(rows.rename("time"))


def _on_shorter_rows(table: pd.DataFrame, step: timedelta, shorter: timedelta) -> pd.DataFrame:
    """Repeat each row in the shorter ones that may know it, from the one that ends with it."""
    offsets = pd.timedelta_range(step - shorter, periods=step // shorter, freq=shorter)
    return pd.concat(table.shift(freq=offset) for offset in offsets).sort_index()


def _from_hours(known: pd.Series, step: timedelta) -> pd.Series:
    """Move each hourly value to the last step of its hour, when it becomes known."""
    return known.shift(freq=timedelta(hours=1) - step)


def _overlaid(study: str, downloaded: pd.DataFrame, own: pd.DataFrame) -> pd.DataFrame:
    """Replace the downloaded values by the user's wherever there is one, on the same rows."""
    given = own.dropna(axis="columns", how="all")
    own = given.reindex(downloaded.index)
    if elsewhere := [name for name in own if own[name].isna().all()]:
        times = given[elsewhere[0]].dropna().index
        raise RingcastError(
            f"The files of '{study}' have {elsewhere[0]} only from {times[0]:%Y-%m-%d} to "
            f"{times[-1]:%Y-%m-%d}, and none in the study's period."
        )
    replaced = {name: own[name].fillna(downloaded[name]) for name in own if name in downloaded}
    return downloaded.assign(**{name: replaced.get(name, own[name]) for name in own})


def _require_data(study: str, observed: pd.Series) -> None:
    if observed.isna().all():
        raise RingcastError(
            f"Study '{study}' has no data: there is no {observed.name} between "
            f"{observed.index[0]:%Y-%m-%d} and {observed.index[-1]:%Y-%m-%d}. "
            "Check the study's dates, and `mirror` if you set it."
        )
