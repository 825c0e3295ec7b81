"""Finding a text's header: the line that names columns and fits the rows below it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import pandas as pd

from ringcast.formats.cells import is_date
from ringcast.formats.limits import MOST_COLUMNS
from ringcast.formats.sheet import Column
from ringcast.formats.sheets import spaced
from ringcast.formats.sheets.lines import SPACES, Line, are_units, is_row, split

ROWS_TO_FIT = 20
MOST_LINES_UNDER = 3  # of units and descriptions, between a header and its rows
ROW_NUMBER_OF_R = re.compile(r'"\d+"[\s,;]+[^"\s,;]')  # quoted, unlike the measurement after it

# How much of what the caller needs these columns name: 0 for nothing, up to RECOGNISED
Recogniser = Callable[[list[Column]], int]
RECOGNISED = 2


@dataclass
class Header:
    line: Line
    labels: list[str]
    delimiter: str
    widths: list[int]  # the words under each label, where spaces divide the cells
    rows: list[Line]  # the first few
    fits: bool  # whether most of them have a cell for each label
    recognition: int = 0

    def rank(self) -> tuple[int, ...]:
        """Rank this candidate, the best highest. Of equals, the one nearest to the rows wins."""
        return (
            self.recognition,
            self.fits,
            bool(self.rows),
            -self.rows[0].number if self.rows else 0,
            not are_units(self.labels),
            not self.line.is_comment,
            self.line.number,
        )


def find_header(
    lines: list[Line], delimiters: tuple[str, ...], recognise: Recogniser
) -> Header | None:
    """Find the header among a text's first lines. None if no line could be one."""
    headers = [
        header for delimiter in delimiters for header in _headers(lines, delimiter, recognise)
    ]
    return max(headers, key=Header.rank, default=None)


def _headers(lines: list[Line], delimiter: str, recognise: Recogniser) -> Iterator[Header]:
    """Yield each line that could be the header, from the last to the first."""
    is_a_row = _rows_among(lines, delimiter)
    rows: list[Line] = []
    lines_under = 0
    for line in reversed(lines[: len(is_a_row)]):
        if is_a_row[line.number]:
            rows = [line, *rows][:ROWS_TO_FIT]
            lines_under = 0
            continue
        if lines_under > MOST_LINES_UNDER:
            continue
        header = _as_header(line, delimiter, rows)
        if header:
            header.recognition = recognise(first_cells(header))
            yield header
        if not line.is_comment:
            lines_under += 1
            if header and header.recognition == RECOGNISED and not are_units(header.labels):
                lines_under += MOST_LINES_UNDER  # these rows are its own, and no higher line's


def _rows_among(lines: list[Line], delimiter: str) -> dict[int, bool]:
    """Mark by line number which lines are rows, until ROWS_TO_FIT of them follow each other."""
    is_a_row = {}
    for line in lines:
        cells = [] if line.is_comment else split(line.text, delimiter)
        is_a_row[line.number] = len(cells) > 1 and is_row(cells)
        if sum(islice(reversed(is_a_row.values()), ROWS_TO_FIT)) == ROWS_TO_FIT:
            break
    return is_a_row


def _as_header(line: Line, delimiter: str, rows: list[Line]) -> Header | None:
    """Cut a line into labels, so that they fit the rows if any way of cutting does."""
    own = next(spaced.labellings(line.bare)) if delimiter == SPACES else split(line.bare, delimiter)
    if len(own) > MOST_COLUMNS or is_row(own):
        return None
    cells = [split(row.text, delimiter) for row in rows]

    def with_labels(labels: list[str]) -> Header:
        fitting = _fitting_widths(labels, cells, delimiter)
        widths = fitting[0] if fitting else [1] * len(labels)
        fits = bool(fitting) and 2 * len(fitting) >= len(rows)
        return Header(line, labels, delimiter, widths, rows, fits)

    # A comment often has its own style, as in "# time bz" above rows with commas.
    is_own_style = delimiter != SPACES and (len(own) > 1 or not line.is_comment)
    for labels in [own] if is_own_style else spaced.labellings(line.bare):
        if len(labels) > 1 and (header := with_labels(labels)).fits:
            return header
    if line.is_comment:
        return None
    has_index = own and rows and _starts_with_an_index(rows[0], delimiter, own[0])
    if has_index and (header := with_labels(["", *own])).fits:
        return header
    return with_labels(own) if len(own) > 1 else None


def _starts_with_an_index(row: Line, delimiter: str, first_label: str) -> bool:
    """Whether the row starts with an index of times or numbers, which R and pandas do not label."""
    first, second = split(row.text, delimiter)[:2]
    if not first_label or re.search("time|date|epoch|utc", first_label.lower()):
        return first.isdigit() and is_date(second)
    return is_date(first) or bool(ROW_NUMBER_OF_R.match(row.text))


def _fitting_widths(labels: list[str], rows: list[list[str]], delimiter: str) -> list[list[int]]:
    """List the widths of the cells, in words, for each row that has a cell for every label."""
    if delimiter == SPACES:
        return [widths for words in rows if (widths := spaced.widths_for(labels, words))]
    return [[1] * len(labels) for cells in rows if _is_filled(labels, cells)]


def _is_filled(labels: list[str], cells: list[str]) -> bool:
    """Whether a row is as long as the header, but for empty cells at the end of either."""
    return not any(labels[len(cells) :]) and not any(cells[len(labels) :])


def first_cells(header: Header) -> list[Column]:
    """Make columns of the first row alone, which is enough to spot unlabelled dates."""
    words = split(header.rows[0].text, header.delimiter) if header.rows else []
    cells = spaced.grouped(words, header.widths)
    return [
        Column(label, pd.Series([cell])) for label, cell in zip(header.labels, cells, strict=True)
    ]
