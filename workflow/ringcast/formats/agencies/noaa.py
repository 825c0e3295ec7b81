"""NOAA SWPC: the lists of ACE's real-time wind and its plot's download."""

import re

from ringcast.formats.places import place_of
from ringcast.formats.sheet import Sheet
from ringcast.formats.sheets.body import Layout, read_body, start_of_line
from ringcast.formats.sheets.header import Recogniser
from ringcast.formats.sheets.table import head_lines, read_table

LIST_HEADER = re.compile(r"#\s*YR MO DA\s+HHMM\s+Day\s+Day\s+S\s")
LIST_START = ["YR", "MO", "DA", "HHMM", "Modified Julian Day", "Seconds of the Day", "S"]
STATUS = "0 = nominal, 1 to 8 = bad, 9 = no data"


def is_list(head: bytes) -> bool:
    return b"YR MO DA" in head and any(LIST_HEADER.match(line.text) for line in head_lines(head))


def is_plot_download(head: bytes) -> bool:
    return bool(re.search(rb"Timestamp\W+Source\W+\w+-med", head))


def read_list(source: str, content: bytes) -> list[Sheet]:
    """Several days may be joined in one file, each with its comments."""
    lines = head_lines(content)
    header = next(line for line in lines if LIST_HEADER.match(line.text))
    labels = LIST_START + header.bare.split()[len(LIST_START) :]
    remarks = [line.bare for line in lines if line.number < header.number]
    origins = [remark for remark in remarks if remark.startswith("Source:")]
    wind_at = place_of(origins[0]) if origins else "l1"  # STEREO's lists have the same form
    sheet = Sheet(source, "NOAA real-time list", [], remarks, wind_at=wind_at)

    content = content.replace(b"\n:", b"\n#")  # each day starts with lines such as ":Created:"
    start = start_of_line(content, header.number)
    for line in read_body(sheet, content, start, header.number + 1, Layout(labels)):
        if LIST_HEADER.match(line.text) and line.text.split() != header.text.split():
            raise sheet.error("here another list begins. Put it in its own file", line.number)
    sheet.columns[labels.index("S")].description = STATUS
    return [sheet]


def read_plot_download(source: str, content: bytes, recognise: Recogniser) -> list[Sheet]:
    """Each quantity's median is the measurement. The field is in GSM, which the file omits."""
    sheet = Sheet(source, "NOAA plot download", [], frame="GSM", wind_at="l1")
    return [sheet] if read_table(sheet, content, recognise) else []
