"""Formatting of a table's cells for the HTML pages, LaTeX and the manual.

A score in the column X may have the columns "X low", "X high", "X spread" and "X note". A CSV keeps
them as separate columns, and a reader sees them in small type with the score.
"""

import math
import re
from itertools import takewhile
from typing import Any, Literal, NamedTuple

import pandas as pd

from ringcast.report.names import Names

Best = Literal["lowest", "highest"]
Digits = int | dict[str, int]  # for all columns, or for those that differ from the default
DETAILS = ("low", "high", "spread", "note")
DEFAULT_DIGITS = 2
BRIER_DIGITS = 4
MOST_DIGITS = 6
FURTHER_LABELS = ("Model", "Our model", "Against", "Lead", "Level")
LETTER = re.compile(r"[^\W\d]")
LONGEST_LABEL = 30  # letters; more make a sentence
MISSING = "–"
SMALLEST_P = 0.001


class Cell(NamedTuple):
    text: str
    description: str = ""  # shown as a tooltip
    details: tuple[str, ...] = ()
    is_best: bool = False


class Column(NamedTuple):
    head: Cell
    cells: list[Cell]

    @property
    def kind(self) -> str:
        """The kind of content: sentences wrap, words align left, and numbers align right."""
        if any(len(cell.text) > LONGEST_LABEL for cell in self.cells):
            return "sentence"
        return "words" if any(LETTER.match(cell.text) for cell in self.cells) else "number"


def label_count(columns: list[Column]) -> int:
    """Count the first columns, which together name a row."""
    further = takewhile(lambda column: column.head.text in FURTHER_LABELS, columns[1:])
    return min(len(columns), 1 + len(list(further)))


def format_columns(
    table: pd.DataFrame, digits: Digits, names: Names, best: Best | None = None
) -> list[Column]:
    """Format the table. `best` marks each column's best score, per lead time if rows have one."""
    table = table.rename(columns=str).reset_index(drop=True)
    details = {f"{title} {detail}" for title in table for detail in DETAILS}
    rows = table.to_dict("records")
    numbers = table.select_dtypes("float").stack()
    columns = []
    for title in [title for title in table if title not in details]:
        places = digits if isinstance(digits, int) else digits.get(title, DEFAULT_DIGITS)
        places = BRIER_DIGITS if title == "Brier score" else enough_digits(numbers, places)
        is_best = _is_best(table, title, best)
        cells = [
            _cell(row, title, places, names)._replace(is_best=marked)
            for row, marked in zip(rows, is_best, strict=True)
        ]
        columns.append(Column(_named(title, names), cells))
    return columns


def enough_digits(values: pd.Series, digits: int) -> int:
    """Add decimals if all values are below 0.1, so that the largest has three significant ones."""
    largest = values.abs().max() if pd.api.types.is_float_dtype(values) else math.nan
    if not (digits and 10**-MOST_DIGITS < largest < 0.1):
        return digits
    return max(digits, min(2 - math.floor(math.log10(largest)), MOST_DIGITS))


def _is_best(table: pd.DataFrame, title: str, best: Best | None) -> list[bool]:
    if best is None or not pd.api.types.is_float_dtype(table[title]):
        return [False] * len(table)
    scores = table[title].groupby(table["Lead"] if "Lead" in table else [0] * len(table))
    extreme = scores.transform("min" if best == "lowest" else "max")
    return ((table[title] == extreme) & (scores.transform("count") > 1)).tolist()


def _cell(row: dict[str, Any], title: str, digits: int, names: Names) -> Cell:
    value = row[title]
    if isinstance(value, str):
        note = row.get(f"{title} note")
        return _named(value, names)._replace(details=(note,) if isinstance(note, str) else ())
    if title == "p":
        return Cell(p_value_text(value))
    low, high, spread, note = (row.get(f"{title} {detail}", pd.NA) for detail in DETAILS)
    if f"{title} low" in row or f"{title} note" in row:
        # A score that was read from a CSV may have lost its decimal point.
        value, low, high = (pd.NA if pd.isna(each) else float(each) for each in (value, low, high))
    details = []
    if pd.notna(low) and low != high:
        details.append(f"{cell_text(low, digits)} to {cell_text(high, digits)}")
    if pd.notna(spread):
        details.append(f"seeds ± {cell_text(spread, digits)}")
    if isinstance(note, str) and note:
        details.append(note)
    return Cell(cell_text(value, digits), details=tuple(details))


def _named(text: str, names: Names) -> Cell:
    return Cell(names.in_label(text), names.description(text))


def cell_text(cell: Any, digits: int = DEFAULT_DIGITS) -> str:
    if pd.isna(cell):
        return MISSING
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return f"{cell:z.{digits}f}"  # z: no sign on a zero
    if isinstance(cell, pd.Timestamp):
        return f"{cell:%Y-%m-%d %H:%M}"
    return str(cell)


def p_value_text(p_value: float) -> str:
    if pd.isna(p_value):
        return MISSING
    if p_value < SMALLEST_P:
        return f"< {SMALLEST_P}"
    return f"{p_value:.3f}"


def with_details(title: str, scores: pd.DataFrame, value: str = "value") -> pd.DataFrame:
    """Name the score, interval and spread of scores.csv or differences.csv after `title`."""
    columns = {value: title, "low": f"{title} low", "high": f"{title} high"}
    columns["seed_spread"] = f"{title} spread"
    return scores.filter(list(columns)).rename(columns=columns)
