"""The CDAW catalogue of the coronal mass ejections that LASCO saw."""

import re
from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError

# Date, time, position angle or "Halo", width in degrees, linear speed in km/s
ENTRY = re.compile(
    r"^\s*((?:19|20)\d\d/\d\d/\d\d) +(\d\d:\d\d:\d\d) +(\S+) +(\S+) +(\S+)", re.MULTILINE
)
PARTIAL_HALO_WIDTH = 120  # degrees


def read_cmes(path: Path) -> pd.DataFrame:
    """Each CME's speed, as `halo_speed` or `partial_halo_speed`. Narrow ones have neither."""
    entries = _read_entries(path)
    speed = _numbers(entries["speed"])
    is_halo = entries["angle"].str.lower() == "halo"
    is_partial_halo = ~is_halo & (_numbers(entries["width"]) > PARTIAL_HALO_WIDTH)
    table = pd.DataFrame(
        {"halo_speed": speed.where(is_halo), "partial_halo_speed": speed.where(is_partial_halo)}
    )
    stamps = entries["date"] + entries["time"]
    times = pd.to_datetime(stamps, format="%Y/%m/%d%H:%M:%S", errors="coerce")
    table.index = pd.DatetimeIndex(times, name="time").as_unit("ns")
    return table[table.index.notna()]


def _read_entries(path: Path) -> pd.DataFrame:
    text = path.read_text(encoding="latin-1")
    entries = pd.DataFrame(ENTRY.findall(text), columns=["date", "time", "angle", "width", "speed"])
    if entries.empty:
        raise RingcastError(f"{path} is not the CDAW CME catalogue: it lists no CME.")
    if not text.rstrip(" ").endswith("\n"):
        raise RingcastError(f"{path} is cut short: its last line is not whole.")
    return entries


def _numbers(cells: pd.Series) -> pd.Series:
    """The catalogue marks doubtful values with `*` and lower limits with `>`."""
    return pd.to_numeric(cells.str.strip("*>"), errors="coerce")
