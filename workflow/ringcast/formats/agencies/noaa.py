"""NOAA SWPC: the lists of ACE's real-time wind and its plot's download."""

import re

from ringcast.formats.places import place_of
from ringcast.formats.sheet import Sheet
from ringcast.formats.sheets.body import Layout, read_joined
from ringcast.formats.sheets.header import Recogniser
from ringcast.formats.sheets.table import head_lines, read_table

LIST = re.compile(rb"(?m)^#[ \t]*YR MO DA[ \t]+HHMM[ \t]+Day[ \t]+Day[ \t]+S[ \t](.*)$")
PLOT = re.compile(rb"Timestamp\W+Source\W+\w+-med")
LIST_START = ["YR", "MO", "DA", "HHMM", "Modified Julian Day", "Seconds of the Day", "S"]
STATUS = "0 = nominal, 1 to 8 = bad, 9 = no data"


def read_list(source: str, content: bytes) -> list[Sheet]:
    """Several days may be joined in one file, each with its comments."""
    header = next(LIST.finditer(content))
    labels = LIST_START + header[1].decode(errors="replace").split()
    remarks = [line.bare for line in head_lines(content[: header.start()])]
    origins = [remark for remark in remarks if remark.startswith("Source:")]
    sheet = Sheet(source, "NOAA real-time list", [], remarks, wind_at=place_of(" ".join(origins)))
    sheet.usually_at = None if origins else "l1"  # STEREO's lists have the same form
    content = content.replace(b"\n:", b"\n#")  # each day starts with lines such as ":Created:"
    read_joined(sheet, content, header, Layout(labels))
    sheet.columns[labels.index("S")].description = STATUS
    return [sheet]


def read_plot_download(source: str, content: bytes, recognise: Recogniser) -> list[Sheet]:
    """Each quantity's median is the measurement. The field is in GSM, which the file omits."""
    sheet = Sheet(source, "NOAA plot download", [], frame="GSM", usually_at="l1")
    return [sheet] if read_table(sheet, content, recognise) else []
