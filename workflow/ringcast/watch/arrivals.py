"""Which CMEs have probably arrived, by the shocks that run ahead of them, and which are due."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import pandas as pd

from ringcast.feed.clock import STEP, stamp

COMPARED_BINS = 6  # half an hour, on each side of a jump
IMF_RATIO = 1.4  # with a jump of the speed
IMF_RATIO_ALONE = 2.5  # since a great shock can blind the plasma instrument
SPEED_JUMP = 30  # km/s
WEAKEST_IMF = 8  # nT, after the jump
ONE_CME = timedelta(hours=8)  # a jump so soon after another is the end of its sheath
FASTEST_TRANSIT = timedelta(hours=14)  # as in August 1972
ARRIVAL_WINDOW = timedelta(hours=24)  # on each side of the time at which a CME is due
ARRIVAL_ERROR = timedelta(hours=12)
PASSES_IN = timedelta(hours=24)  # after its shock

Cme = dict[str, Any]  # as latest.json has it


def shock_times(wind: pd.DataFrame) -> list[pd.Timestamp]:
    """Find where the IMF strength and the speed jump together, in 5-minute bins at L1."""
    wind = wind[["b", "speed"]].asfreq(STEP)
    before = wind.rolling(COMPARED_BINS, min_periods=2).median().shift()
    after = wind[::-1].rolling(COMPARED_BINS, min_periods=2).median()[::-1]
    ratio = after["b"] / before["b"]
    is_faster = after["speed"] - before["speed"] >= SPEED_JUMP
    is_jump = (ratio >= IMF_RATIO_ALONE) | (is_faster & (ratio >= IMF_RATIO))
    has_begun = wind["b"] >= (IMF_RATIO * before["b"]).clip(lower=WEAKEST_IMF)
    times = wind.index[is_jump & has_begun].to_series()
    return list(times[~(times.diff() < ONE_CME)])


def with_arrivals(cmes: list[Cme], shocks: list[pd.Timestamp]) -> list[Cme]:
    """Add `arrived`, a time or None, by matching each shock to the CME that was due nearest it."""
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


@dataclass
class CmeStatus:
    """What the summary says of the CMEs from `with_arrivals`."""

    cmes: list[Cme]
    now: pd.Timestamp

    @property
    def last_arrival(self) -> pd.Timestamp | None:
        return max((utc(cme["arrived"]) for cme in self.cmes if cme["arrived"]), default=None)

    @property
    def is_passing(self) -> bool:
        return self.last_arrival is not None and self.now - self.last_arrival < PASSES_IN

    def on_the_last_arrival(self) -> str | None:
        if self.last_arrival is None:
            return None
        when = day_and_time(self.last_arrival)
        return f"A CME has probably arrived: a shock passed L1 on {when} UTC."

    def on_those_to_come(self) -> list[str]:
        """Name the first Earth-directed CME that is due, and the newest that has no analysis."""
        sentences = []
        aimed = [cme for cme in self.cmes if cme["aim"] == "at the Earth" and not cme["arrived"]]
        due = [cme for cme in aimed if utc(cme["arrival"]) + ARRIVAL_ERROR > self.now]
        if due:
            which = "Another" if self.last_arrival else "A"
            when = day_and_time(due[0]["arrival"])
            more = f", and {len(due) - 1} more after it" if len(due) > 1 else ""
            sentences.append(f"{which} CME is due within half a day of {when} UTC{more}.")
        if starts := [cme["start"] for cme in self.cmes if cme["speed"] is None]:
            sentences.append(f"The CME of {day_and_time(max(starts))} UTC has no analysis yet.")
        return sentences


def day_and_time(time: pd.Timestamp | str) -> str:
    moment = pd.Timestamp(time)
    return f"{moment.day} {moment:%b %H:%M}"


def utc(text: str) -> pd.Timestamp:
    """Read a time of latest.json."""
    return pd.Timestamp(text).tz_localize(None)
