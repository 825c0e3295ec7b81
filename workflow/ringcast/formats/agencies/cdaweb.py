"""CDAWeb's listings, as CSV and as text. A file may hold several tables, each with its comments."""

import re
from collections.abc import Iterator

from ringcast.formats.places import place_of
from ringcast.formats.sheet import Sheet
from ringcast.formats.sheets.body import Layout, read_body, start_of_line
from ringcast.formats.sheets.header import Recogniser
from ringcast.formats.sheets.lines import Line
from ringcast.formats.sheets.table import head_lines, read_table

CSV_TIME = b"_yyyy-mm-ddThh:mm:ss"  # ends the label of the time
TEXT_TIME = b"\ndd-mm-yyyy hh:mm:ss"  # starts the row of units
SOURCE = re.compile(r"LOGICAL_SOURCE\b\W*(\S+)", re.IGNORECASE)
VARIABLE = re.compile(r"\d+\. ")  # starts its description


def is_csv(head: bytes) -> bool:
    return CSV_TIME.lower() in head.lower()


def is_text(head: bytes) -> bool:
    return bool(re.search(rb"(?m)^[A-Z].*\n( .*\n)?dd-mm-yyyy hh:mm:ss\.m", head))


def read_csv(source: str, content: bytes, recognise: Recogniser) -> list[Sheet]:
    sheets = []
    for first_line, table in _tables(content, CSV_TIME):
        sheet = Sheet(source, "CDAWeb CSV", [])
        if read_table(sheet, table, recognise, first_line=first_line):
            sheets.append(_with_comments(sheet, head_lines(content), head_lines(table)))
    return sheets


def read_text(source: str, content: bytes) -> list[Sheet]:
    """Labels, perhaps a row of components, a row of units, and dates with the day first."""
    sheets = []
    for first_line, table in _tables(content, TEXT_TIME):
        lines = head_lines(table, first_line)
        units = next(line for line in lines if line.text.startswith(TEXT_TIME[1:].decode()))
        above = [line for line in lines if line.number < units.number and not line.is_comment]
        headers = [line for line in above if not line.text.startswith(" ")]
        if not headers:
            continue
        labels = headers[-1].text.split()
        sheet = Sheet(source, "CDAWeb text listing", [])
        start = start_of_line(table, units.number + 1 - first_line)
        layout = Layout(labels, widths=[2] + [1] * (len(labels) - 1))  # a date and its time
        read_body(sheet, table, start, units.number + 1, layout)
        for column, unit in zip(sheet.columns, _units(headers[-1], units), strict=True):
            column.unit = unit
        sheet.time = sheet.columns.pop(0)
        sheets.append(_with_comments(sheet, head_lines(content), lines))
    return sheets


def _tables(content: bytes, mark: bytes) -> Iterator[tuple[int, bytes]]:
    """The number of each table's first line, and the table. It starts after the last row before."""
    start = 0
    first_line = 1
    found = content.find(mark)
    while (found := content.find(mark, content.find(b"\n", found + 1))) >= 0:
        end = content.rfind(b"\n", start, found)
        while end > start and not _ends_a_row(content, end):
            end = content.rfind(b"\n", start, end)
        if end > start:
            yield first_line, content[start:end]
            first_line += content.count(b"\n", start, end + 1)
            start = end + 1
    yield first_line, content[start:]


def _ends_a_row(content: bytes, end: int) -> bool:
    start = content.rfind(b"\n", 0, end) + 1
    return content[start : start + 1].isdigit()


def _units(header: Line, units: Line) -> list[str]:
    """One for each label. A unit may be blank, and ends where its label does."""
    time, clock, *words = re.finditer(r"\S+", units.text)
    ends = [label.end() for label in re.finditer(r"\S+", header.text)][1:]
    found = [""] * len(ends)
    for position, word in enumerate(words if ends else []):
        if len(words) != len(ends):
            position = min(range(len(ends)), key=lambda label: abs(ends[label] - word.end()))
        found[position] = f"{found[position]} {word[0]}".strip()
    return [f"{time[0]} {clock[0]}", *found]


def _with_comments(sheet: Sheet, file_head: list[Line], table_head: list[Line]) -> Sheet:
    """Only the variables' descriptions are about this table. The rest is the mission's prose."""
    comments = [line.bare.strip('" ') for line in table_head if line.is_comment]
    if any("GLOBAL ATTRIBUTES" in line.text for line in file_head):
        sheet.remarks = [comment for comment in comments if VARIABLE.match(comment)]
    else:  # the user has cut the comments, and may have added some
        sheet.remarks = sheet.remarks or comments
    names = [found[1] for line in table_head + file_head if (found := SOURCE.search(line.text))]
    labels = [column.label for column in [sheet.time, *sheet.columns] if column]
    sheet.wind_at = place_of(names[0] if names else " ".join(labels))
    return sheet
