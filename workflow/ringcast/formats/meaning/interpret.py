"""From a sheet's labelled columns to records in standard units."""

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.cells import to_numbers
from ringcast.formats.hints import QUANTITY_NAMES, Hints
from ringcast.formats.meaning.columns import ROTATING, Measurement, choose_measurements
from ringcast.formats.meaning.further import further_columns, further_name, further_values
from ringcast.formats.meaning.labels import read_label, with_component_letters
from ringcast.formats.meaning.limits import is_fill, is_plausible, is_possible
from ringcast.formats.meaning.remarks import fill_values, remarks_in_columns
from ringcast.formats.meaning.status import Status, read_statuses
from ringcast.formats.meaning.time_labels import time_roles
from ringcast.formats.meaning.times import Times, read_times
from ringcast.formats.meaning.unused import (
    check_no_part_is_left,
    check_repeated_times,
    describe_unused,
)
from ringcast.formats.reading import Reading, Use, in_order
from ringcast.formats.sheet import Column, Sheet
from ringcast.quantities import HELPERS, QUANTITIES

# T = m w² / 2k, for protons whose most probable thermal speed w is in km/s
KELVIN_PER_SPEED_SQUARED = 60.5738
VELOCITY = ["vx", "vy", "vz"]
PLAUSIBILITY_ROWS = 200_000


class NothingToRead(RingcastError):
    """A table that has none of our quantities, or no values of them."""


class OnlyGaps(NothingToRead):
    """A table with columns of ours and no value in them, as for a day that an instrument missed."""


def recognition(columns: list[Column], hints: Hints) -> int:
    """How far a line's labels are a header: one point for a time, and one for a quantity."""
    roles = time_roles(columns, hints)
    labels = [column.label for column in columns if column not in roles]
    is_mapped = any(hints.name_for(label) in QUANTITY_NAMES for label in labels)
    is_known = any(read_label(label).quantity for label in with_component_letters(labels))
    is_asked_for = any(further_name(label, hints) for label in labels)
    return bool(roles) + (is_mapped or is_known or is_asked_for)


def interpret(sheet: Sheet, hints: Hints) -> Reading:
    """Refuses a time, unit, frame or status that it does not understand, and says which.

    The sheet is used up: each column that is read gives back the memory of its text.
    """
    sheet = _without_empty_rows(sheet)
    sheet = _without_inactive_rows(sheet, hints)
    sheet.remarks += remarks_in_columns(sheet.columns, hints)
    further = further_columns(sheet, hints)
    others = _less(sheet.columns, list(further.values()))
    roles = {sheet.time: "stamp"} if sheet.time else time_roles(others, hints)
    others = _less(others, list(roles))
    statuses = read_statuses(sheet, others, hints)
    others = _less(others, [status.column for status in statuses])
    measurements = choose_measurements(sheet, others, hints)
    used = [*(each.column for each in measurements), *further.values()]
    if not used:
        raise _no_quantity(sheet, hints)
    if used[0].cells.empty:
        raise _no_measurements(sheet)

    times = read_times(sheet, roles, hints)
    for column in times.roles:
        column.release()
    values = {}
    for each in measurements:
        values[each.name] = _values(sheet, each, statuses, hints)
        each.column.release()
    for name, column in further.items():
        values[name] = further_values(sheet, name, column)
    records = _records(values, times.values)
    if not any(records[name].notna().any() for name in records):
        raise _no_measurements(sheet)
    unused = _less(sheet.columns, list(times.roles))
    unused = _less(unused, [status.column for status in statuses])
    unused = _less(unused, used)
    check_no_part_is_left(sheet, records.index, list(times.roles), unused, hints)
    check_repeated_times(sheet, records, unused, hints)
    return Reading(
        source=sheet.source,
        format=sheet.format,
        records=in_order(records),
        uses=_uses(sheet, times, statuses, measurements, further, values),
        wind_at=sheet.wind_at or hints.wind_at,
        notes=sheet.notes + _notes(sheet, statuses, measurements, hints),
    )


def _less(columns: list[Column], taken: list[Column]) -> list[Column]:
    return [column for column in columns if column not in taken]


def _without_empty_rows(sheet: Sheet) -> Sheet:
    if sheet.time or not sheet.columns:
        return sheet
    lines = sheet.columns[0].cells.index
    is_empty = np.ones(len(lines), bool)
    for column in sheet.columns:
        is_empty &= column.cells.isna().to_numpy()
        if not is_empty.any():
            break
    return sheet.without_rows(lines[is_empty])


def _without_inactive_rows(sheet: Sheet, hints: Hints) -> Sheet:
    """Of several spacecraft, only the active one counts."""
    selectors = [column for column in sheet.columns if "active" in column.label.lower()]
    for status in read_statuses(sheet, selectors, hints):
        if status.selects_rows and status.is_bad.any():
            inactive = status.is_bad.index[status.is_bad]
            sheet.notes.append(f"Rows that are not active ({len(inactive):,}) were left out.")
            return sheet.without_rows(inactive)
    return sheet


