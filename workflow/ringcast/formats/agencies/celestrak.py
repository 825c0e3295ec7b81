"""CelesTrak's space weather as text. Its CSV is a plain table."""

import re

from ringcast.formats.sheet import Sheet
from ringcast.formats.sheets.body import Layout, read_body

OBSERVED = re.compile(r"(?m)^[ \t]*BEGIN OBSERVED[ \t]*$")
LABELS = [
    *("year", "month", "day", "BSRN", "ND"),
    *(f"KP{number}" for number in range(1, 9)),
    "KP_SUM",
    *(f"AP{number}" for number in range(1, 9)),
    *("AP_AVG", "CP", "C9", "ISN", "F10.7_ADJ", "F10.7_QUALIFIER", None, None, "F10.7_OBS"),
    *(None, None),  # means over 81 days
]


def read_observed(source: str, text: str) -> list[Sheet]:
    """Read the observed days. The rest of the file is predictions."""
    sheet = Sheet(source, "CelesTrak text", [])
    start = next(OBSERVED.finditer(text)).end() + 1
    read_body(sheet, text.partition("END OBSERVED")[0], start, Layout(LABELS))
    return [sheet]
