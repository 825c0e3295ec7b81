"""The limit on a workbook's extent, since its reader takes memory for the whole rectangle."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO

from ringcast.errors import RingcastError
from ringcast.formats.limits import FREE_CELLS, MOST_CELLS, check_size
from ringcast.formats.text import ZIP

FILLED_CELL = re.compile(rb"<(?:\w+:)?c [^<>]*?\br=.([A-Z]+)(\d+)[^<>]*>\s*<(?:\w+:)?(?:v|is|f)\b")
ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)([ /][^<>]*)?>")


def check_extent(source: str, content: bytes) -> None:
    if not content.startswith(ZIP):  # an .xls has at most 65,536 × 256 cells
        return
    archive = zipfile.ZipFile(io.BytesIO(content))
    check_size(source, sum(member.file_size for member in archive.infolist()), len(content))
    most = min(MOST_CELLS, max(FREE_CELLS, len(content)))
    for name in archive.namelist():
        rows = columns = 0
        reach = _reach_of_ods if name == "content.xml" else _reach_of_xlsx
        for row, column in reach(archive.open(name)):
            rows = max(rows, row)
            columns = max(columns, column)
            if rows * columns > most:
                raise RingcastError(
                    f"{source} reaches to row {rows:,} and column {columns:,}, past the limit of "
                    f"{most:,} cells in a sheet. Delete any stray cell, or save it as CSV."
                )


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    """Yield pieces that end before a closing tag, so that no cell is parted from its value."""
    rest = b""
    while piece := file.read(1_000_000):
        whole, mark, after = piece.rpartition(b"</")
        yield rest + whole
        rest = mark + after
    yield rest


def _reach_of_xlsx(file: IO[bytes]) -> Iterator[tuple[int, int]]:
    for cells in filter(None, map(FILLED_CELL.findall, _pieces(file))):
        letters, numbers = map(set, zip(*cells, strict=True))
        column = 0
        for letter in max(letters, key=lambda each: (len(each), each)):
            column = 26 * column + letter - ord("A") + 1
        yield max(map(int, numbers)), column


def _reach_of_ods(file: IO[bytes]) -> Iterator[tuple[int, int]]:
    """Yield the row and column of each filled cell. One tag may stand for many rows or cells."""
    row = column = 0
    for piece in _pieces(file):
        for tag, attributes in ODS_TAG.findall(piece):
            repeated = re.search(rb"-repeated=.(\d+)", attributes)
            count = int(repeated[1]) if repeated else 1
            if tag == b"table":
                row = 0
            elif tag == b"table-row":
                row += count
                column = 0
            else:
                column += count
            if b"value-type" in attributes:
                yield row, column
