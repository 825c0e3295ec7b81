"""IMF.dat, the solar wind that drives the Space Weather Modeling Framework."""

import re
from datetime import timedelta

from ringcast.formats.sheet import Sheet
from ringcast.formats.sheets.body import Layout, read_body

START = re.compile(r"(?m)^[ \t]*#START\b.*(?=\n\s*(\d+[ \t]+){7}[-+\d])")
TIME = ["year", "month", "day", "hour", "minute", "second", "millisecond"]
VARIABLES = "Bx By Bz Vx Vy Vz density temperature"  # unless #VAR names others
DISTANCES = {"earth": 15, "l1": 235}  # towards the Sun, in Earth radii
NEAR = 50
TRAVEL_SECONDS = 600  # a longer delay is the solar wind's travel time to the Earth


def read_swmf(source: str, text: str) -> list[Sheet]:
    """Read IMF.dat, which has free text and commands, then #START and the rows."""
    start = next(START.finditer(text))
    preamble = text[: start.start()]
    comments = [line for line in preamble.split("\n") if line.strip()]
    sheet = Sheet(source, "SWMF IMF.dat", [], comments, usually_at="earth")

    if frame := _argument(preamble, "#COOR"):
        sheet.frame = frame.split()[0].upper()
    elif not re.search(r"\bGSE\b", preamble, re.IGNORECASE):
        sheet.frame = "GSM"
    delay = _number(sheet, preamble, "#TIMEDELAY")
    distance = _number(sheet, preamble, "#SATELLITEXYZ")
    sheet.delay = timedelta(seconds=delay)
    if delay > TRAVEL_SECONDS:
        sheet.wind_at = "earth"
    elif distance:
        sheet.wind_at = min(DISTANCES, key=lambda place: abs(DISTANCES[place] - distance))
        if abs(DISTANCES[sheet.wind_at] - distance) > NEAR:
            sheet.notes.append(f"Its x of {distance:g} Earth radii was taken as '{sheet.wind_at}'.")

    variables = re.split(r"\t|   ", _argument(preamble, "#VAR") or VARIABLES)[0].split()
    read_body(sheet, text, start.end() + 1, Layout(TIME + variables))
    return [sheet]


def _argument(preamble: str, command: str) -> str:
    """Find the line after a command. Its value may be followed by a tab and a comment."""
    found = re.search(rf"(?m)^[ \t]*{command}.*\n\s*(\S.*)", preamble)
    return found[1].strip() if found else ""


def _number(sheet: Sheet, preamble: str, command: str) -> float:
    """Read a command's number, which is 0 if the command is absent."""
    word = (_argument(preamble, command) or "0").split()[0].rstrip(",")
    if not re.fullmatch(r"[-+]?(\d{1,7}\.?\d*|\.\d+)([eE][-+]?0*[0-6])?", word):
        raise sheet.error(f"its {command}, '{word[:40]}', is not a number")
    return float(word)
