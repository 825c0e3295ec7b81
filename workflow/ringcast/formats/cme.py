"""The CDAW catalogue of the coronal mass ejections that LASCO saw."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.packing import read_text

# Date, time, central position angle or "Halo", width in degrees, linear speed in km/s. After six
# more values comes the position angle of the fastest part, at which that speed was measured.
ENTRY = re.compile(
    r"^\s*((?:19|20)\d\d/\d\d/\d\d) +(\d\d:\d\d:\d\d) +(\S+) +(\S+) +(\S+)(?:(?: +\S+){6} +(\S+))?",
    re.MULTILINE,
)
FIELDS = ["date", "time", "angle", "width", "speed", "fastest_angle"]
PARTIAL_HALO_WIDTH = 120  # degrees
WIDE_WIDTH = 60


def read_cmes(path: Path) -> pd.DataFrame:
    """Read each CME's speed, as `halo_speed` or `partial_halo_speed`. Narrow ones have neither."""
    return read_cme_events(path)[["halo_speed", "partial_halo_speed"]]


def read_cme_events(path: Path) -> pd.DataFrame:
    """Read a row for every CME, with `<class>_speed` and `<class>_west` for its class, if any."""
    entries = _read_entries(path)
    speed = _numbers(entries["speed"])
    west = _westward(entries)
    table = pd.DataFrame(index=entries.index)
    for name, is_member in _classes(entries).items():
        table[f"{name}_speed"] = speed.where(is_member)
        table[f"{name}_west"] = west.where(is_member)
    stamps = entries["date"] + entries["time"]
    times = pd.to_datetime(stamps, format="%Y/%m/%d%H:%M:%S", errors="coerce")
    table.index = pd.DatetimeIndex(times, name="time").as_unit("ns")
    return table[table.index.notna()]


def _classes(entries: pd.DataFrame) -> dict[str, pd.Series]:
    width = _numbers(entries["width"])
    is_halo = entries["angle"].str.lower() == "halo"
    return {
        "halo": is_halo,
        "partial_halo": ~is_halo & (width > PARTIAL_HALO_WIDTH),
        "wide": ~is_halo & width.between(WIDE_WIDTH, PARTIAL_HALO_WIDTH),
    }


def _westward(entries: pd.DataFrame) -> pd.Series:
    """Give +1 over the west limb, −1 over the east. Position angles run from north through east."""
    angle = _numbers(entries["fastest_angle"]).fillna(_numbers(entries["angle"]))
    return -np.sin(np.radians(angle.where(np.isfinite(angle))))


def _read_entries(path: Path) -> pd.DataFrame:
    text = read_text(path)
    entries = pd.DataFrame(ENTRY.findall(text), columns=FIELDS)
    if entries.empty:
        raise RingcastError(f"{path} is not the CDAW CME catalogue: it lists no CME.")
    if not text.rstrip(" ").endswith("\n"):
        raise RingcastError(f"{path} is cut short: its last line is not whole.")
    return entries


def _numbers(cells: pd.Series) -> pd.Series:
    """Parse numbers, which the catalogue marks with `*` if doubtful and `>` if a lower limit."""
    return pd.to_numeric(cells.str.strip("*>"), errors="coerce")
