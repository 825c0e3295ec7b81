"""NOAA SWPC's lists of ACE's real-time solar wind, and the download from its plot."""

import re

from ringcast.formats.places import place_of
from ringcast.formats.sheet import Sheet
from ringcast.formats.sheets.body import Layout, read_joined
from ringcast.formats.sheets.header import Recogniser
from ringcast.formats.sheets.table import head_lines, read_table

LIST = re.compile(r"(?m)^#[ \t]*YR MO DA[ \t]+HHMM[ \t]+Day[ \t]+Day[ \t]+S[ \t](.*)$")
PLOT = re.compile(r"Timestamp\W+Source\W+\w+-med")
BULLETIN = re.compile(r"\s*:Product:.*Forecast", re.IGNORECASE)
LIST_START = ["YR", "MO", "DA", "HHMM", "Modified Julian Day", "Seconds of the Day", "S"]
STATUS = "0 = nominal, 1 to 8 = bad, 9 = no data"


def read_list(source: str, text: str) -> list[Sheet]:
    """Read an ACE list. Several days may be joined in one file, each with its comments."""
    header = next(LIST.finditer(text))
    labels = LIST_START + header[1].split()
    comments = [line.bare for line in head_lines(text[: header.start()])]
    origins = [comment for comment in comments if comment.startswith("Source:")]
    sheet = Sheet(source, "NOAA real-time list", [], comments, wind_at=place_of(" ".join(origins)))
    sheet.usually_at = None if origins else "l1"  # STEREO's lists have the same form
    text = text.replace("\n:", "\n#")  # each day starts with lines such as ":Created:"
    read_joined(sheet, text, header, Layout(labels))
    sheet.columns[labels.index("S")].description = STATUS
    return [sheet]


def read_plot_download(source: str, text: str, recognise: Recogniser) -> list[Sheet]:
    """Read each quantity's median. The IMF is in GSM, though the file does not say so."""
    sheet = Sheet(source, "NOAA plot download", [], frame="GSM", usually_at="l1")
    return [sheet] if read_table(sheet, text, recognise) else []
