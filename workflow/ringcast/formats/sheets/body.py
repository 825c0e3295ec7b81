"""The rows under a header, as columns of text by line number.

A block of regular rows is left to pyarrow. Any other block is read a line at a time, which gives
the same cells and can say what is wrong, and where.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ringcast.formats.cells import coerced
from ringcast.formats.sheet import Column, Sheet
from ringcast.formats.sheets import spaced
from ringcast.formats.sheets.lines import (
    MOST_LINES_IN_A_CELL,
    SPACES,
    Line,
    has_open_quote,
    is_row,
    numbered_lines,
    split,
)

BLOCK_BYTES = 2_000_000


@dataclass
class Layout:
    labels: Sequence[str | None]  # None for a column that is not kept
    delimiter: str = SPACES
    widths: list[int] = field(default_factory=list)  # the words in each cell, if not all are 1

    def __post_init__(self) -> None:
        self.widths = self.widths or [1] * len(self.labels)

    @property
    def kept(self) -> list[int]:
        return [position for position, label in enumerate(self.labels) if label is not None]

    @property
    def labelled(self) -> int:
        """The number of columns, less those at the end whose label is empty."""
        return max(position for position, label in enumerate(self.labels, 1) if label != "")


@dataclass
class Block:
    columns: list[pa.Array]
    lines: np.ndarray
    others: list[Line] = field(default_factory=list)  # the lines that are no rows
    short_rows: dict[int, int] = field(default_factory=dict)  # their cells, by line


def read_body(
    sheet: Sheet, text: str, start: int, layout: Layout, lines_before: int = 0
) -> list[Line]:
    """Give the sheet its columns, from `start` on. Returns the lines that are no rows."""
    first_line = lines_before + text.count("\n", 0, start) + 1
    blocks = []
    for piece in _pieces(text, start):
        count = piece.count("\n") + 1
        columns = _regular_columns(piece, count, layout)
        if columns:
            blocks.append(Block(columns, np.arange(first_line, first_line + count, dtype=np.int32)))
        else:
            blocks.append(_line_by_line(sheet, piece, first_line, layout))
        first_line += count
    lines = pd.Index(np.concatenate([np.array([], np.int32), *(block.lines for block in blocks)]))
    for number, position in enumerate(layout.kept):
        chunks = pa.chunked_array([block.columns[number] for block in blocks], pa.string())
        cells = pd.Series(pd.arrays.ArrowExtensionArray(chunks), lines, copy=False)
        sheet.columns.append(Column(str(layout.labels[position]), cells))
    short_rows = {line: count for block in blocks for line, count in block.short_rows.items()}
    if short_rows:
        _check_short_rows(sheet, pd.Series(short_rows), layout.labelled)
    return [line for block in blocks for line in block.others]


def read_joined(sheet: Sheet, text: str, header: re.Match[str], layout: Layout) -> None:
    """Read the rows under this header. If files were joined, their headers must be alike."""
    for line in read_body(sheet, text, header.end() + 1, layout):
        if header.re.match(line.text) and line.text.split() != header[0].split():
            raise sheet.error("here other columns begin. Put them in their own file", line.number)


def _pieces(text: str, start: int) -> Iterator[str]:
    """Cut the text into blocks of whole lines, less the last line end, never in a quoted cell."""
    while start < len(text):
        end = _end_of_line(text, start + BLOCK_BYTES)
        if text.find('"', start, end) >= 0:
            for _ in range(MOST_LINES_IN_A_CELL):
                if text.count('"', start, end) % 2 == 0:
                    break
                end = _end_of_line(text, end + 1)
        yield text[start:end]
        start = end + 1


def _end_of_line(text: str, position: int) -> int:
    end = text.find("\n", min(position, len(text) - 1))
    return len(text) if end < 0 else end


def _regular_columns(text: str, count: int, layout: Layout) -> list[pa.Array] | None:
    """Parse a block quickly. None unless all `count` lines are rows with a cell for every label."""
    has_comments = "#" in text or "%" in text or "!" in text or ("/" in text and "//" in text)
    if has_comments:
        return None
    try:
        columns = _by_spaces(text, layout) if layout.delimiter == SPACES else _by_mark(text, layout)
    except pa.ArrowException:
        return None
    if not columns or len(columns[0]) != count or not any(map(_starts_with_digits, columns)):
        return None
    return [columns[position] for position in layout.kept]


def _starts_with_digits(column: pa.Array) -> bool:
    """Whether every cell starts with a digit, as times do. Then no line is a header or title."""
    if column.null_count or not column[0].as_py()[:1].isdigit():
        return False
    extremes = pc.min_max(column).as_py().values()
    return all(cell[:1].isdigit() for cell in extremes)


def _by_mark(text: str, layout: Layout) -> list[pa.Array] | None:
    first = text[: _end_of_line(text, 0)]
    names = [str(position) for position in range(len(split(first, layout.delimiter)))]
    if len(names) < len(layout.labels) or text.count('"') % 2:
        return None
    content = text.encode()
    table = pyarrow.csv.read_csv(
        pa.BufferReader(content),
        pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(content) + 1),
        pyarrow.csv.ParseOptions(delimiter=layout.delimiter),
        pyarrow.csv.ConvertOptions(
            column_types=dict.fromkeys(names, pa.string()),
            strings_can_be_null=True,
            null_values=[""],
        ),
    )
    columns = [column.combine_chunks() for column in table.columns]
    if any(column.null_count < len(column) for column in columns[len(layout.labels) :]):
        return None
    if f"{layout.delimiter} " in first or f" {layout.delimiter}" in first or first[:1] == " ":
        columns = [_trimmed(column) for column in columns]
    return columns[: len(layout.labels)]


def _trimmed(column: pa.Array) -> pa.Array:
    column = pc.utf8_trim_whitespace(column)
    return pc.if_else(pc.equal(column, ""), None, column)


def _by_spaces(text: str, layout: Layout) -> list[pa.Array] | None:
    if '"' in text or not text.isascii():
        return None
    lines = pc.split_pattern(pa.array([text], pa.string()), "\n").flatten()
    words = pc.ascii_split_whitespace(pc.ascii_trim_whitespace(lines))
    if pc.unique(pc.list_value_length(words)).to_pylist() != [sum(layout.widths)]:
        return None
    columns = []
    start = 0
    for width in layout.widths:
        parts = [pc.list_element(words, start + offset) for offset in range(width)]
        columns.append(pc.binary_join_element_wise(*parts, " ") if width > 1 else parts[0])
        start += width
    return columns


def _line_by_line(sheet: Sheet, text: str, first_line: int, layout: Layout) -> Block:
    rows: dict[int, list[str]] = {}
    others = []
    short_rows = {}
    labelled = layout.labelled
    for line in numbered_lines(text, first_line):
        cells = [] if line.is_comment else split(line.text, layout.delimiter)
        if not is_row(cells):
            others.append(line)
            continue
        cells = _fitted(sheet, line, cells, layout)
        if len(cells) < labelled:
            short_rows[line.number] = len(cells)
        rows[line.number] = cells + [""] * (len(layout.labels) - len(cells))
    columns = [
        pa.array([cells[position] or None for cells in rows.values()], pa.string())
        for position in layout.kept
    ]
    return Block(columns, np.array(list(rows), np.int32), others, short_rows)


def _fitted(sheet: Sheet, line: Line, cells: list[str], layout: Layout) -> list[str]:
    """Fit a row to the labels. Refuse too many cells, or too few if only spaces divide them."""
    expected = sum(layout.widths)
    if has_open_quote(line.text):
        raise sheet.error("a quotation mark is not closed", line.number)
    if any(cells[expected:]):
        hint = ". Are there decimal commas?" if layout.delimiter == "," else ""
        counts = f"{len(cells)} for {expected}"
        raise sheet.error(f"there are more cells than the header has ({counts}){hint}", line.number)
    if layout.delimiter != SPACES:
        return cells[:expected]
    if len(cells) < expected:
        raise sheet.error(
            f"there are fewer cells than the header has ({len(cells)} for {expected}), and spaces "
            "do not show which is missing. Write NaN for it, or remove the row",
            line.number,
        )
    return spaced.grouped(cells, layout.widths)


def _check_short_rows(sheet: Sheet, counts: pd.Series, labelled: int) -> None:
    """Refuse a short row whose cells seem shifted. `counts` is the number of cells, by line."""
    last = sheet.columns[labelled - 1]
    keeps_empty_cells = last.cells.drop(counts.index).isna().any()
    for count, rows in counts.groupby(counts):
        own = sheet.columns[count - 1]
        suspects = rows.index if keeps_empty_cells else _nearer_to(last, own, rows.index, counts)
        if len(suspects):
            raise sheet.error(
                f"there are fewer cells than the header has ({count} for {labelled}), so some may "
                "be in the wrong column. Leave an empty cell for each missing value",
                suspects[0],
            )
    sheet.notes.append(
        f"Rows that end early ({len(counts):,}, from {sheet.row_word} {counts.index[0]}) were "
        "taken to lack their last columns."
    )


def _nearer_to(last: Column, own: Column, lines: pd.Index, counts: pd.Series) -> pd.Index:
    """The lines whose last cell is far from its own column's values, and nearer to the last's."""
    values = coerced(own.cells[lines])
    usual = coerced(own.cells.drop(counts.index))
    from_own = _distance(values, usual)
    from_last = _distance(values, coerced(last.cells))
    spread = usual.max() - usual.min()
    return lines[(from_own > spread) & (from_last < from_own)]


def _distance(values: pd.Series, column: pd.Series) -> pd.Series:
    """The distance of each value from a column's range. NaN if the column has no numbers."""
    return np.abs(values - np.clip(values.to_numpy(), column.min(), column.max()))
