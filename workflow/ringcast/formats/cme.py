"""The CDAW catalogue of the coronal mass ejections that LASCO saw."""

import re
from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError

# Date, time, position angle or "Halo", width in degrees, linear speed in km/s
ENTRY = re.compile(
    r"^\s*((?:19|20)\d\d/\d\d/\d\d) +(\d\d:\d\d:\d\d) +(\S+) +(\S+) +(\S+)", re.MULTILINE
)
PARTIAL_HALO_WIDTH = 120


def read_cmes(path: Path) -> pd.DataFrame:
    """Each CME's speed, as `halo_speed` or `partial_halo_speed`. Narrow ones have neither."""
    text = path.read_text(encoding="latin-1")
    entries = pd.DataFrame(ENTRY.findall(text), columns=["date", "time", "angle", "width", "speed"])
    if entries.empty:
        raise RingcastError(f"{path} is not the CDAW CME catalogue: it lists no CME.")
    if not text.rstrip(" ").endswith("\n"):
        raise RingcastError(f"{path} is cut short: its last line is not whole.")
    width, speed = (
        pd.to_numeric(entries[name].str.strip("*>"), errors="coerce") for name in ("width", "speed")
    )
    halo = entries["angle"].str.lower() == "halo"
    times = pd.to_datetime(
        entries["date"] + entries["time"], format="%Y/%m/%d%H:%M:%S", errors="coerce"
    )
    table = pd.DataFrame(
        {
            "halo_speed": speed.where(halo),
            "partial_halo_speed": speed.where(~halo & (width > PARTIAL_HALO_WIDTH)),
        }
    )
    return table.set_index(pd.DatetimeIndex(times, name="time").as_unit("ns"))[
        times.notna().to_numpy()
    ]
