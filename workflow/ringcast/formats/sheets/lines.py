"""Lines of text, their cells, and what kind of line each is."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from ringcast.formats.cells import CLOCK, MISSING_VALUE_WORDS, is_date, is_number
from ringcast.formats.units import normalised, take_frames, take_units, with_lone_letters

SPACES = " "  # as a delimiter: any run of spaces and tabs
DELIMITERS = ("\t", ";", ",", "|", SPACES)
COMMENT_MARK = re.compile(r'^(\s*"?)(#+(?!N/A)|%+|//+|!+) *')
CLOSING_COMMENT = re.compile(r"\s#\s.*")
OPEN_QUOTE = re.compile(r'(^|[\t;,|]) *"([^"]|"")*$')
MOST_LINES_IN_A_CELL = 20
MISSING_VALUE = re.compile(MISSING_VALUE_WORDS, re.IGNORECASE)


class Line(NamedTuple):
    number: int
    text: str

    @property
    def is_comment(self) -> bool:
        return bool(COMMENT_MARK.match(self.text))

    @property
    def bare(self) -> str:
        """The text without its comment mark."""
        return COMMENT_MARK.sub(r"\1", self.text)


def numbered_lines(text: str, first: int = 1) -> Iterator[Line]:
    """Yield the lines with a letter or a digit. Lines that share a quoted cell are joined."""
    texts = text.split("\n")
    position = 0
    while position < len(texts):
        count = _lines_in_record(texts, position)
        joined = " ".join(texts[position : position + count])
        if re.search(r"[^\W_]", joined):
            yield Line(first + position, joined)
        position += count


def split(text: str, delimiter: str) -> list[str]:
    """Split a line into cells, trimmed and without their quotes."""
    has_quotes = '"' in text
    if "#" in text and not has_quotes:
        text = CLOSING_COMMENT.sub("", text)
    if delimiter == SPACES:
        return [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', text)]
    if has_quotes and len(text) < csv.field_size_limit():
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
    else:
        cells = text.split(delimiter)
    return [cell.strip() for cell in cells]


def has_open_quote(text: str) -> bool:
    return text.count('"') % 2 == 1 and bool(OPEN_QUOTE.search(text))


def is_value(cell: str) -> bool:
    return is_date(cell) or is_number(cell) or bool(CLOCK.match(cell))


def is_row(cells: list[str]) -> bool:
    """Whether the cells are measurements, and not labels, units or prose."""
    filled = [cell for cell in cells if not MISSING_VALUE.fullmatch(cell)]
    if filled and is_date(filled[0]):
        return True
    values = [cell for cell in filled if is_value(cell)]
    if len(values) > 1 and any(map(is_date, values)):
        return True
    return bool(values) and 2 * len(values) >= len(filled)


def is_unit(cell: str) -> bool:
    """Whether the cell states a unit or a frame, and nothing else."""
    frames, rest = take_frames(with_lone_letters(normalised(cell)))
    units, rest = take_units(rest)
    return bool(frames or units) and not re.search(r"[^\W_]", rest)


def are_units(cells: list[str]) -> bool:
    """Whether this is a row of units. The first cell is the time's, and some may be unknown."""
    filled = [cell for cell in cells[1:] if not MISSING_VALUE.fullmatch(cell)]
    return bool(filled) and 2 * sum(map(is_unit, filled)) >= len(filled)


def _lines_in_record(texts: list[str], position: int) -> int:
    text = texts[position]
    if '"' not in text or COMMENT_MARK.match(text) or not has_open_quote(text):
        return 1
    following = texts[position + 1 : position + MOST_LINES_IN_A_CELL]
    for count, later in enumerate(following, start=2):
        if is_date(later) or re.match(r"\d+[\t;,|]", later):  # a stray quote must not eat rows
            break
        if later.count('"') % 2 == 1:
            return count
    return 1
