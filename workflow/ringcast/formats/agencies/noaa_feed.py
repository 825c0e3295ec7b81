"""A response of NOAA's live feed. Faults stay in it for a day, so only faulty parts are dropped."""

from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.errors import NothingToRead, RingcastError
from ringcast.formats.agencies.json_tables import TAIL, documents_in, table_of
from ringcast.formats.hints import Hints
from ringcast.formats.meaning.interpret import interpret
from ringcast.formats.meaning.status import TRUE
from ringcast.formats.reading import Reading
from ringcast.formats.sheets.objects import from_frame
from ringcast.formats.text import decoded

NO_MEASUREMENTS = ["time_tag", "propagated_time_tag", "active", "source"]
CLOCK_ERROR = timedelta(minutes=10)  # a row that is further in the future is a fault
STRAY = timedelta(days=8)  # from all the other rows; no file spans so much
LONGEST_GAP = timedelta(minutes=5)  # that is not filled from another spacecraft
INSTRUMENTS = {"bz": "IMF", "speed": "plasma"}  # by the quantity that shows it works


class Answer(NamedTuple):
    reading: Reading  # one row a time
    spacecraft: pd.Series  # by time; empty if the answer names none
    stand_ins: pd.DatetimeIndex  # the times whose rows are not the active spacecraft's
    left_out: list[str]  # such as "a left-over tail after the JSON"
    change_of_spacecraft: str | None  # a sentence, if the newest row is a stand-in's
    has_future_rows: bool


def read_feed(source: str, content: bytes, now: pd.Timestamp) -> Answer:
    """Read the active spacecraft's rows, and fill its gaps from the others, which stand in.

    An error's message is a clause, such as "the answer is not whole JSON".
    """
    left_out: list[str] = []
    rows = _by_time(_table(content, left_out), left_out)
    is_future = rows.index > now + CLOCK_ERROR
    if is_future.all():
        raise RingcastError("all its rows are from the future, unless this machine's clock is slow")
    if is_future.any():
        left_out.append(f"{_rows(is_future.sum())} from the future by this machine's clock")
    rows = rows[~is_future]

    is_active = np.ones(len(rows), bool)
    if "active" in rows:
        is_active = rows["active"].astype(str).str.lower().isin(TRUE).to_numpy()
    active = _records(source, rows[is_active], left_out)
    records, is_stand_in = _with_stand_ins(source, active, rows[~is_active])
    names = records.pop("spacecraft").dropna()
    if records.dropna(how="all").empty:
        raise RingcastError("the answer holds no measurements")
    reading = Reading(source, "NOAA JSON", records, uses=[], wind_at="l1", notes=[])
    stand_ins = pd.DatetimeIndex(records.index[is_stand_in])
    change = _change_of_spacecraft(records, names, stand_ins)
    return Answer(reading, names, stand_ins, left_out, change, bool(is_future.any()))


def _rows(count: int) -> str:
    return "one row" if count == 1 else f"{count} rows"


def _table(content: bytes, left_out: list[str]) -> pd.DataFrame:
    try:
        (document, *more), has_tail = documents_in(decoded("the answer", content))
    except (ValueError, RecursionError) as error:
        raise RingcastError("the answer is not whole JSON") from error
    if not isinstance(document, list) or not document:
        raise RingcastError("the answer holds no rows")
    if has_tail or more:
        left_out.append(TAIL)
    table, wrong = table_of("the answer", document)
    if wrong:
        left_out.append(f"{_rows(len(wrong))} of the wrong form")
    return table.loc[:, ~table.columns.duplicated(keep="last")]


def _by_time(rows: pd.DataFrame, left_out: list[str]) -> pd.DataFrame:
    """Index the rows by time. Drop those without one, or far from the largest group of rows."""
    tags = rows.get("time_tag", pd.Series()).astype(str)
    times = pd.to_datetime(tags, format="ISO8601", utc=True, errors="coerce").dt.tz_localize(None)
    times = times.dropna().sort_values(kind="stable")
    if times.empty:
        raise RingcastError("no row of the answer has a time")
    stretches = (times.diff() > STRAY).cumsum()
    times = times[stretches == stretches.mode().iloc[0]]
    if len(times) < len(rows):
        left_out.append(f"{_rows(len(rows) - len(times))} with no time, or a stray one")
    return rows.loc[times.index].set_axis(pd.DatetimeIndex(times, name="time"))


