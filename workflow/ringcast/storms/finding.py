"""Finding storms in an index, and how well each is measured."""

from datetime import timedelta
from typing import Any

import pandas as pd

from ringcast.series.windows import Window

# A storm is complete if these shares of its bins have the index, and Bz.
COMPLETE_INDEX = 0.99
COMPLETE_FIELD = 0.9
CALM_NT = -30
MARGIN = timedelta(hours=24)


def detect_storms(index: pd.Series, threshold: float, margin: timedelta = MARGIN) -> list[Window]:
    """Detect storms by the rule of Hu et al. (2023).

    A storm runs from a peak at or below the threshold out to the nearest positive value on each
    side, plus a margin. Peaks with no positive value between them are one storm.
    """
    observed = index.dropna()
    times = observed.index
    positive = observed > 0
    # Stretch n starts at the nth positive value; the ends of the data close the outer two.
    stretch_numbers = positive.cumsum()
    edges = [*times[:1], *times[positive], *times[-1:]]
    peaks = observed.groupby(stretch_numbers).min()
    stormy_stretches = peaks.index[peaks <= threshold]
    storms = []
    for number, stretch in enumerate(stormy_stretches, start=1):
        start = edges[stretch].to_pydatetime() - margin
        end = edges[stretch + 1].to_pydatetime() + margin
        storms.append(Window(start, end, str(number)))
    return storms


def main_phases(index: pd.Series, threshold: float) -> list[Window]:
    """Find the main phase (last quiet value to peak) of each storm that reaches `threshold`."""
    observed = index.dropna()
    stretches = observed.groupby((observed > CALM_NT).cumsum())
    deep = stretches.idxmin()[stretches.min() <= threshold]
    starts = observed.index.to_series().groupby((observed > CALM_NT).cumsum()).first()
    return [Window(starts[number], peak) for number, peak in deep.items()]


def coverage(
    series: pd.DataFrame, storms: list[Window], index: str, step: timedelta
) -> pd.DataFrame:
    """Tabulate each storm's peak, and the share of its bins in which each column was measured."""
    filled = series.filter(like="_filled").rename(columns=lambda name: name.removesuffix("_filled"))
    measured = series[filled.columns].notna() & ~filled
    for name in (index, "bz"):
        if name not in measured:
            measured[name] = series[name].notna()
    rows = []
    for storm in storms:
        bins = (storm.end - storm.start) // step + 1
        shares = measured.loc[storm.start : storm.end].sum() / bins
        rows.append(_row(storm, series[index], shares))
    return pd.DataFrame(rows)


def _row(storm: Window, index: pd.Series, shares: pd.Series) -> dict[str, Any]:
    observed = index.loc[storm.start : storm.end].dropna()
    return {
        "storm": storm.storm,
        "start": storm.start,
        "end": storm.end,
        "role": storm.role,
        "minimum": observed.min(),
        "peak_time": pd.NaT if observed.empty else observed.idxmin(),
        "complete": shares[index.name] >= COMPLETE_INDEX and shares["bz"] >= COMPLETE_FIELD,
        **shares.add_suffix("_coverage"),
    }


def storm_windows(table: pd.DataFrame) -> list[Window]:
    windows = []
    for row in table.itertuples():
        role = row.role if pd.notna(row.role) else None
        windows.append(Window(row.start.to_pydatetime(), row.end.to_pydatetime(), row.storm, role))
    return windows
