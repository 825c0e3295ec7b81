"""Columns that are not used: what they might be, and whether the rows make sense without them."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ringcast.formats.cells import as_text, coerced
from ringcast.formats.hints import Hints
from ringcast.formats.meaning.labels import read_label
from ringcast.formats.meaning.ranges import is_fill, is_plausible
from ringcast.formats.meaning.vocabulary import LOOKS_LIKE
from ringcast.formats.reading import Use
from ringcast.formats.sheet import Column, Sheet, sample
from ringcast.formats.units import normalised

SOMETHING_ELSE = set(
    """lat lon long theta phi angle pressure beta mach kp ap ae al au asy pos position re ratio
    flux source sample id flag mode timeshift year month day doy hour minute second
    """.split()  # noqa: SIM905
)
LIKE_A_MINUTE = re.compile(r"(minu\w*|mnt\w*|mm|mn)$", re.IGNORECASE)
MOST_KINDS = 60  # of values in a column that could be the minute, or the name of a spacecraft


def describe_unused(column: Column) -> Use:
    """Estimate from a sample how much of a column is missing, and which quantities it could be."""
    cells = sample(column.cells)
    values = coerced(cells).to_numpy()
    fills = is_fill(values)
    missing = as_text(cells).isna().to_numpy() | fills
    could_be = _could_be(column.label, values[~fills & ~np.isnan(values)])
    return Use(column.label, None, float(missing.mean()), could_be=could_be)


def not_understood(unused: list[Column], supplied: set[str], hints: Hints) -> Iterator[str]:
    """Explain why a column is unused, for the first that resembles each absent quantity."""
    for column in unused:
        label = read_label(column.label)
        quantity = label.resembles
        if quantity and quantity not in supplied and not hints.name_for(column.label):
            supplied = supplied | {quantity}
            yield (
                f"'{column.label}' is not used, since '{label.unknown}' is not understood. If it "
                f"is {quantity}, say so with {hints.how_to_map(column.label, quantity)}."
            )


def check_no_part_is_left(
    sheet: Sheet, times: pd.DatetimeIndex, parts: list[Column], unused: list[Column], hints: Hints
) -> None:
    """Refuse a column just after those of the time that seems to be a finer part of it."""
    for before, column in zip(sheet.columns, sheet.columns[1:], strict=False):
        if before not in parts or column not in unused or hints.name_for(column.label):
            continue
        if not coerced(sample(column.cells)).isin(range(60)).all() or times.second.any():
            continue
        is_named_so = LIKE_A_MINUTE.match(column.label) and not times.minute.any()
        is_repeated = times.duplicated(keep=False)
        if is_named_so or (is_repeated.mean() > 0.5 and _tells_apart(column, times, is_repeated)):
            raise sheet.error(
                f"'{column.label}' seems to be a part of the time. If so, say which, as with "
                f"{hints.how_to_map(column.label, 'minute')}; if not, map it to unused"
            )


def check_repeated_times(
    sheet: Sheet, records: pd.DataFrame, unused: list[Column], hints: Hints
) -> None:
    """Note that rows at one time are averaged. Refuse them if the time seems to lack a part."""
    if records.index.is_unique:
        return
    distinct_values = records.groupby(level=0).nunique().max(axis=1)
    clashing = distinct_values.index[distinct_values > 1]
    if clashing.empty:
        return
    clash = f"rows at {clashing[0]} hold different values"
    rows = records.index.isin(clashing)
    is_usual = rows.mean() > 0.5
    for column in unused if is_usual else []:
        if not hints.name_for(column.label) and _tells_apart(column, records.index, rows):
            raise sheet.error(
                f"{clash}, and '{column.label}' tells them apart. If it is a part of the time, "
                f"say which, as with {hints.how_to_map(column.label, 'minute')}. If it names a "
                "source, keep the rows of one; to average them all, map it to unused"
            )
    if is_usual and (records.index == records.index.normalize()).all():
        raise sheet.error(f"{clash}, and no column gives the time of day. Add it to the dates")
    sheet.notes.append(f"The {clash}. Such rows, at {len(clashing)} of the times, are averaged.")


def _could_be(label: str, values: np.ndarray) -> dict[str, bool]:
    """Map each quantity that the values could be to whether the label resembles it too."""
    if resembles := read_label(label).resembles:
        return {resembles: True}
    words = normalised(label)
    if not len(values) or not words or set(re.findall(r"[a-z]+", words)) & SOMETHING_ELSE:
        return {}
    return {
        quantity: bool(re.search(pattern, words))
        for quantity, pattern in LOOKS_LIKE.items()
        if read_label(label).quantity in (None, quantity) and is_plausible(values, quantity)
    }


def _tells_apart(column: Column, times: pd.Index, rows: np.ndarray) -> bool:
    """Whether the column repeats a few values, and never has the same one twice at one time."""
    cells = column.cells[rows].astype("str")
    pairs = pd.MultiIndex.from_arrays([times[rows], cells])
    has_fractions = cells.str.contains(r"\.\d*[1-9]").any()
    return pairs.is_unique and cells.nunique() <= MOST_KINDS and not has_fractions