def _records(source: str, rows: pd.DataFrame, left_out: list[str]) -> pd.DataFrame:
    """Interpret the rows as one record for each time, with the column `spacecraft`."""
    names = rows.get("source", pd.Series(index=rows.index)).map(str, na_action="ignore")
    # At a change of spacecraft both can be active. The choice must not depend on the rows' order.
    rows = rows.assign(source=names).sort_values("source", kind="stable")
    rows = rows[~rows.index.duplicated()].sort_index()
    cells = rows.drop(columns=NO_MEASUREMENTS, errors="ignore")
    numbers = pd.DataFrame({label: _numbers(cells[label]) for label in cells}, rows.index)
    try:
        reading = _reading(source, numbers)
    except RingcastError:
        refused = [label for label in numbers if _is_refused(source, numbers[[label]])]
        left_out += [f"the implausible column {label}" for label in refused]
        reading = _reading(source, numbers.drop(columns=refused))
    for label in (use.label for use in reading.uses if use.role and use.label in cells):
        if numbers[label].count() < cells[label].count() / 2:
            left_out.append(f"the column {label}, which does not hold numbers")
    return reading.records.assign(spacecraft=rows["source"].reindex(reading.records.index))


def _numbers(cells: pd.Series) -> np.ndarray:
    """Parse numbers, which may come as text. Booleans, lists and objects become gaps."""
    plain = [cell if isinstance(cell, float | str) else None for cell in cells.to_numpy()]
    return pd.to_numeric(pd.Series(plain, dtype=object), errors="coerce").to_numpy(float)


def _reading(source: str, numbers: pd.DataFrame) -> Reading:
    if not numbers.empty:
        sheet = from_frame(source, "NOAA JSON", numbers)
        with suppress(NothingToRead):
            return interpret(replace(sheet, frame="GSM"), Hints())
    return Reading(source, "", pd.DataFrame(index=numbers.index[:0]), [], None, [])


def _is_refused(source: str, column: pd.DataFrame) -> bool:
    try:
        _reading(source, column)
    except RingcastError:
        return True
    return False


def _with_stand_ins(
    source: str, active: pd.DataFrame, others: pd.DataFrame
) -> tuple[pd.DataFrame, np.ndarray]:
    """Fill the active spacecraft's gaps from the others, and mark the records that were filled."""
    times = pd.DatetimeIndex(others.index).floor("min")
    if not _in_a_gap(times, _measured(active).index).any():
        return active, np.zeros(len(active), bool)
    names = others.get("source", pd.Series("", others.index)).astype(str).to_numpy()
    standing_by = [
        _measured(_records(source, rows, left_out=[]))
        for _, rows in others.set_axis(times).groupby(names)
    ]
    standing_by.sort(key=lambda each: (_disagreement(each, active), -len(each)))
    records = active.assign(is_stand_in=False)
    for each in standing_by:
        filling = each[_in_a_gap(each.index, _measured(records).index)].assign(is_stand_in=True)
        records = pd.concat([records.drop(filling.index, errors="ignore"), filling]).sort_index()
    return records, records.pop("is_stand_in").to_numpy(bool)


def _key_quantity(records: pd.DataFrame) -> pd.Series:
    for name in INSTRUMENTS:
        if name in records:
            return records[name].dropna()
    return pd.Series(index=records.index[:0], dtype=float)


def _measured(records: pd.DataFrame) -> pd.DataFrame:
    return records.loc[_key_quantity(records).index]


def _in_a_gap(times: pd.Index, measured: pd.Index) -> np.ndarray:
    """Mark the times in a gap. Beyond the measurements, a gap reaches as far as `times` do."""
    if times.empty or measured.empty:
        return np.ones(len(times), bool)
    edges = measured.union(times[[0, -1]].unique())
    before = edges[edges.searchsorted(times, "right") - 1]
    after = edges[edges.searchsorted(times, "left")]
    is_beyond = (times < measured[0] - LONGEST_GAP) | (times > measured[-1] + LONGEST_GAP)
    return (after - before > LONGEST_GAP) | is_beyond


def _disagreement(records: pd.DataFrame, active: pd.DataFrame) -> float:
    """The mean difference from the active spacecraft, while both measured."""
    reference = _key_quantity(active)
    by_minute = reference.groupby(pd.DatetimeIndex(reference.index).floor("min")).mean()
    difference = (_key_quantity(records) - by_minute).abs().mean()
    return np.inf if pd.isna(difference) else difference


def _change_of_spacecraft(
    records: pd.DataFrame, names: pd.Series, stand_ins: pd.DatetimeIndex
) -> str | None:
    measured = _key_quantity(records)
    if measured.empty or measured.index[-1] not in stand_ins:
        return None
    instrument = INSTRUMENTS[str(measured.name)]
    stand_in = names.get(measured.index[-1], "Another spacecraft")
    own = measured.index.difference(stand_ins)
    if own.empty:
        return f"No active spacecraft sends the {instrument}. {stand_in} is used instead."
    return (
        f"The active spacecraft, {names.get(own[-1], 'unnamed')}, has sent no {instrument} since "
        f"{own[-1]:%H:%M} UTC. {stand_in} is used instead."
    )
