"""The state now and what to expect, in words."""

import numpy as np

from ringcast.forecasting.display import percent
from ringcast.watch.forecasts import STORM_LEVELS
from ringcast.watch.snapshot import Snapshot

NOTABLE_CHANGE_NT = 10
NOTABLE_CHANCE = 0.1


def storm_class(dst: float) -> str:
    """One of STORM_LEVELS' names, or quiet."""
    reached = [name for level, name in STORM_LEVELS.items() if dst <= level]
    return reached[-1] if reached else "quiet"


def sentence(snapshot: Snapshot) -> str:
    return f"{_state(snapshot)}; {_outlook(snapshot)}."


def _state(snapshot: Snapshot) -> str:
    dst = snapshot.last_dst
    if np.isnan(dst):
        return "There is no recent Dst"
    name = storm_class(dst)
    state = "No storm" if name == "quiet" else f"{name.capitalize()} storm"
    return f"{state} now: Dst is {round(dst)} nT"


def _outlook(snapshot: Snapshot) -> str:
    ahead = snapshot.ahead("dst")
    if ahead.empty:
        return "there is no current forecast"
    start = ahead["forecast"].iloc[0] if np.isnan(snapshot.last_dst) else snapshot.last_dst
    lowest = ahead.loc[ahead["forecast"].idxmin()]
    last = ahead.iloc[-1]
    if lowest["forecast"] < start - NOTABLE_CHANGE_NT:
        change = f"a fall to about {round(lowest['forecast'])} nT by {lowest['valid']:%H:%M} UTC"
    elif last["forecast"] > start + NOTABLE_CHANGE_NT:
        change = f"a rise to about {round(last['forecast'])} nT by {last['valid']:%H:%M} UTC"
    else:
        change = f"about {round(ahead['forecast'].mean())} nT until {last['valid']:%H:%M} UTC"
    return f"expect {change}{_risk(snapshot, start)}"


def _risk(snapshot: Snapshot, dst: float) -> str:
    """The deepest level that is not yet reached and has a notable chance."""
    chances = snapshot.highest_chances("dst").reindex(list(STORM_LEVELS))
    notable = chances[(chances >= NOTABLE_CHANCE) & (chances.index < dst)]
    if notable.empty:
        return ""
    level = notable.index.min()
    return f", with a chance of {percent(notable[level])} that it reaches {level:g} nT"
