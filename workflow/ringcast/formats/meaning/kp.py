"""The ways in which Kp is written: as 3+, in tenths, or eight to a row."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ringcast.formats.cells import as_text, to_numbers
from ringcast.formats.hints import Hints, plain
from ringcast.formats.meaning.time_labels import time_roles
from ringcast.formats.meaning.times import read_times
from ringcast.formats.omni2 import kp_from_tenths
from ringcast.formats.sheet import Column, Sheet
from ringcast.formats.units import normalised

KP_IN_TENTHS = "Kp*10"
SAYS_TENTHS = re.compile(r"kp( index)?\W*x?\W*10\b|\b10\W*x?\W*kp|kp1800")
WITH_SIGN = r"^(\d) ?([-−+o])$"
THIRDS = {"-": -1 / 3, "−": -1 / 3, "o": 0, "+": 1 / 3}
FILL = 99
PERIOD_STARTS = pd.timedelta_range(0, periods=8, freq="3h").to_numpy()


def kp_values(sheet: Sheet, column: Column) -> np.ndarray:
    """Put the cells on the scale of 0 to 9, on which 3+ and OMNI's 33 are 3⅓."""
    text = as_text(column.cells)
    parts = text.astype(object).str.extract(WITH_SIGN)
    signed = parts[0].astype(float) + parts[1].map(THIRDS).astype(float)
    plain_cells = text.mask(signed.notna(), signed.astype("str"))
    values = to_numbers(sheet, replace(column, cells=plain_cells)).to_numpy()
    values = np.where((values < 0) | (values >= FILL), np.nan, values)
    given = values[~np.isnan(values)]
    looks_so = np.isin(given % 10, (0, 3, 7)).all() and (given > 9).any()
    says_so = SAYS_TENTHS.search(normalised(f"{column.label} {column.unit} {column.description}"))
    return kp_from_tenths(values) if looks_so or says_so else values


def by_period(sheet: Sheet, hints: Hints) -> Sheet:
    """Make a row for each 3 h from daily rows of Kp1 to Kp8, as GFZ and CelesTrak write them."""
    columns = {plain(each.label): each for each in sheet.columns if not hints.name_for(each.label)}
    eights = {
        name: [columns[f"{name}{number}"] for number in range(1, 9)]
        for name in ("kp", "ap")
        if all(f"{name}{number}" in columns for number in range(1, 9))
    }
    if not eights or sheet.columns[0].cells.empty:
        return sheet
    times = read_times(sheet, time_roles(sheet.columns, hints), hints)
    if (times.values != times.values.dt.normalize()).any():  # then they may be lags
        return sheet
    stamps = times.values.repeat(8) + np.tile(PERIOD_STARTS, len(times.values))
    description = KP_IN_TENTHS if "bsrn" in columns else ""  # a label of CelesTrak's
    stacked = []
    for name, eight in eights.items():
        cells = pd.concat(each.cells for each in eight).sort_index(kind="stable")  # by line
        stacked.append(Column(name, cells, description=description))
    used = set(times.roles).union(*eights.values())
    daily = [each for each in sheet.columns if each not in used]
    repeated = [replace(each, cells=each.cells.repeat(8)) for each in daily]
    return replace(sheet, columns=stacked + repeated, time=Column("date", stamps))
