"""Rows and tables that look like a time series of measurements, and are none."""

import re

import numpy as np
import pandas as pd

from ringcast.formats.cells import as_text
from ringcast.formats.hints import plain
from ringcast.formats.sheet import Sheet

KIND_OF_ROW = re.compile(r"(.*[ _])?(observed|type|kind|status|source|predicted|forecast)")
PREDICTED = ["predicted", "prediction", "forecast", "prd", "prm"]
# NOAA's "estimated" rows are the rest of today.
PREDICTED_UNDER = {
    "observed": ["estimated", "false", "no"],
    "predicted": ["true", "yes"],
    "forecast": ["true", "yes"],
}
OF_A_CME = re.compile(
    r"half.?(angle|width)|width\b|activity.?id|cme.?(id|analyses)|time.?21|\b(lat|long)itude\b"
)
FEWEST_EVENTS = 5  # that show themselves to have no cadence


def predicted_rows(sheet: Sheet) -> np.ndarray:
    """Find the rows that a column such as `observed` or `F10.7_DATA_TYPE` calls predictions."""
    is_predicted = np.zeros(len(sheet.columns[0].cells), bool)
    for column in sheet.columns:
        if kind := KIND_OF_ROW.fullmatch(plain(column.label)):
            words = PREDICTED + PREDICTED_UNDER.get(kind[2], [])
            distinct = pd.Series(column.cells.unique())
            marks = distinct[as_text(distinct).str.lower().isin(words)]
            is_predicted |= column.cells.isin(marks).to_numpy()
    return is_predicted


def refuse_cmes(sheet: Sheet, quantities: set[str]) -> None:
    labels = [plain(column.label) for column in sheet.columns]
    if quantities <= {"speed"} and any(map(OF_A_CME.search, labels)):
        raise sheet.error(
            "this is a list of CMEs or other events, not a time series of the solar wind. "
            "An outlook takes CMEs with --cmes, or with `cmes` in Python"
        )


def refuse_running_kp(sheet: Sheet) -> None:
    if {"time_tag", "estimated_kp"} <= {column.label for column in sheet.columns}:
        raise sheet.error(
            "this is NOAA's running estimate, which starts anew every 3 h. The index Kp is in "
            "noaa-planetary-k-index.json"
        )


def has_cadence(times: pd.Series) -> bool:
    """Tell a time series, even one with gaps, from events that are hours apart at random."""
    steps = times.head(10_000).drop_duplicates().sort_values().diff().dropna()
    if len(steps) < FEWEST_EVENTS - 1 or steps.median() <= pd.Timedelta(hours=1):
        return True
    multiples = steps / steps.quantile(0.25, "lower")
    is_whole = (multiples - multiples.round()).abs() < 0.11  # months differ by so much
    return bool((is_whole & (multiples > 0.5)).mean() > 0.75)
