"""Finding storms in an index, and how well each is measured."""

from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from ringcast.series.windows import Window
from ringcast.targets import Target

# A storm is complete if these shares of its bins have the index, and Bz.
COMPLETE_INDEX = 0.99
COMPLETE_FIELD = 0.9
CALM_SHARE = 0.3  # of the way to the threshold
PEAK_COLUMNS = {"low": "minimum", "high": "maximum"}  # by the direction that is stormy
MARGIN = timedelta(hours=24)


def detect_storms(
    index: pd.Series, target: Target, threshold: float, margin: timedelta = MARGIN
) -> list[Window]:
    """Detect storms by the rule of Hu et al. (2023).

    A storm runs from a peak that reaches the threshold out to the nearest quiet value on each side
    (for Dst, a positive one), plus a margin. Peaks with no quiet value between them are one storm.
    """
    observed = index.dropna()
    times = observed.index
    is_quiet = target.severity(observed) < target.severity(target.quiet)
    # Stretch n starts at the nth quiet value; the ends of the data close the outer two.
    stretch_numbers = is_quiet.cumsum()
    edges = [*times[:1], *times[is_quiet], *times[-1:]]
    is_storm = target.reaches(observed, threshold).groupby(stretch_numbers).any()
    stormy_stretches = is_storm.index[is_storm]
    storms = []
    for number, stretch in enumerate(stormy_stretches, start=1):
        start = edges[stretch].to_pydatetime() - margin
        end = edges[stretch + 1].to_pydatetime() + margin
        storms.append(Window(start, end, str(number)))
    return storms


def main_phases(index: pd.Series, target: Target, threshold: float) -> list[Window]:
    """Find the main phase (last calm value to peak) of each storm that reaches `threshold`."""
    observed = index.dropna()
    stretch_numbers = (~target.reaches(observed, calm_level(target))).cumsum()
    is_storm = target.reaches(observed, threshold).groupby(stretch_numbers).any()
    peaks = target.severity(observed).groupby(stretch_numbers).idxmax()[is_storm]
    starts = observed.index.to_series().groupby(stretch_numbers).first()
    return [Window(starts[number], peak) for number, peak in peaks.items()]


def calm_level(target: Target) -> float:
    """Find the level short of which no storm is under way: −30 nT for Dst."""
    return round(target.towards_threshold(CALM_SHARE), target.digits)


def coverage(
    series: pd.DataFrame, storms: list[Window], target: Target, step: timedelta
) -> pd.DataFrame:
    """Tabulate each storm's peak, and the share of its bins in which each column was measured."""
    filled = series.filter(like="_filled").rename(columns=lambda name: name.removesuffix("_filled"))
    measured = series[filled.columns].notna() & ~filled
    for name in (target.key, "bz"):
        if name not in measured:
            measured[name] = series[name].notna()
    rows = []
    for storm in storms:
        bins = (storm.end - storm.start) // step + 1
        shares = measured.loc[storm.start : storm.end].sum() / bins
        rows.append(_row(storm, series[target.key], target, shares))
    return pd.DataFrame(rows)


def _row(storm: Window, index: pd.Series, target: Target, shares: pd.Series) -> dict[str, Any]:
    observed = index.loc[storm.start : storm.end].dropna()
    peak_time = pd.NaT if observed.empty else target.severity(observed).idxmax()
    return {
        "storm": storm.storm,
        "start": storm.start,
        "end": storm.end,
        "role": storm.role,
        PEAK_COLUMNS[target.stormy]: observed.get(peak_time, np.nan),
        "peak_time": peak_time,
        "complete": shares[index.name] >= COMPLETE_INDEX and shares["bz"] >= COMPLETE_FIELD,
        **shares.add_suffix("_coverage"),
    }


def storm_windows(table: pd.DataFrame) -> list[Window]:
    windows = []
    for row in table.itertuples():
        role = row.role if pd.notna(row.role) else None
        windows.append(Window(row.start.to_pydatetime(), row.end.to_pydatetime(), row.storm, role))
    return windows
