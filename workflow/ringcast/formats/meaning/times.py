"""The time of each row of a sheet, from all the columns that give a part of it."""

import re
from dataclasses import dataclass

import pandas as pd

from ringcast.formats.cells import CLOCK, as_text, coerced, first_cell, is_date
from ringcast.formats.hints import Hints
from ringcast.formats.meaning import time_cells, time_parts
from ringcast.formats.meaning.time_labels import stamp_rank, zone_offset
from ringcast.formats.meaning.time_parts import FIRST_YEAR, Parts
from ringcast.formats.sheet import Column, Sheet, sample

OWN_ZONE = re.compile(r":\d\d(\.\d+)? ?(z|utc?|gmt|(utc|gmt)?[-+]\d\d?(:?\d\d)?)$", re.IGNORECASE)
# Each part of the day, and the unit to which a time must be whole to lack it
LACKING_IF_WHOLE = {"hour": "D", "minute": "h", "second": "min", "millisecond": "s"}


@dataclass
class Times:
    values: pd.Series
    roles: dict[Column, str]  # the columns that it came from


def read_times(sheet: Sheet, roles: dict[Column, str], hints: Hints) -> Times:
    """Read each row's time in UTC. `roles` comes from `time_roles`."""
    parts = _parts(roles, hints)
    dates, clocks = _stamps(roles, hints)
    from_parts = _from_parts(sheet, parts, clocks, hints)
    from_stamp = _from_stamp(sheet, dates, parts, clocks, hints, has_other=bool(from_parts))
    times = _better(sheet, from_stamp, from_parts, hints)
    if times is None:
        labels = ", ".join(column.label for column in sheet.columns[:20])
        raise sheet.error(
            f"there is no whole date among the columns: {labels}. Name the column of the time "
            f"with {hints.how_to_map(name='time')}; or map its parts to year, month, day, doy, "
            "hour and minute"
        )
    _apply_zone(sheet, times, parts)
    if sheet.delay:
        times.values += sheet.delay
        sheet.notes.append(
            f"Its delay of {sheet.delay.total_seconds():g} s was added to the times."
        )
    _check_years(sheet, times.values)
    return times


def _parts(roles: dict[Column, str], hints: Hints) -> Parts:
    """Choose the first column for each part, unless the user names another."""
    parts: Parts = {}
    for column, role in roles.items():
        if role != "stamp" and (role not in parts or hints.name_for(column.label)):
            parts[role] = column
    return parts


def _stamps(roles: dict[Column, str], hints: Hints) -> tuple[list[Column], list[Column]]:
    """Split the timestamp columns into dates and times of day, each with the best first."""
    stamps = [column for column, role in roles.items() if role == "stamp"]
    stamps.sort(key=lambda column: (not hints.name_for(column.label), stamp_rank(column)))
    dates = [column for column in stamps if _has_dates(column)]
    others = [column for column in stamps if column not in dates and column.cells.notna().any()]
    return dates, others


def _has_dates(column: Column) -> bool:
    first = first_cell(column)
    is_compact = re.fullmatch(rf"{time_cells.COMPACT_DATE}(\.0)?", first)
    return is_date(first) or bool(is_compact) or time_cells.is_counted(column)


def _from_stamp(
    sheet: Sheet,
    dates: list[Column],
    parts: Parts,
    clocks: list[Column],
    hints: Hints,
    has_other: bool,
) -> Times | None:
    if not dates and (has_other or not clocks or CLOCK.match(first_cell(clocks[0]))):
        return None
    column, *others = dates or clocks
    # An odd stamp, such as 2021-1-1-6, gives way to valid parts.
    is_odd = re.fullmatch(r"\d+([-/.]\d+){3,}", first_cell(column))
    if has_other and is_odd and not hints.name_for(column.label):
        return None
    times = Times(time_cells.read_stamps(sheet, column, hints), {column: "time"})
    if dates and _is_whole(times.values, "D"):
        for other in others:  # a date, and beside it the date with its time
            if ":" in first_cell(other) and stamp_rank(other)[0] == stamp_rank(column)[0]:
                return _from_stamp(sheet, [other], parts, clocks, hints, has_other)
    return _with_time_of_day(sheet, times, parts, clocks if dates else [])


def _from_parts(sheet: Sheet, parts: Parts, clocks: list[Column], hints: Hints) -> Times | None:
    if "year" not in parts or not {"day", "doy"} & set(parts):
        return None
    if "month" in parts and "day" in parts:
        names = ["year", "month", "day"]
    else:
        names = ["year", "doy"]
        if "doy" not in parts:
            _check_day_of_year(sheet, parts, hints)
            parts = parts | {"doy": parts["day"]}
    times = Times(time_parts.read_dates(sheet, parts), {parts[name]: name for name in names})
    return _with_time_of_day(sheet, times, parts, clocks)