def _values(
    sheet: Sheet, measurement: Measurement, statuses: list[Status], hints: Hints
) -> np.ndarray:
    """In the standard unit, with NaN for fills, impossible values and bad rows."""
    quantity = measurement.quantity
    factor = measurement.unit.factor
    smallest = QUANTITIES[quantity].typical[0] / factor
    values = to_numbers(sheet, measurement.column, smallest).to_numpy()
    is_gap = is_fill(values, quantity if factor == 1 else None)
    is_gap |= np.isin(values, fill_values(sheet.remarks))
    for status in statuses:
        if status.quantities is None or quantity in status.quantities:
            is_gap |= status.is_bad.to_numpy()
    values = np.where(is_gap, np.nan, values)
    values *= factor
    _check_plausible(sheet, measurement, values, hints)
    values[~is_possible(values, quantity)] = np.nan
    return values


def _check_plausible(
    sheet: Sheet, measurement: Measurement, values: np.ndarray, hints: Hints
) -> None:
    some = values[:: len(values) // PLAUSIBILITY_ROWS + 1]
    if is_plausible(some, measurement.quantity):
        return
    label = measurement.column.label
    typical = np.nanmedian(some[some != 0]) / measurement.unit.factor
    raise sheet.error(
        f"{measurement.quantity} is typically {typical:.3g} under '{label}', which is not "
        f"plausible in {measurement.unit.name}. Put its true unit in its label, or leave it out "
        f"with {hints.how_to_map(label, 'unused')}"
    )


def _records(values: dict[str, np.ndarray], times: pd.Series) -> pd.DataFrame:
    """With the speed from the velocity, and the temperature from the thermal speed."""
    columns = dict(values)
    if "speed" not in columns and set(VELOCITY) <= set(columns):
        columns["speed"] = np.sqrt(sum(columns[name] ** 2 for name in VELOCITY))
    if "thermal_speed" in columns:
        columns["temperature"] = KELVIN_PER_SPEED_SQUARED * columns["thermal_speed"] ** 2
    for name in HELPERS:
        columns.pop(name, None)
    return pd.DataFrame(columns, pd.DatetimeIndex(times, name="time").as_unit("ns"), copy=False)


def _uses(
    sheet: Sheet,
    times: Times,
    statuses: list[Status],
    measurements: list[Measurement],
    further: dict[str, Column],
    values: dict[str, np.ndarray],
) -> list[Use]:
    uses = {column: Use(column.label, role, 0.0) for column, role in times.roles.items()}
    for status in statuses:
        column = status.column
        uses[column] = Use(column.label, "status", float(column.cells.isna().mean()))
    for each in measurements:
        missing = float(np.isnan(values[each.name]).mean())
        frame = each.frame or ("GSM (assumed)" if each.quantity in ROTATING else "")
        uses[each.column] = Use(each.column.label, each.quantity, missing, each.unit.name, frame)
    for name, column in further.items():
        uses[column] = Use(column.label, name, float(np.isnan(values[name]).mean()))
    columns = [sheet.time, *sheet.columns] if sheet.time else sheet.columns
    shown = [column for column in columns if column.label or column.cells.notna().any()]
    return [uses.get(column) or describe_unused(column) for column in shown]


def _notes(
    sheet: Sheet, statuses: list[Status], measurements: list[Measurement], hints: Hints
) -> list[str]:
    notes = [
        f"Rows that '{status.column.label}' marks as bad ({status.is_bad.sum():,}) are gaps."
        for status in statuses
        if status.is_bad.any()
    ]
    for each in measurements:
        label = each.column.label
        if each.unit.factor != 1:
            notes.append(f"'{label}' was converted from {each.unit.name} to {each.unit.standard}.")
        is_our_name = label == "bz" or hints.name_for(label)
        if each.quantity == "bz" and not each.frame and not is_our_name:
            notes.append(f"Nothing gives the frame of '{label}', so it was taken as GSM.")
    names = {each.name for each in measurements}
    for name, partner in (("by", "bz"), ("bz", "by")):
        if f"{name}_gse" in names and not {name, f"{partner}_gse"} & names:
            notes.append(f"{name} is in GSE, and without {partner} it cannot be rotated to GSM.")
    if sheet.wind_at and hints.wind_at not in (None, sheet.wind_at):
        notes.append(f"Its format puts the wind at '{sheet.wind_at}', and that was kept.")
    return notes


def _no_quantity(sheet: Sheet, hints: Hints) -> RingcastError:
    labels = ", ".join(column.label for column in sheet.columns[:20])
    asked = "".join(f"{name}, " for name in hints.further)
    return NothingToRead(
        f"{sheet.source} has no quantity that ringcast knows, such as {asked}bz, speed, density, "
        f"dst or symh, among: {labels}. Name one with {hints.how_to_map()}."
    )


def _no_measurements(sheet: Sheet) -> RingcastError:
    return OnlyGaps(
        f"{sheet.source} holds no measurements: it has no rows, or only fill values and bad rows."
    )
