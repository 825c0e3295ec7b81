"""CDAWeb's listings, as CSV and as text. A file may hold several tables, each with its comments."""

import re
from collections.abc import Iterator

from ringcast.formats.places import place_of, place_of_variables
from ringcast.formats.sheet import Sheet
from ringcast.formats.sheets.body import Layout, read_body
from ringcast.formats.sheets.header import Recogniser
from ringcast.formats.sheets.lines import Line
from ringcast.formats.sheets.table import head_lines, read_table

CSV_TIME = "_yyyy-mm-ddThh:mm:ss"  # ends the label of the time
CSV = re.compile(CSV_TIME, re.IGNORECASE)
TEXT = re.compile(r"(?m)^([A-Z].*)\n(?: .*\n)?(dd-mm-yyyy hh:mm:ss\.m.*)")
TEXT_TIME = "\ndd-mm-yyyy hh:mm:ss"
SOURCE = re.compile(r"LOGICAL_SOURCE\b\W*(\S+)", re.IGNORECASE)
VARIABLE = re.compile(r"\d+\. ")  # starts its description


def read_csv(source: str, text: str, recognise: Recogniser) -> list[Sheet]:
    sheets = []
    for lines_before, table in _tables(text, CSV_TIME):
        sheet = Sheet(source, "CDAWeb CSV", [])
        if read_table(sheet, table, recognise, lines_before=lines_before):
            sheets.append(_with_comments(sheet, head_lines(text), head_lines(table)))
    return sheets


def read_text(source: str, text: str) -> list[Sheet]:
    """Read a text listing: labels, any row of components, units, and rows with the day first."""
    sheets = []
    for lines_before, table in _tables(text, TEXT_TIME):
        if not (header := TEXT.search(table)):
            continue
        labels, units = header.groups()
        sheet = Sheet(source, "CDAWeb text listing", [])
        widths = [2] + [1] * (len(labels.split()) - 1)  # a date and its time
        read_body(sheet, table, header.end() + 1, Layout(labels.split(), " ", widths), lines_before)
        for column, unit in zip(sheet.columns, _units(labels, units), strict=True):
            column.unit = unit
        sheet.time = sheet.columns.pop(0)
        sheets.append(_with_comments(sheet, head_lines(text), head_lines(table)))
    return sheets


def _tables(text: str, mark: str) -> Iterator[tuple[int, str]]:
    """Yield each table with the number of lines before it. It starts after the previous row."""
    start = 0
    lines_before = 0
    found = text.find(mark)
    while (found := text.find(mark, text.find("\n", found + 1))) >= 0:
        last_row = max(text.rfind(f"\n{digit}", start, found) for digit in range(10))
        if last_row >= 0:
            end = text.find("\n", last_row + 1) + 1
            yield lines_before, text[start:end]
            lines_before += text.count("\n", start, end)
            start = end
    yield lines_before, text[start:]


def _units(header: str, units: str) -> list[str]:
    """Match a unit to each label. A unit may be blank, and ends where its label does."""
    time, clock, *words = re.finditer(r"\S+", units)
    ends = [label.end() for label in re.finditer(r"\S+", header)][1:]
    found = [""] * len(ends)
    for position, word in enumerate(words if ends else []):
        if len(words) != len(ends):
            position = min(range(len(ends)), key=lambda label: abs(ends[label] - word.end()))
        found[position] = f"{found[position]} {word[0]}".strip()
    return [f"{time[0]} {clock[0]}", *found]


def _with_comments(sheet: Sheet, file_head: list[Line], table_head: list[Line]) -> Sheet:
    """Attach the place and the variables' descriptions. Other comments describe the mission."""
    comments = [line.bare.strip('" ') for line in table_head if line.is_comment]
    if any("GLOBAL ATTRIBUTES" in line.text for line in file_head):
        sheet.comments = [comment for comment in comments if VARIABLE.match(comment)]
    else:  # the user has cut the comments, and may have added some
        sheet.comments = sheet.comments or comments
    names = [found[1] for line in table_head + file_head if (found := SOURCE.search(line.text))]
    labels = [column.label for column in [sheet.time, *sheet.columns] if column]
    sheet.wind_at = place_of(names[0]) if names else None
    sheet.usually_at = None if names else place_of_variables(labels)
    return sheet
