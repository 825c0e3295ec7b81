"""Rows and tables that look like a time series of measurements, but are not."""

import re

import numpy as np
import pandas as pd

from ringcast.errors import NothingToRead
from ringcast.formats.cells import as_text, factorized
from ringcast.formats.hints import Hints, plain
from ringcast.formats.meaning.columns import Measurement
from ringcast.formats.meaning.status import read_statuses
from ringcast.formats.sheet import Sheet
from ringcast.formats.units import normalised
from ringcast.quantities import WIND

SELECTOR = re.compile(r"\b(in)?active\b")
KIND_OF_ROW = re.compile(r"(.*[ _])?(observed|type|kind|status|source|predicted|forecast)")
PREDICTED = ["predicted", "prediction", "forecast", "prd", "prm"]
# NOAA's "estimated" rows are the rest of today.
PREDICTED_UNDER = {
    "observed": ["estimated", "false", "no"],
    "predicted": ["true", "yes"],
    "forecast": ["true", "yes"],
}
CME_LABELS = re.compile(
    r"half.?(angle|width)|width\b|activity.?id|cme.?(id|analyses)|time.?21|^(lat|long)itude"
)
FEWEST_EVENTS = 5  # that show themselves to have no cadence


def measured_rows(sheet: Sheet, hints: Hints) -> Sheet:
    """Leave out rows that are empty, are predictions, or are of a spacecraft that is not active."""
    if {"time_tag", "estimated_kp"} <= {column.label for column in sheet.columns}:
        raise sheet.error(
            "this is NOAA's running estimate, which starts anew every 3 h. The index Kp is in "
            "noaa-planetary-k-index.json"
        )
    if sheet.columns and (is_predicted := _predicted(sheet)).any():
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


def _predicted(sheet: Sheet) -> np.ndarray:
    """Find the rows that a column such as `observed` or `F10.7_DATA_TYPE` calls predictions."""
    is_predicted = np.zeros(len(sheet.columns[0].cells), bool)
    for column in sheet.columns:
        if kind := KIND_OF_ROW.fullmatch(plain(column.label)):
            words = PREDICTED + PREDICTED_UNDER.get(kind[2], [])
            positions, distinct = factorized(column.cells)
            is_predicted |= as_text(distinct).str.lower().isin(words).to_numpy()[positions]
    return is_predicted


def refuse_cmes(sheet: Sheet, quantities: set[str]) -> None:
    labels = [plain(column.label) for column in sheet.columns]
    has_only_a_speed = not quantities or quantities.intersection(WIND) == {"speed"}
    if has_only_a_speed and any(map(CME_LABELS.search, labels)):
        raise NothingToRead(
            f"{sheet.source} is a list of CMEs or other events, not a time series of the solar "
            "wind. An outlook takes CMEs with --cmes, or with `cmes` in Python."
        )


def refuse_events(sheet: Sheet, times: pd.Series, first: Measurement, hints: Hints) -> None:
    """Refuse rows that are hours apart at random. A series with gaps keeps to its cadence."""
    steps = times.head(10_000).drop_duplicates().sort_values().diff().dropna()
    if len(steps) < FEWEST_EVENTS - 1 or steps.median() <= pd.Timedelta(hours=1):
        return
    multiples = steps / steps.quantile(0.25, "lower")
    is_whole = (multiples - multiples.round()).abs() < 0.11  # months differ by so much
    if (is_whole & (multiples > 0.5)).mean() <= 0.75:
        raise sheet.error(
            "its rows are hours or days apart, at no cadence, as in a list of events. If they are "
            f"a time series, say so with {hints.how_to_map(first.column.label, first.name)}"
        )
