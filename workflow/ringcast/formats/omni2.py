"""OMNI2 hourly text, as described in the archive's omni2.text."""

import io
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.packing import read_text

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
    "kp": (39, 99.0),
    "dst": (41, 99999.0),
    "ae": (42, 9999.0),
    "f107": (51, 999.9),
}
WORDS_PER_LINE = 55
FIRST_YEAR = 1957


def parse_omni2(path: Path, text: str) -> pd.DataFrame:
    """Parse the text into ringcast's columns by time, with NaN for each word's fill value."""
    try:
        words = pd.read_csv(io.StringIO(text), sep=r"\s+", header=None, dtype=float).to_numpy()
        if words.shape[1] < WORDS_PER_LINE or np.isnan(words).any():
            raise ValueError(f"a line has fewer than {WORDS_PER_LINE} numbers")
        times = _times(words)
    except ValueError as error:
        raise RingcastError(f"{path} is not OMNI2 hourly text ({str(error)[:80]}).") from error
    table = pd.DataFrame(index=times)
    for name, (number, fill) in WORDS.items():
        values = words[:, number - 1]
        table[name] = np.where(values == fill, np.nan, values)
    table["kp"] = kp_from_tenths(table["kp"].to_numpy())
    # The flow is within a few degrees of radial, so a missing angle is taken as zero.
    longitude = np.radians(table.pop("flow_longitude").fillna(0))
    latitude = np.radians(table.pop("flow_latitude").fillna(0))
    radial_share = np.cos(longitude) * np.cos(latitude)
    return table.assign(vx=-table["speed"] * radial_share)


def kp_from_tenths(tenths: np.ndarray) -> np.ndarray:
    """Convert Kp from tenths to thirds: OMNI's 33 is 3+, or 3⅓, and its 57 is 6−."""
    return np.round(tenths * 0.3) / 3


def read_year(path: Path) -> pd.DataFrame:
    """Read one of the archive's yearly files. That of a past year must run to its last hour."""
    table = parse_omni2(path, read_text(path))
    last = table.index[-1]
    if last.year < datetime.now(UTC).year and (last.month, last.day, last.hour) != (12, 31, 23):
        raise RingcastError(f"{path} is cut short: it ends at {last}.")
    return table


def _times(words: np.ndarray) -> pd.DatetimeIndex:
    year, day, hour = words[:, :3].astype(int).T
    is_year = (year >= FIRST_YEAR) & (year <= datetime.now(UTC).year + 1)
    is_day = (day >= 1) & (day <= 366)
    is_hour = (hour >= 0) & (hour < 24)
    if not (is_year & is_day & is_hour).all():
        raise ValueError("a line has a stray date")
    new_year = (year - 1970).astype("datetime64[Y]")
    hours_since = ((day - 1) * 24 + hour).astype("timedelta64[h]")
    return pd.DatetimeIndex((new_year + hours_since).astype("datetime64[ns]"), name="time")
