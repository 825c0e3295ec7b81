"""IMF.dat, the solar wind that drives the Space Weather Modeling Framework."""

import re
from datetime import timedelta

from ringcast.formats.sheet import Sheet
from ringcast.formats.sheets.body import Layout, read_body, start_of_line
from ringcast.formats.sheets.lines import Line
from ringcast.formats.sheets.table import head_lines

TIME = ["year", "month", "day", "hour", "minute", "second", "millisecond"]
VARIABLES = "Bx By Bz Vx Vy Vz density temperature"  # unless #VAR names others


def is_swmf(head: bytes) -> bool:
    return bool(re.search(rb"(?m)^\s*#START\b.*\s+(\d+[ \t]+){7}[-+\d]", head))


def read_swmf(source: str, content: bytes) -> list[Sheet]:
    """Free text and commands, then #START and the rows. The wind is already near the Earth."""
    lines = head_lines(content)
    start = next(line for line in lines if line.text.strip().startswith("#START"))
    preamble = [line for line in lines if line.number < start.number]
    sheet = Sheet(source, "SWMF IMF.dat", [], wind_at="earth")

    free_text = [line.bare for line in preamble if re.search(r"\bGSE\b", line.text, re.IGNORECASE)]
    if frame := _argument(preamble, "#COOR"):
        sheet.frame = frame.split()[0].upper()
    elif free_text:
        sheet.remarks = free_text
    else:
        sheet.frame = "GSM"
    if delay := _argument(preamble, "#TIMEDELAY"):
        try:
            sheet.delay = timedelta(seconds=float(delay.split()[0]))
        except (ValueError, OverflowError):
            raise sheet.error(f"its #TIMEDELAY, '{delay[:40]}', is not a number") from None

    variables = re.split(r"\t|   ", _argument(preamble, "#VAR") or VARIABLES)[0].split()
    layout = Layout(TIME + variables)
    read_body(sheet, content, start_of_line(content, start.number), start.number + 1, layout)
    return [sheet]


def _argument(preamble: list[Line], command: str) -> str:
    """The line after a command. Its value may be followed by a tab and a comment."""
    for line, following in zip(preamble, preamble[1:], strict=False):
        if line.text.strip().startswith(command):
            return following.text.strip()
    return ""
