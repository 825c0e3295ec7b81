"""The values of the chosen columns, in standard units and with NaN for each gap."""

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.cells import to_numbers
from ringcast.formats.hints import Hints
from ringcast.formats.meaning.columns import Measurement, choose_measurements
from ringcast.formats.meaning.header_comments import fill_values
from ringcast.formats.meaning.kp import kp_values
from ringcast.formats.meaning.ranges import is_fill, is_plausible, is_possible
from ringcast.formats.meaning.status import Status
from ringcast.formats.sheet import Column, Sheet
from ringcast.quantities import ACTIVITY, HELPERS, QUANTITIES

# T = m w² / 2k, for protons whose most probable thermal speed w is in km/s
KELVIN_PER_SPEED_SQUARED = 60.5738
VELOCITY = ["vx", "vy", "vz"]
PLAUSIBILITY_ROWS = 200_000


def choose_activity(
    sheet: Sheet, columns: list[Column], hints: Hints, is_alone: bool
) -> list[Measurement]:
    """Choose the columns of Kp and the like. A fault in one that nothing needs is only noted."""
    chosen = []
    for quantity in ACTIVITY:
        try:
            for each in choose_measurements(sheet, columns, hints, [quantity]):
                values_of(sheet, each, [], False, hints)
                chosen.append(each)
        except RingcastError as error:
            if is_alone or hints.asks_for(quantity):
                raise
            sheet.notes.append(f"{quantity} is not used: {str(error).partition(': ')[2]}")
    return chosen


def values_of(
    sheet: Sheet, measurement: Measurement, statuses: list[Status], is_brief: bool, hints: Hints
) -> np.ndarray:
    """Read the values in the standard unit, with NaN if fill, out of range or in a bad row."""
    column = measurement.column
    quantity = measurement.quantity
    unit = measurement.unit
    smallest = QUANTITIES[quantity].typical[0] / unit.factor
    if quantity == "kp":
        values = kp_values(sheet, column)
    else:
        values = to_numbers(sheet, column, smallest).to_numpy()
    is_gap = is_fill(values, quantity if unit.factor == 1 else None)
    is_gap |= np.isin(values, fill_values(sheet.comments))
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


def as_records(values: dict[str, np.ndarray], times: pd.Series) -> pd.DataFrame:
    """Build the records, with the speed from the velocity and T from the thermal speed."""
    columns = dict(values)
    if "speed" not in columns and set(VELOCITY) <= set(columns):
        columns["speed"] = np.sqrt(sum(columns[name] ** 2 for name in VELOCITY))
    if "thermal_speed" in columns:
        columns["temperature"] = KELVIN_PER_SPEED_SQUARED * columns["thermal_speed"] ** 2
    for name in HELPERS:
        columns.pop(name, None)
    return pd.DataFrame(columns, pd.DatetimeIndex(times, name="time").as_unit("ns"), copy=False)
