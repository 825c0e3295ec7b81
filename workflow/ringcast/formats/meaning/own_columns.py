"""The user's own exogenous inputs, which are read only if a model asks for them."""

import re

import numpy as np

from ringcast.formats.cells import to_numbers
from ringcast.formats.hints import Hints, plain
from ringcast.formats.meaning.header_comments import fill_values
from ringcast.formats.meaning.ranges import is_fill
from ringcast.formats.sheet import Column, Sheet
from ringcast.quantities import READABLE

UNIT_AFTER_NAME = re.compile(r"[,(\[].*")
NOT_OF_A_NAME = re.compile(r"[\W_]|index|1800$")  # CDAWeb marks a time in mid-hour with 1800


def exogenous_name(label: str, hints: Hints) -> str | None:
    names = [name for name in hints.exogenous if name not in READABLE]
    if mapped := hints.name_for(label):
        return next((name for name in names if plain(name) == mapped), None)
    written = {_squeezed(label), _squeezed(UNIT_AFTER_NAME.sub("", label))} - {""}
    found = (name for name in names if plain(label) == plain(name) or _squeezed(name) in written)
    return next(found, None)


def _squeezed(label: str) -> str:
    return NOT_OF_A_NAME.sub("", label.lower())


def exogenous_columns(sheet: Sheet, hints: Hints) -> dict[str, Column]:
    """Choose a column for each input: the mapped one, or else the one with exactly that label."""
    chosen = {}
    for name in hints.exogenous:
        columns = [each for each in sheet.columns if exogenous_name(each.label, hints) == name]
        mapped = [column for column in columns if hints.name_for(column.label)]
        exact = [column for column in columns if plain(column.label) == plain(name)]
        best = mapped or exact or columns
        if len(best) > 1:
            both = f"both '{best[0].label}' and '{best[1].label}'"
            raise sheet.error(f"{both} could be {name}. Label one '{name}'")
        if best:
            chosen[name] = best[0]
    return chosen


def exogenous_values(sheet: Sheet, column: Column) -> np.ndarray:
    """Read the numbers. No range is known, so 999 is a fill only if no value lies beyond it."""
    values = to_numbers(sheet, column).to_numpy(copy=True)
    values[np.isin(values, fill_values(sheet.comments))] = np.nan
    others = values[~is_fill(values) & ~np.isnan(values)]
    is_beyond = (values > others.max(initial=0)) | (values < others.min(initial=0))
    is_gap = is_fill(values) & is_beyond
    if is_gap.any():
        sheet.notes.append(f"{values[is_gap][0]:g} under '{column.label}' was taken for a gap.")
    return np.where(is_gap, np.nan, values)
