"""The CMEs that an outlook names."""

from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from ringcast.feed.clock import stamp
from ringcast.series.cmes import unanalysed, under_way

GLANCING_DEGREES = 20  # beyond a cone's edge
LISTED_FROM_SPEED = {"at the Earth": 0, "glancing": 500, "elsewhere": 1000, "unknown": 1000}  # km/s
LISTED_FOR = timedelta(days=2)  # after a CME was due, since its storm lasts
COLUMNS = ["start", "speed", "aim", "arrival"]


def relevant_cmes(analyses: pd.DataFrame, issued: pd.Timestamp) -> pd.DataFrame:
    """List the CMEs that may hit the Earth, and fast ones that should miss, in order of arrival.

    Last come those without an analysis, which have no speed and no arrival.
    """
    moment = pd.DatetimeIndex([issued])
    cmes = under_way(analyses, moment)
    aims = {
        "at the Earth": cmes["miss"] <= 0,
        "glancing": cmes["miss"] <= GLANCING_DEGREES,
        "elsewhere": cmes["miss"].notna(),
    }
    cmes["aim"] = np.select(list(aims.values()), list(aims), "unknown")
    is_fast_enough = cmes["speed"] >= cmes["aim"].map(LISTED_FROM_SPEED).astype(float)
    is_relevant = is_fast_enough & (cmes["arrival"] > issued - LISTED_FOR)
    cmes = cmes[is_relevant].sort_values("arrival")
    cmes["arrival"] = cmes["arrival"].dt.round("h").mask(cmes["aim"] == "elsewhere")
    waiting = unanalysed(analyses, moment)[["start"]].sort_values("start").assign(aim="unknown")
    return pd.concat([cmes[COLUMNS], waiting], ignore_index=True)


def as_records(cmes: pd.DataFrame) -> list[dict[str, Any]]:
    """Convert the list of CMEs to plain values, with the times in ISO 8601."""
    return [
        {
            "start": stamp(start),
            "speed": None if pd.isna(speed) else speed,
            "aim": aim,
            "arrival": stamp(arrival),
        }
        for start, speed, aim, arrival in cmes.itertuples(index=False)
    ]
