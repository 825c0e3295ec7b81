"""A table in text: its header, the units and comments around that, and its rows."""

import re

from ringcast.formats.limits import MOST_COLUMNS, check_columns
from ringcast.formats.sheet import Column, Sheet
from ringcast.formats.sheets import spaced
from ringcast.formats.sheets.body import Layout, read_body
from ringcast.formats.sheets.header import RECOGNISED, Header, Recogniser, find_header, first_cells
from ringcast.formats.sheets.lines import (
    DELIMITERS,
    SPACES,
    Line,
    are_units,
    is_unit,
    is_value,
    numbered_lines,
    split,
)
from ringcast.formats.text import head_of

FORMATS = {
    "\t": "table with tabs",
    ";": "CSV with semicolons",
    ",": "CSV",
    "|": "table with bars",
    SPACES: "table with spaces",
}
LEAST_WORDS_OF_A_DESCRIPTION = 3
MOST_COMMENTS = 2000


def read_table(
    sheet: Sheet,
    text: str,
    recognise: Recogniser,
    delimiters: tuple[str, ...] = DELIMITERS,
    lines_before: int = 0,
) -> Header | None:
    """Give the sheet the columns and comments of this text. None if that has no header."""
    lines = head_lines(text, lines_before)
    for line in lines:
        if len(line.text) >= MOST_COLUMNS and not line.is_comment:
            check_columns(sheet.source, max(len(split(line.text, each)) for each in delimiters))
    header = find_header(lines, delimiters, recognise)
    if header is None or not any(header.labels):
        return None
    sheet.format = sheet.format or FORMATS[header.delimiter]
    if header.recognition == 0:  # its rows do not matter, since nothing can be made of them
        sheet.columns = first_cells(header)
        return header
    first_row = header.rows[0].number if header.rows else lines[-1].number + 1
    preamble = [line for line in lines if line.number < first_row]
    _check_no_rows_above(sheet, header, preamble)

    layout = Layout(header.labels, header.delimiter, header.widths)
    start = 0
    for _ in range(first_row - 1 - lines_before):
        start = text.find("\n", start) + 1 or len(text)
    others = read_body(sheet, text, start, layout, lines_before)
    _read_preamble(sheet, header, preamble)
    # Files that were joined repeat their first lines.
    seen = {(line.is_comment, _words(line)) for line in preamble}
    new = [line for line in others if (line.is_comment, _words(line)) not in seen]
    _read_others(sheet, header, new, recognise)
    return header


def head_lines(text: str, lines_before: int = 0) -> list[Line]:
    return list(numbered_lines(head_of(text), lines_before + 1))


def _words(line: Line) -> str:
    return " ".join(re.findall(r"[^\s\",;|]+", line.bare.lower()))


def _check_no_rows_above(sheet: Sheet, header: Header, preamble: list[Line]) -> None:
    for line in preamble:
        cells = [cell for cell in split(line.text, header.delimiter) if cell]
        if len(cells) == sum(header.widths) and all(map(is_value, cells)):
            cause = f"this row stands above the header, in {sheet.row_word} {header.line.number}"
            raise sheet.error(cause, line.number)


def _read_preamble(sheet: Sheet, header: Header, preamble: list[Line]) -> None:
    """Read units and descriptions under the header or just above it. The rest are comments."""
    position = preamble.index(header.line)
    for number, line in enumerate(preamble):
        if number == position or _words(line) == _words(header.line):
            continue
        cells = _cells_by_column(line, header)
        is_under = number > position and not line.is_comment
        is_beside = number >= position - 1
        if cells and (is_under or (is_beside and are_units(cells))):
            for column, cell in zip(sheet.columns, cells, strict=False):
                _annotate(sheet, column, cell)
        else:
            sheet.comments.append(f"All columns: {line.bare}" if is_under else line.bare)


def _cells_by_column(line: Line, header: Header) -> list[str]:
    """Split a line into a cell for each column. Empty if it is unclear which belongs where."""
    if header.delimiter != SPACES:
        cells = split(line.bare, header.delimiter)
        return cells if any(cells[1:]) and not any(cells[len(header.labels) :]) else []
    for cells in spaced.unit_cuttings(line.bare):
        is_bracketed = [cell.startswith(("(", "[")) for cell in cells[1:]]
        if any(is_bracketed) and not all(is_bracketed):
            continue  # in "nT (GSE) nT (GSE)", a bracket belongs to the word before it
        if len(cells) == len(header.labels):
            return cells
        if len(cells) == sum(header.widths):
            return spaced.grouped(cells, header.widths)
    return []


def _annotate(sheet: Sheet, column: Column, cell: str) -> None:
    is_prose = len(re.findall(r"[^\W\d_]{2,}(?=\s|$)", cell)) >= LEAST_WORDS_OF_A_DESCRIPTION
    if is_prose and not is_unit(cell):
        column.description = f"{column.description} {cell}".strip()
        sheet.comments.append(f"{column.label}: {cell}")
    else:
        column.unit = f"{column.unit} {cell}".strip()


def _read_others(sheet: Sheet, header: Header, others: list[Line], recognise: Recogniser) -> None:
    """Keep lines among and after the rows as comments. Refuse one that begins another table."""
    first_with_text: dict[str, Line] = {}
    for line in others:
        first_with_text.setdefault(line.text, line)
    for line in list(first_with_text.values())[:MOST_COMMENTS]:
        if _begins_another_table(sheet, header, line, recognise):
            cause = "here other labels or units begin. Put each table in a file of its own"
            raise sheet.error(cause, line.number)
        sheet.comments.append(line.bare)
    if left_out := [line for line in others if not line.is_comment]:
        first = left_out[0]
        sheet.notes.append(
            f"Lines of words among the rows ({len(left_out):,}) were left out, from "
            f"{sheet.row_word} {first.number}: '{first.text.strip()[:40]}'."
        )


def _begins_another_table(sheet: Sheet, header: Header, line: Line, recognise: Recogniser) -> bool:
    """Whether the line gives new labels or units. A comment needs a cell for every column."""
    if line.is_comment:
        cells = _cells_by_column(line, header)
        if len(cells) < len(header.labels):
            return False
    else:
        cells = split(line.text, header.delimiter)
    relabelled = [
        Column(cell, column.cells.head(1))
        for cell, column in zip(cells, sheet.columns, strict=False)
    ]
    return are_units(cells) or recognise(relabelled) == RECOGNISED
