"""NOAA SWPC's real-time wind and quick-look Dst."""

from datetime import timedelta
from functools import partial
from pathlib import Path

import pandas as pd

from ringcast.archives.transport import Archive, Outage
from ringcast.errors import RingcastError
from ringcast.formats.any_file import cleaned
from ringcast.formats.delimited import Hints, read_noaa

FIELD, PLASMA = "json/rtsw/rtsw_mag_1m.json", "json/rtsw/rtsw_wind_1m.json"  # the last 24 h
WEEK, DST = "products/geospace/propagated-solar-wind.json", "products/kyoto-dst.json"
STALE = timedelta(minutes=30)


def read_live(address: str, index: str) -> tuple[pd.DataFrame, list[str]]:
    """The records, and notes on what is missing or stale. The wind is stamped at L1."""
    archive, tables, notes = (
        Archive("NOAA SWPC", address, retries=2, backoff=0.3, timeout=15),
        {},
        [],
    )
    for path in (FIELD, PLASMA, WEEK, *([DST] if index == "dst" else [])):
        try:
            table = archive.fetch(path, partial(_parse, Path(path)))
            if table is None:
                raise archive.outage(path, "not found")
            tables[path] = table
        except Outage as error:
            notes.append(str(error).partition("\n")[0])
    if not {FIELD, WEEK} & set(tables):
        raise RingcastError(
            f"{notes[0]}\nTry again later, set another address with --address, or name saved files."
        )
    wind = pd.concat(table for path, table in tables.items() if path != DST)
    if (age := pd.Timestamp.now("UTC").tz_localize(None) - wind["bz"].dropna().index.max()) > STALE:
        notes.append(
            f"The feed is stale: its newest field is {age / timedelta(hours=1):.1f} h old."
        )
    if DST in tables:
        notes.append("Quick-look Dst can be off by tens of nT, and the forecast with it.")
    return pd.concat(tables.values()).sort_index(kind="stable"), notes


def _parse(path: Path, content: bytes) -> pd.DataFrame:
    table = cleaned(path, read_noaa(path, content.decode(errors="replace"), Hints()))
    if path.as_posix() in (FIELD, WEEK) and "bz" not in table:
        raise RingcastError("the answer has no bz")
    return table
