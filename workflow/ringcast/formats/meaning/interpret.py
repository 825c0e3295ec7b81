"""Turning a sheet's labelled columns into records in standard units."""

import numpy as np
import pandas as pd

from ringcast.errors import NothingToRead
from ringcast.formats.hints import QUANTITY_NAMES, Hints
from ringcast.formats.meaning import not_measured
from ringcast.formats.meaning.columns import ROTATING, choose_measurements
from ringcast.formats.meaning.header_comments import comments_in_columns
from ringcast.formats.meaning.kp import by_period
from ringcast.formats.meaning.labels import read_label, with_component_letters
from ringcast.formats.meaning.own_columns import exogenous_columns, exogenous_name, exogenous_values
from ringcast.formats.meaning.status import read_statuses
from ringcast.formats.meaning.time_labels import time_roles
from ringcast.formats.meaning.times import read_times
from ringcast.formats.meaning.unused import (
    check_no_part_is_left,
    check_repeated_times,
    describe_unused,
    not_understood,
)
from ringcast.formats.meaning.values import as_records, choose_activity, values_of
from ringcast.formats.places import settled_place
from ringcast.formats.reading import Reading, Use, in_order
from ringcast.formats.sheet import Column, Sheet
from ringcast.quantities import ACTIVITY, HELPERS, INDICES, WIND

LONGEST_STORM = pd.Timedelta(days=7)  # a table of no more may be extreme throughout


class OnlyGaps(NothingToRead):
    """A table with known columns but no values, as for a day that an instrument missed."""

    def __str__(self) -> str:
        return f"{self.args[0]} holds no measurements: it has no rows, or only fills and bad rows."


def recognition(columns: list[Column], hints: Hints) -> int:
    """Score a line's labels as a header: one point for a time, and one for a quantity."""
    roles = time_roles(columns, hints)
    labels = [column.label for column in columns if column not in roles]
    is_mapped = any(hints.name_for(label) in QUANTITY_NAMES for label in labels)
    meanings = map(read_label, with_component_letters(labels))
    is_known = any(each.quantity or each.resembles for each in meanings)
    is_asked_for = any(exogenous_name(label, hints) or label.lower() == "kp8" for label in labels)
    return bool(roles) + (is_mapped or is_known or is_asked_for)


def interpret(sheet: Sheet, hints: Hints) -> Reading:
    """Read the sheet's measurements. Refuse a time, unit, frame or status that is not understood.

    The sheet is used up: each column that is read gives back the memory of its text.
    """
    sheet = by_period(not_measured.measured_rows(sheet, hints), hints)
    sheet.comments += comments_in_columns(sheet.columns, hints)
    exogenous = exogenous_columns(sheet, hints)
    others = [column for column in sheet.columns if column not in exogenous.values()]
    roles = {sheet.time: "stamp"} if sheet.time else time_roles(others, hints)
    statuses = read_statuses(sheet, [column for column in others if column not in roles], hints)
    taken = {*roles, *(status.column for status in statuses)}
    others = [column for column in others if column not in taken]
    measurements = choose_measurements(sheet, others, hints, [*WIND, *INDICES, *HELPERS])
    measurements += choose_activity(sheet, others, hints, is_alone=not measurements)
    quantities = {each.quantity for each in measurements} | set(exogenous)
    is_requested = bool(exogenous) or any(map(hints.asks_for, quantities))
    if not is_requested:
        not_measured.refuse_cmes(sheet, quantities)
    if not quantities:
        labels = ", ".join(column.label[:40] for column in sheet.columns[:20])
        known = ", ".join([*hints.exogenous, "bz", "speed", "density", "dst"])
        advice = " ".join(not_understood(others, set(), hints))
        raise NothingToRead(
            f"{sheet.source} has no quantity that ringcast knows, such as {known} or Kp, among: "
            f"{labels}. {advice or f'Name one with {hints.how_to_map()}.'}"
        )
    if sheet.columns[0].cells.empty:
        raise OnlyGaps(sheet.source)

    times = read_times(sheet, roles, hints)
    if not is_requested and not quantities <= set(ACTIVITY):
        not_measured.refuse_events(sheet, times.values, measurements[0], hints)
    uses = {column: Use(column.label, role, 0.0) for column, role in times.roles.items()}
    for column in times.roles:
        column.release()
    for status in statuses:
        uses[status.column] = Use(status.column.label, "status", status.column.cells.isna().mean())
    is_brief = times.values.max() - times.values.min() <= LONGEST_STORM
    values = {}
    for each in measurements:
        values[each.name] = values_of(sheet, each, statuses, is_brief, hints)
        missing = np.isnan(values[each.name]).mean()
        frame = each.frame or ("GSM (assumed)" if each.quantity in ROTATING else "")
        uses[each.column] = Use(each.column.label, each.quantity, missing, each.unit.name, frame)
        each.column.release()
    for name, column in exogenous.items():
        values[name] = exogenous_values(sheet, column)
        uses[column] = Use(column.label, name, np.isnan(values[name]).mean())
    records = as_records(values, times.values)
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
