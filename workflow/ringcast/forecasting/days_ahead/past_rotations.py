"""The last two solar rotations, which a live feed lacks: OMNI's hours, and GFZ's Kp."""

import json
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

import pandas as pd

from ringcast.downloads.live_source import LiveOutage, LiveSource
from ringcast.downloads.products import PRODUCTS
from ringcast.errors import RingcastError
from ringcast.feed.clock import stamp
from ringcast.formats.omni2 import parse_omni2
from ringcast.formats.text import decoded
from ringcast.series.kinds import FIELD, HISTORY_DAYS, PLASMA
from ringcast.targets import DAILY_PEAKS, KP

HISTORY = timedelta(days=HISTORY_DAYS)
SOURCES = {"dst": ["OMNI"], "kp": ["OMNI", "GFZ"]}  # by index. GFZ has no lag
COLUMNS = [*FIELD, *PLASMA, *DAILY_PEAKS]
NO_HOURS = pd.DataFrame(columns=COLUMNS, index=pd.DatetimeIndex([]).as_unit("ns"), dtype=float)


def past_rotations(name: str, address: str, now: pd.Timestamp) -> pd.DataFrame:
    """Fetch hourly rows from "OMNI" or "GFZ". Raise `LiveOutage` if it has none for those days."""
    source = LiveSource(address)
    with source.session:
        hours = {"OMNI": _from_omni, "GFZ": _from_gfz}[name](source, now - HISTORY, now)
    hours = hours.sort_index()[now - HISTORY : now].reindex(columns=COLUMNS).dropna(how="all")
    if hours.empty:
        raise source.outage("", f"it has nothing from the last {HISTORY.days} days")
    return hours[~hours.index.duplicated()]


def _from_omni(spdf: LiveSource, first: pd.Timestamp, last: pd.Timestamp) -> pd.DataFrame:
    """Read the years' files. OMNI lags by weeks, so a new year's may not exist yet."""
    earlier, *newer = PRODUCTS["omni_hourly"].paths(first.date(), last.date())
    years = [_year_of_omni(spdf, earlier)]
    with suppress(LiveOutage):
        years += [_year_of_omni(spdf, path) for path in newer]
    return pd.concat(years)


def _year_of_omni(spdf: LiveSource, path: str) -> pd.DataFrame:
    content = spdf.get(path).content
    try:
        return parse_omni2(Path(path), decoded(path, content))
    except RingcastError:
        raise spdf.outage(path, "the answer is not OMNI's hourly text") from None


def _from_gfz(gfz: LiveSource, first: pd.Timestamp, last: pd.Timestamp) -> pd.DataFrame:
    """Read the blocks that have ended. GFZ also lists the one in progress."""
    path = f"json/?start={stamp(first.floor('D'))}&end={stamp(last)}&index=Kp"
    content = gfz.get(path).content
    try:
        answer = json.loads(content)
        starts = pd.to_datetime(answer["datetime"], utc=True, format="ISO8601").tz_localize(None)
        kp = pd.Series(answer["Kp"], starts.as_unit("ns"), float)
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise gfz.outage(path, "the answer is not a list of Kp") from None
    return kp[kp.between(*KP.bounds) & (kp.index + KP.step <= last)].to_frame("kp")
