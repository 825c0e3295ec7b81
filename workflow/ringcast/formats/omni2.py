"""OMNI2 hourly text, as described in the archive's omni2.text."""

import io
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError

# Column: (word number, fill value)
WORDS = {
    "b": (9, 999.9),
    "bx": (13, 999.9),
    "bz_gse": (15, 999.9),
    "by": (16, 999.9),
    "bz": (17, 999.9),
    "temperature": (23, 9999999.0),
    "density": (24, 999.9),
    "speed": (25, 9999.0),
    "flow_longitude": (26, 999.9),
    "flow_latitude": (27, 999.9),
    "dst": (41, 99999.0),
}
WORDS_PER_LINE = 55


def parse_omni2(path: Path, text: str) -> pd.DataFrame:
    try:
        words = pd.read_csv(io.StringIO(text), sep=r"\s+", header=None, dtype=float).to_numpy()
        if words.shape[1] < WORDS_PER_LINE or np.isnan(words).any():
            raise ValueError(f"a line has fewer than {WORDS_PER_LINE} numbers")
        year, day, hour = words[:, :3].astype(int).T
        if not (
            (year > 1956)
            & (year <= datetime.now(UTC).year + 1)
            & (day >= 1)
            & (day <= 366)
            & (hour >= 0)
            & (hour < 24)
        ).all():
            raise ValueError("a line has a stray date")
        times = pd.DatetimeIndex(
            (year - 1970).astype("datetime64[Y]").astype("datetime64[s]")
        ) + pd.to_timedelta((day - 1) * 24 + hour, "h")
    except ValueError as error:
        raise RingcastError(f"{path} is not OMNI2 hourly text ({str(error)[:80]}).") from error
    table = pd.DataFrame(
        {
            name: np.where(words[:, n - 1] == fill, np.nan, words[:, n - 1])
            for name, (n, fill) in WORDS.items()
        },
        index=pd.DatetimeIndex(times, name="time").as_unit("ns"),
    )
    # The flow is within a few degrees of radial, so a missing angle is taken as zero.
    angles = np.radians([table.pop(name).fillna(0) for name in ("flow_longitude", "flow_latitude")])
    return table.assign(vx=-table["speed"] * np.cos(angles).prod(axis=0))


def read_year(path: Path) -> pd.DataFrame:
    """One of the archive's yearly files, which for a past year runs to its last hour."""
    table = parse_omni2(path, path.read_text(encoding="latin-1"))
    last = table.index[-1]
    if last.year < datetime.now(UTC).year and (last.month, last.day, last.hour) != (12, 31, 23):
        raise RingcastError(f"{path} is cut short: it ends at {last}.")
    return table
