"""From a sheet's labelled columns to records in standard units."""

import re

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.cells import to_numbers
from ringcast.formats.hints import QUANTITY_NAMES, Hints
from ringcast.formats.meaning import not_measured
from ringcast.formats.meaning.columns import ROTATING, Measurement, choose_measurements
from ringcast.formats.meaning.kp import by_period, kp_values
from ringcast.formats.meaning.labels import read_label, with_component_letters
from ringcast.formats.meaning.own_columns import own_columns, own_name, own_values
from ringcast.formats.meaning.ranges import is_fill, is_plausible, is_possible
from ringcast.formats.meaning.remarks import fill_values, remarks_in_columns
from ringcast.formats.meaning.status import Status, read_statuses
from ringcast.formats.meaning.time_labels import time_roles
from ringcast.formats.meaning.times import read_times
from ringcast.formats.meaning.unused import (
    check_no_part_is_left,
    check_repeated_times,
    describe_unused,
    not_understood,
)
from ringcast.formats.places import settled_place
from ringcast.formats.reading import Reading, Use, in_order
from ringcast.formats.sheet import Column, Sheet
from ringcast.formats.units import normalised
from ringcast.quantities import ACTIVITY, HELPERS, INDICES, QUANTITIES, WIND

# T = m w² / 2k, for protons whose most probable thermal speed w is in km/s
KELVIN_PER_SPEED_SQUARED = 60.5738
SELECTOR = re.compile(r"\b(in)?active\b")
VELOCITY = ["vx", "vy", "vz"]
PLAUSIBILITY_ROWS = 200_000
LONGEST_STORM = pd.Timedelta(days=7)  # a table of no more may be extreme throughout


class NothingToRead(RingcastError):
    """A table that has none of our quantities, or no values of them."""


class OnlyGaps(NothingToRead):
    """A table with columns of ours and no value in them, as for a day that an instrument missed."""

    def __str__(self) -> str:
        return f"{self.args[0]} holds no measurements: it has no rows, or only fills and bad rows."


def recognition(columns: list[Column], hints: Hints) -> int:
    """How far a line's labels are a header: one point for a time, and one for a quantity."""
    roles = time_roles(columns, hints)
    labels = [column.label for column in columns if column not in roles]
    is_mapped = any(hints.name_for(label) in QUANTITY_NAMES for label in labels)
    is_known = any(read_label(label).quantity for label in with_component_letters(labels))
    is_asked_for = any(own_name(label, hints) or label.lower() == "kp8" for label in labels)
    return bool(roles) + (is_mapped or is_known or is_asked_for)


def interpret(sheet: Sheet, hints: Hints) -> Reading:
    """Read the sheet's measurements. Refuse a time, unit, frame or status that is not understood.

    The sheet is used up: each column that is read gives back the memory of its text.
    """
    not_measured.refuse_running_kp(sheet)
    sheet = by_period(_measured_rows(sheet, hints), hints)
    sheet.remarks += remarks_in_columns(sheet.columns, hints)
    own = own_columns(sheet, hints)
    others = [column for column in sheet.columns if column not in own.values()]
    roles = {sheet.time: "stamp"} if sheet.time else time_roles(others, hints)
    statuses = read_statuses(sheet, [column for column in others if column not in roles], hints)
    taken = {*roles, *(status.column for status in statuses)}
    others = [column for column in others if column not in taken]
    measurements = choose_measurements(sheet, others, hints, [*WIND, *INDICES, *HELPERS])
    activity = _activity(sheet, others, statuses, hints, is_alone=not measurements)
    measurements += activity
    quantities = {each.quantity for each in measurements} | set(own)
    is_vouched_for = bool(own) or any(map(hints.asks_for, quantities))
    if not is_vouched_for:
        not_measured.refuse_cmes(sheet, quantities)
    if not quantities:
        labels = ", ".join(column.label[:40] for column in sheet.columns[:20])
        known = ", ".join([*hints.further, "bz", "speed", "density", "dst"])
        advice = " ".join(not_understood(others, set(), hints))
        raise NothingToRead(
            f"{sheet.source} has no quantity that ringcast knows, such as {known} or Kp, among: "
            f"{labels}. {advice or f'Name one with {hints.how_to_map()}.'}"
        )
    if sheet.columns[0].cells.empty:
        raise OnlyGaps(sheet.source)

    times = read_times(sheet, roles, hints)
    if not is_vouched_for and not not_measured.has_cadence(times.values):
        first = measurements[0]
        raise sheet.error(
            "its rows are hours or days apart, at no cadence, as in a list of events. If they are "
            f"a time series, say so with {hints.how_to_map(first.column.label, first.name)}"
        )
    uses = {column: Use(column.label, role, 0.0) for column, role in times.roles.items()}
    for column in times.roles:
        column.release()
    for status in statuses:
        uses[status.column] = Use(status.column.label, "status", status.column.cells.isna().mean())
    is_brief = times.values.max() - times.values.min() <= LONGEST_STORM
    values = {}
    for each in measurements:
        values[each.name] = _values(sheet, each, statuses, is_brief, hints)
        missing = np.isnan(values[each.name]).mean()
        frame = each.frame or ("GSM (assumed)" if each.quantity in ROTATING else "")
        uses[each.column] = Use(each.column.label, each.quantity, missing, each.unit.name, frame)
        each.column.release()
    for name, column in own.items():
        values[name] = own_values(sheet, column)
        uses[column] = Use(column.label, name, np.isnan(values[name]).mean())
    records = _records(values, times.values)
    if not any(records[name].notna().any() for name in records):
        raise OnlyGaps(sheet.source)

    unused = [column for column in sheet.columns if column not in uses]
    check_no_part_is_left(sheet, records.index, list(times.roles), unused, hints)
    check_repeated_times(sheet, records, unused, hints)
    uses |= {each: describe_unused(each) for each in unused if each.label or each.cells.count()}
    sheet.notes += not_understood(unused, quantities | set(records), hints)
    of_wind = [each.column.label for each in measurements if each.quantity in WIND + HELPERS]
    wind_at = settled_place(sheet, of_wind, hints.wind_at) if of_wind else hints.wind_at
    listed = [uses[column] for column in [sheet.time, *sheet.columns] if column in uses]
    return Reading(sheet.source, sheet.format, in_order(records), listed, wind_at, sheet.notes)


