"""Workbooks of Excel and LibreOffice. Each of their sheets is read as a table in text is."""

import io
from datetime import date, datetime, time, timedelta
from typing import Any

from ringcast.formats.packing import refused_if_damaged
from ringcast.formats.sheet import Sheet
from ringcast.formats.sheets.extent import check_extent
from ringcast.formats.sheets.header import RECOGNISED, Recogniser
from ringcast.formats.sheets.table import head_lines, read_table

HALF_A_SECOND = timedelta(milliseconds=500)
MOST_LINES_OF_NOTES = 200


def read_workbook(source: str, content: bytes, recognise: Recogniser) -> list[Sheet]:
    """Read the sheets that hold measurements. The text of the others serves as header comments."""
    texts = _sheets_as_text(source, content)
    tables = []
    unrecognised = []
    comments = []
    for name, text in texts.items():
        where = f"{source}, sheet '{name}'" if len(texts) > 1 else source
        sheet = Sheet(where, "workbook", [], comments=[name], row_word="row")
        header = read_table(sheet, text, recognise, delimiters=("\t",))
        if header and header.recognition == RECOGNISED:
            tables.append(sheet)
            continue
        if header:
            unrecognised.append(sheet)
        comments += [line.text for line in head_lines(text)[:MOST_LINES_OF_NOTES]]
    for sheet in tables:
        sheet.comments += comments
    if len(tables) > 1:
        tables[0].notes.append(f"The workbook has {len(tables)} such sheets, and all were read.")
    return tables or unrecognised[:1]


def _sheets_as_text(source: str, content: bytes) -> dict[str, str]:
    from python_calamine import CalamineWorkbook

    with refused_if_damaged(f"{source} is not a whole workbook, or has a password"):
        check_extent(source, content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        texts = {
            name: _as_lines(book.get_sheet_by_name(name).to_python(skip_empty_area=False))
            for name in book.sheet_names
        }
    return {name: text for name, text in texts.items() if text}


def _as_lines(rows: list[list[Any]]) -> str:
    """Join rows with tabs, less empty columns, so a stray cell costs little. Empty rows stay."""
    filled = {number: row for number, row in enumerate(rows) if row.count("") < len(row)}
    columns = [cells for cells in zip(*filled.values(), strict=True) if set(cells) != {""}]
    lines = [""] * len(rows)
    for number, cells in zip(filled, zip(*columns, strict=True), strict=True):
        lines[number] = "\t".join(map(_as_text, cells))
    return "\n".join(lines)


def _as_text(cell: object) -> str:
    """Write a cell. Times are rounded to 1 s: a spreadsheet that adds hours gets 02:59:59.999."""
    if isinstance(cell, datetime):
        return f"{min(cell, datetime.max - HALF_A_SECOND) + HALF_A_SECOND:%Y-%m-%d %H:%M:%S}"
    if isinstance(cell, date):
        return f"{cell:%Y-%m-%d} 00:00:00"
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell) - datetime.min
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        hours, minutes = divmod(minutes, 60)
        return f"{hours:02}:{minutes:02}:{seconds:02}"
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return " ".join(str(cell).replace('"', "").split())
