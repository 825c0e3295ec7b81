"""Whether a CME that was due has probably arrived, by the shock that runs ahead of it."""

from datetime import timedelta
from typing import Any

import pandas as pd

from ringcast.feed.clock import STEP, stamp

COMPARED_BINS = 6  # half an hour, on each side of a jump
FIELD_RATIO = 1.4  # with a jump of the speed
FIELD_RATIO_ALONE = 2.5  # since a great shock can blind the plasma instrument
SPEED_JUMP = 30  # km/s
WEAKEST_FIELD = 8  # nT, after the jump
ONE_CME = timedelta(hours=8)  # a jump so soon after another is the end of its sheath
FASTEST_TRANSIT = timedelta(hours=14)  # as in August 1972
ARRIVAL_WINDOW = timedelta(hours=24)  # on each side of the time at which a CME is due

Cme = dict[str, Any]  # as latest.json has it


def shock_times(wind: pd.DataFrame) -> list[pd.Timestamp]:
    """Find where the IMF strength and the speed jump together, in 5-minute bins at L1."""
    wind = wind[["b", "speed"]].asfreq(STEP)
    before = wind.rolling(COMPARED_BINS, min_periods=2).median().shift()
    after = wind[::-1].rolling(COMPARED_BINS, min_periods=2).median()[::-1]
    ratio = after["b"] / before["b"]
    is_faster = after["speed"] - before["speed"] >= SPEED_JUMP
    is_jump = (ratio >= FIELD_RATIO_ALONE) | (is_faster & (ratio >= FIELD_RATIO))
    has_begun = wind["b"] >= (FIELD_RATIO * before["b"]).clip(lower=WEAKEST_FIELD)
    times = wind.index[is_jump & has_begun].to_series()
    return list(times[~(times.diff() < ONE_CME)])


def with_arrivals(cmes: list[Cme], shocks: list[pd.Timestamp]) -> list[Cme]:
    """Add `arrived`, a time or None. Each shock is taken for the CME that was due nearest to it."""
    cmes = [cme | {"arrived": None} for cme in cmes]
    for shock in shocks:
        candidates = [cme for cme in cmes if _may_have_driven(cme, shock)]
        head_on = [cme for cme in candidates if cme["aim"] == "at the Earth"]
        if candidates:
            nearest = min(head_on or candidates, key=lambda cme: abs(shock - utc(cme["arrival"])))
            nearest["arrived"] = stamp(shock)
    return cmes


def _may_have_driven(cme: Cme, shock: pd.Timestamp) -> bool:
    if cme["arrived"] or not cme["arrival"]:
        return False
    is_near = abs(shock - utc(cme["arrival"])) <= ARRIVAL_WINDOW
    return is_near and shock >= utc(cme["start"]) + FASTEST_TRANSIT


def utc(text: str) -> pd.Timestamp:
    """Read a time of latest.json."""
    return pd.Timestamp(text).tz_localize(None)
