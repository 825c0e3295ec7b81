"""NOAA SWPC's real-time wind and quick-look Dst."""

from datetime import timedelta
from functools import partial

import pandas as pd

from ringcast.archives.transport import Archive, Outage
from ringcast.errors import RingcastError
from ringcast.forecasting.request import utc_now
from ringcast.formats.agencies.noaa import Answer, read_feed
from ringcast.formats.reading import Reading

FIELD = "json/rtsw/rtsw_mag_1m.json"  # the last 24 h
PLASMA = "json/rtsw/rtsw_wind_1m.json"
WEEK = "products/geospace/propagated-solar-wind.json"
DST = "products/kyoto-dst.json"
STALE = timedelta(minutes=30)


def read_live(address: str) -> tuple[list[Reading], list[str]]:
    """The feed's files, and notes on what is missing or stale. The wind is stamped at L1."""
    archive = Archive("NOAA SWPC", address, retries=2, backoff=0.3, timeout=15)
    readings = {}
    notes = []
    for path in (FIELD, PLASMA, WEEK, DST):
        try:
            answer = archive.fetch(path, partial(read_answer, path))
            if answer is None:
                raise archive.outage(path, "not found")
            readings[path] = answer.reading
        except Outage as error:
            notes.append(str(error).partition("\n")[0])
    fields = [readings[path].records["bz"] for path in (FIELD, WEEK) if path in readings]
    if not fields:
        raise RingcastError(
            f"{notes[0]}\nTry again later, set another address with --address, or name saved files."
        )
    age = utc_now() - pd.concat(fields).dropna().index.max()
    if age > STALE:
        hours = age / timedelta(hours=1)
        notes.append(f"The feed is stale: its newest field is {hours:.1f} h old.")
    if DST in readings:
        notes.append("Quick-look Dst can be off by tens of nT, and a forecast of Dst with it.")
    return list(readings.values()), notes


def read_answer(path: str, content: bytes) -> Answer:
    """The feed's file at this path."""
    answer = read_feed(path, content)
    if path in (FIELD, WEEK) and "bz" not in answer.reading.records:
        raise RingcastError("the answer has no bz")
    return answer