def _activity(
    sheet: Sheet, columns: list[Column], statuses: list[Status], hints: Hints, is_alone: bool
) -> list[Measurement]:
    """Choose the columns of Kp and the like. A fault in one that nothing needs is only noted."""
    chosen = []
    for quantity in ACTIVITY:
        try:
            for each in choose_measurements(sheet, columns, hints, [quantity]):
                _values(sheet, each, statuses, False, hints)
                chosen.append(each)
        except RingcastError as error:
            if is_alone or hints.asks_for(quantity):
                raise
            sheet.notes.append(f"{quantity} is not used: {str(error).partition(': ')[2]}")
    return chosen


def _measured_rows(sheet: Sheet, hints: Hints) -> Sheet:
    """Leave out rows that are empty, are predictions, or are of a spacecraft that is not active."""
    if sheet.columns and (is_predicted := not_measured.predicted_rows(sheet)).any():
        sheet.notes.append(f"Rows that are predictions ({is_predicted.sum():,}) are not used.")
        sheet = sheet.without_rows(is_predicted)
    if sheet.columns and not sheet.time and sheet.columns[0].cells.hasnans:
        is_empty = np.logical_and.reduce([each.cells.isna().to_numpy() for each in sheet.columns])
        sheet = sheet.without_rows(is_empty)
    selectors = [each for each in sheet.columns if SELECTOR.search(normalised(each.label))]
    for status in read_statuses(sheet, selectors, hints):
        if status.is_bad.any():
            return sheet.without_rows(status.is_bad.to_numpy())
    return sheet


def _values(
    sheet: Sheet, measurement: Measurement, statuses: list[Status], is_brief: bool, hints: Hints
) -> np.ndarray:
    """In the standard unit, with NaN for fills, impossible values and bad rows."""
    column = measurement.column
    quantity = measurement.quantity
    unit = measurement.unit
    smallest = QUANTITIES[quantity].typical[0] / unit.factor
    if quantity == "kp":
        values = kp_values(sheet, column)
    else:
        values = to_numbers(sheet, column, smallest).to_numpy()
    is_gap = is_fill(values, quantity if unit.factor == 1 else None)
    is_gap |= np.isin(values, fill_values(sheet.remarks))
    for status in statuses:
        if status.quantities is None or quantity in status.quantities:
            is_gap |= status.is_bad.to_numpy()
    values = np.where(is_gap, np.nan, values)
    values *= unit.factor

    some = values[:: len(values) // PLAUSIBILITY_ROWS + 1]
    if not is_plausible(some, quantity):
        typical = np.nanmedian(some[some != 0]) / unit.factor
        found = f"{quantity} is typically {typical:.4g} under '{column.label}'"
        if not unit.name:
            lowest, highest = QUANTITIES[quantity].possible
            raise sheet.error(f"'{column.label}' is not {quantity}, which is {lowest} to {highest}")
        if not (is_brief and is_plausible(some, quantity, in_a_storm=True)):
            raise sheet.error(
                f"{found}, which is not plausible in {unit.name}. Put its true unit in its label, "
                f"or leave it out with {hints.how_to_map(column.label, 'unused')}"
            )
        sheet.notes.append(f"{found}. That is extreme, so check that it is in {unit.name}.")
    values[~is_possible(values, quantity)] = np.nan
    return values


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
