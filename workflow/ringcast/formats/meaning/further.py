"""Columns that are read only where they are asked for: Kp, AE, F10.7, and the user's own."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ringcast.formats.cells import as_text, to_numbers
from ringcast.formats.hints import Hints, plain
from ringcast.formats.meaning.ranges import is_fill, is_plausible, is_possible
from ringcast.formats.meaning.remarks import fill_values
from ringcast.formats.omni2 import kp_from_tenths
from ringcast.formats.sheet import Column, Sheet
from ringcast.quantities import ACTIVITY, QUANTITIES

UNIT_AFTER_NAME = re.compile(r"[,(\[].*")
NOT_OF_A_NAME = re.compile(r"[\W_]|index|1800$")  # CDAWeb marks a time in mid-hour with 1800
KP_WITH_SIGN = r"^(\d) ?([-−+o])$"
THIRDS = {"-": -1 / 3, "−": -1 / 3, "o": 0, "+": 1 / 3}
KP_FILL = 99


def further_name(label: str, hints: Hints) -> str | None:
    """The further input that this column is, if that one is asked for."""
    if mapped := hints.name_for(label):
        return next((name for name in (*hints.further, *ACTIVITY) if plain(name) == mapped), None)
    written = {_squeezed(label), _squeezed(UNIT_AFTER_NAME.sub("", label))}
    for name in hints.further:
        spellings = QUANTITIES[name].labels.split() if name in ACTIVITY else [_squeezed(name)]
        if plain(label) == plain(name) or written & set(filter(None, spellings)):
            return name
    return None


def _squeezed(label: str) -> str:
    return NOT_OF_A_NAME.sub("", label.lower())


def further_columns(sheet: Sheet, hints: Hints) -> dict[str, Column]:
    """By name. Of several labels that could be one name, the one that is mapped or is just that."""
    rivals: dict[str, list[Column]] = {}
    for column in sheet.columns:
        if name := further_name(column.label, hints):
            rivals.setdefault(name, []).append(column)
    chosen = {}
    for name, columns in rivals.items():
        mapped = [column for column in columns if hints.name_for(column.label)]
        exact = [column for column in columns if plain(column.label) == plain(name)]
        first, *others = mapped or exact or columns
        if others:
            raise sheet.error(
                f"both '{first.label}' and '{others[0].label}' could be {name}. Label one '{name}'"
            )
        chosen[name] = first
    return chosen


def further_values(sheet: Sheet, name: str, column: Column) -> np.ndarray:
    """With NaN for fills. The user's own quantities keep their unit."""
    if name == "kp":
        column = replace(column, cells=_without_signs(column.cells))
    values = to_numbers(sheet, column).to_numpy(copy=True)
    values[np.isin(values, fill_values(sheet.remarks))] = np.nan
    if name not in ACTIVITY:
        return _without_likely_fills(sheet, column, values)
    values[is_fill(values, name)] = np.nan
    if name == "kp":
        values = _on_kp_scale(values, column.label)
    if not is_plausible(values, name):
        lowest, highest = QUANTITIES[name].possible
        raise sheet.error(f"'{column.label}' is not {name}, which lies from {lowest} to {highest}")
    return np.where(is_possible(values, name), values, np.nan)


def _without_signs(cells: pd.Series) -> pd.Series:
    """3+ is 3⅓, 3o is 3, and 3− is 2⅔."""
    text = as_text(cells)
    parts = text.astype(object).str.extract(KP_WITH_SIGN)
    numbers = parts[0].astype(float) + parts[1].map(THIRDS).astype(float)
    return text.mask(numbers.notna(), numbers.astype("str"))


def _on_kp_scale(values: np.ndarray, label: str) -> np.ndarray:
    values = np.where(values == KP_FILL, np.nan, values)
    given = values[~np.isnan(values)]
    is_coded = np.isin(given % 10, (0, 3, 7)).all() and (given > 9).any()
    return kp_from_tenths(values) if is_coded or re.search("10|1800", label) else values


def _without_likely_fills(sheet: Sheet, column: Column, values: np.ndarray) -> np.ndarray:
    """Nothing says what values are possible, so 999 is a fill only if none lies beyond it."""
    others = values[~is_fill(values) & ~np.isnan(values)]
    is_beyond = (values > others.max(initial=0)) | (values < others.min(initial=0))
    is_gap = is_fill(values) & is_beyond
    if is_gap.any():
        sheet.notes.append(f"{values[is_gap][0]:g} under '{column.label}' was taken for a gap.")
    return np.where(is_gap, np.nan, values)
