"""OMNI as text: the archive's hourly and high-resolution files, and OMNIWeb's listings."""

import re
from dataclasses import replace
from pathlib import Path

from ringcast.errors import RingcastError
from ringcast.formats.meaning.kp import KP_IN_TENTHS
from ringcast.formats.omni2 import WORDS_PER_LINE, parse_omni2
from ringcast.formats.packing import read_text
from ringcast.formats.places import place_of
from ringcast.formats.sheet import Sheet
from ringcast.formats.sheets.body import Layout, read_body
from ringcast.formats.sheets.objects import from_frame

# Word numbers of the archive's HRO_format.txt. Five-minute files add three words at the end.
HIGH_RESOLUTION = {
    1: "year", 2: "doy", 3: "hour", 4: "minute", 14: "b", 15: "bx", 17: "bz_gse", 18: "by",
    19: "bz", 22: "speed", 23: "vx", 26: "density", 27: "temperature", 38: "ae", 42: "symh",
}  # fmt: skip
HIGH_RESOLUTION_WORDS = (46, 49)
LISTING = re.compile(r"Selected parameters")
LISTING_HEADER = re.compile(r"(?m)^ *((?:YYYY|YEAR) +DOY +HR(?: +MN)?)[ \d]*$")
NUMBERED_LABEL = re.compile(r"^ *\d+ (\D.*?)(?: +[IFE]\d+(?:\.\d+)?)? *$", re.MULTILINE)
YEAR_AND_DAY = re.compile(r"\s*(19|20)\d\d\s+\d+\s+\d")
FORMAT_FILE = "FORMAT OF THE SUBSETTED FILE"


def is_format_file(path: Path) -> bool:
    return path.suffix.lower() == ".fmt"


def read_listing(source: str, text: str) -> list[Sheet]:
    """Read an OMNIWeb listing, whose header refers by number to the parameters listed above it."""
    header = LISTING_HEADER.search(text)
    if not header:
        raise RingcastError(
            f"{source} starts as an OMNIWeb listing, but has no line 'YEAR DOY HR'."
        )
    above = text[: header.start()]
    labels = header[1].split() + NUMBERED_LABEL.findall(above)
    page_goes_on = text.find("<", header.end())  # in HTML, if it was saved from a browser
    rows = text if page_goes_on < 0 else text[:page_goes_on]
    sheet = _sheet(source, "OMNIWeb listing", rows, header.end() + 1, Layout(labels))
    sheet.wind_at = place_of(above.partition("Selected")[0])  # it lists single spacecraft too
    return [sheet]


def read_unlabelled(path: Path, text: str, formats: dict[Path, str]) -> list[Sheet]:
    """Read a listing with a .fmt, or one of the archive's files. Empty if it is neither."""
    if not YEAR_AND_DAY.match(text):
        return []
    source = str(path)
    words = len(text[:2000].strip().partition("\n")[0].split())
    if labels := NUMBERED_LABEL.findall(_format_of(path, formats)):
        return [_sheet(source, "OMNIWeb listing", text, 0, Layout(labels))]
    if words >= WORDS_PER_LINE:
        sheet = from_frame(source, "OMNI2 hourly text", parse_omni2(path, text))
    elif words in HIGH_RESOLUTION_WORDS:
        layout = Layout([HIGH_RESOLUTION.get(word) for word in range(1, words + 1)])
        sheet = _sheet(source, "OMNI high-resolution text", text, 0, layout)
    else:
        return []
    return [replace(sheet, frame="GSM", wind_at="earth")]


def _sheet(source: str, format: str, text: str, start: int, layout: Layout) -> Sheet:
    sheet = Sheet(source, format, [], usually_at="earth")  # OMNI is shifted to the bow shock
    read_body(sheet, text, start, layout)
    for column in sheet.columns:
        column.description = KP_IN_TENTHS if column.label.startswith("Kp") else ""
    return sheet


def _format_of(listing: Path, named: dict[Path, str]) -> str:
    """Read the listing's .fmt: that of the same name, or the only one given without a listing."""
    beside = listing.with_name(re.sub(r"(\.\w+)?(\.(gz|bz2|xz))?$", ".fmt", listing.name, count=1))
    same_name = [path for path in named if path.stem == beside.stem]
    spare = [path for path in named if not path.with_suffix(".lst").exists()]
    for path in [*same_name, beside, *(spare if len(spare) == 1 else [])]:
        text = named.get(path) or (read_text(path) if path.is_file() else "")
        if FORMAT_FILE in text:
            return text
    return ""
