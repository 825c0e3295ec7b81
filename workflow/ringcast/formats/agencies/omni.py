"""OMNI as text: the archive's hourly and high-resolution files, and OMNIWeb's listings."""

import re
from pathlib import Path

from ringcast.errors import RingcastError
from ringcast.formats.omni2 import WORDS_PER_LINE, parse_omni2
from ringcast.formats.packing import read_bytes
from ringcast.formats.places import place_of
from ringcast.formats.sheet import Sheet
from ringcast.formats.sheets.body import Layout, read_body
from ringcast.formats.sheets.objects import from_frame
from ringcast.formats.text import as_utf8

# Word numbers of the archive's HRO_format.txt. Five-minute files add three words at the end.
HIGH_RESOLUTION = {
    1: "year", 2: "doy", 3: "hour", 4: "minute", 14: "b", 15: "bx", 17: "bz_gse", 18: "by",
    19: "bz", 22: "speed", 23: "vx", 26: "density", 27: "temperature", 38: "ae", 42: "symh",
}  # fmt: skip
HIGH_RESOLUTION_WORDS = (46, 49)
LISTING = re.compile(rb"Selected parameters")
LISTING_HEADER = re.compile(rb"(?m)^ *((?:YYYY|YEAR) +DOY +HR(?: +MN)?)[ \d]*$")
NUMBERED_LABEL = re.compile(r"^ *\d+ (\D.*?)(?: +[IFE]\d+(?:\.\d+)?)? *$", re.MULTILINE)
YEAR_AND_DAY = re.compile(rb"\s*(19|20)\d\d\s+\d+\s+\d")
FORMAT_FILE = "FORMAT OF THE SUBSETTED FILE"


def is_format_file(path: Path) -> bool:
    return path.suffix.lower() == ".fmt"


def read_listing(source: str, content: bytes) -> list[Sheet]:
    """The parameters are numbered above a header that has only their numbers."""
    header = LISTING_HEADER.search(content)
    if not header:
        raise RingcastError(
            f"{source} starts as an OMNIWeb listing, but has no line 'YEAR DOY HR'."
        )
    above = content[: header.start()].decode(errors="replace")
    labels = header[1].decode().split() + NUMBERED_LABEL.findall(above)
    page_goes_on = content.find(b"<", header.end())  # in HTML, if it was saved from a browser
    rows = content if page_goes_on < 0 else content[:page_goes_on]
    sheet = _sheet(source, "OMNIWeb listing", rows, header.end() + 1, Layout(labels))
    sheet.wind_at = place_of(above.partition("Selected")[0])  # it lists single spacecraft too
    return [sheet]


def read_unlabelled(path: Path, content: bytes, formats: dict[Path, bytes]) -> list[Sheet]:
    """A listing with a .fmt, or one of the archive's files. Empty if it is none of these."""
    if not YEAR_AND_DAY.match(content):
        return []
    source = str(path)
    words = len(content[:2000].strip().partition(b"\n")[0].split())
    if labels := NUMBERED_LABEL.findall(_format_of(path, formats)):
        return [_sheet(source, "OMNIWeb listing", content, 0, Layout(labels))]
    if words >= WORDS_PER_LINE:
        table = parse_omni2(path, content.decode(errors="replace"))
        sheet = from_frame(source, "OMNI2 hourly text", table)
        sheet.frame = "GSM"
        sheet.wind_at = "earth"
        return [sheet]
    if words in HIGH_RESOLUTION_WORDS:
        layout = Layout([HIGH_RESOLUTION.get(word) for word in range(1, words + 1)])
        sheet = _sheet(source, "OMNI high-resolution text", content, 0, layout)
        sheet.frame = "GSM"
        sheet.wind_at = "earth"
        return [sheet]
    return []


def _sheet(source: str, format: str, content: bytes, start: int, layout: Layout) -> Sheet:
    sheet = Sheet(source, format, [], usually_at="earth")  # OMNI is shifted to the bow shock
    read_body(sheet, content, start, layout)
    return sheet


def _format_of(listing: Path, named: dict[Path, bytes]) -> str:
    """The .fmt of the same name, or else the only one named that belongs to no other listing."""
    beside = listing.with_name(re.sub(r"(\.\w+)?(\.(gz|bz2|xz))?$", ".fmt", listing.name, count=1))
    same_name = [path for path in named if path.stem == beside.stem]
    spare = [path for path in named if not path.with_suffix(".lst").exists()]
    for path in [*same_name, beside, *(spare if len(spare) == 1 else [])]:
        content = named.get(path) or (read_bytes(path) if path.is_file() else b"")
        if FORMAT_FILE in (text := as_utf8(content).decode()):
            return text
    return ""