def _check_day_of_year(sheet: Sheet, parts: Parts, hints: Hints) -> None:
    """Allow a `day` without a month as the day of the year, unless a neighbour may be the month."""
    day = parts["day"]
    if coerced(day.cells).max() > 31:
        return
    positions = [sheet.columns.index(parts[name]) for name in ("year", "day")]
    for column in sheet.columns[max(min(positions) - 1, 0) : max(positions)]:
        if column in parts.values() or hints.name_for(column.label):
            continue
        cells = sample(column.cells)
        is_between = min(positions) < sheet.columns.index(column)
        if is_between or (coerced(cells).isin(range(1, 13)).all() and cells.nunique() < len(cells)):
            raise sheet.error(
                f"'{column.label}' may be the month. If so, say so with "
                f"{hints.how_to_map(column.label, 'month')}; if not, map '{day.label}' to doy"
            )
    sheet.notes.append(f"There is no month, so '{day.label}' was read as the day of the year.")


def _with_time_of_day(sheet: Sheet, times: Times, parts: Parts, clocks: list[Column]) -> Times:
    """Add a time of day, and each part that is finer than what the times have so far."""
    candidates = clocks[:1]
    if "hour" in parts:  # then a clock counts only with colons, and the hour itself may be one
        candidates = [each for each in [*candidates, parts["hour"]] if ":" in first_cell(each)]
    if candidates and _is_whole(times.values, "D"):
        times.values += time_cells.as_duration(time_cells.read_clock(sheet, candidates[0]))
        times.roles[candidates[0]] = "time of day"
    lacking = [
        name
        for name, unit in LACKING_IF_WHOLE.items()
        if name in parts and parts[name] not in times.roles and _is_whole(times.values, unit)
    ]
    if lacking:
        seconds = time_parts.read_seconds(sheet, parts, lacking)
        times.values += time_cells.as_duration(seconds)
        times.roles |= {parts[name]: name for name in lacking}
        if lacking == ["hour"] and (seconds.min(), seconds.max()) == (3600, 86400):
            sheet.notes.append("The hours run from 1 to 24, and were read as 01:00 to midnight.")
    return times


def _is_whole(times: pd.Series, unit: str) -> bool:
    first = times.head(100).dropna()
    if (first != first.dt.floor(unit)).any():  # spares a long column
        return False
    known = times.dropna()
    return bool((known == known.dt.floor(unit)).all())


def _better(sheet: Sheet, stamp: Times | None, parts: Times | None, hints: Hints) -> Times | None:
    """Choose the timestamps over the parts, and refuse the sheet if the two disagree."""
    if not (stamp and parts):
        return stamp or parts
    column = next(iter(stamp.roles))
    if hints.name_for(column.label):
        return stamp
    unit = "D" if _is_whole(parts.values, "D") else "h"
    differs = stamp.values.dt.floor(unit) != parts.values.dt.floor(unit)
    if differs.any() and not OWN_ZONE.search(first_cell(column)):
        line = differs.idxmax()
        labels = ", ".join(each.label for each in parts.roles)
        raise sheet.error(
            f"'{column.label}' gives {stamp.values[line]}, but {labels} give {parts.values[line]}. "
            f"Choose the first with {hints.how_to_map(column.label, 'time')}, or map it to unused",
            line,
        )
    return stamp


def _apply_zone(sheet: Sheet, times: Times, parts: Parts) -> None:
    if "half" in parts:
        raise sheet.error(
            f"'{parts['half'].label}' is a part of the time that is not understood. Write the "
            "hours from 0 to 23"
        )
    if any(OWN_ZONE.search(first_cell(column)) for column in times.roles):
        return
    if "zone" in parts:
        zones = as_text(parts["zone"].cells).dropna()
        others = zones[~zones.str.fullmatch(r"utc?|gmt|z|[-+]?0+([:.]0+)?", case=False)]
        if len(others):
            cause = f"'{parts['zone'].label}' puts the time in the zone {others.iloc[0]}"
            raise sheet.error(f"{cause}. Write the times in UTC", others.index[0])
    if offset := zone_offset(sheet, list(times.roles)):
        times.values -= offset
        sheet.notes.append(
            f"The times are at UTC{offset.total_seconds() / 3600:+g}, and were converted to UTC."
        )


def _check_years(sheet: Sheet, times: pd.Series) -> None:
    first = pd.Timestamp(FIRST_YEAR, 1, 1)
    beyond = pd.Timestamp(pd.Timestamp.now().year + 2, 1, 1)
    wrong = times[~times.between(first, beyond, inclusive="left")]
    if len(wrong):
        cause = "has no time" if pd.isna(wrong.iloc[0]) else f"has the stray date {wrong.iloc[0]}"
        raise sheet.error(f"the row {cause}", wrong.index[0])
