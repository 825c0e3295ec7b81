"""Finding storms in an index, and how well each is measured."""

from datetime import timedelta

import pandas as pd

from ringcast.windows import Window

COMPLETE_INDEX, COMPLETE_FIELD = 0.99, 0.9


def detect_storms(
    index: pd.Series, threshold: float, margin: timedelta = timedelta(hours=24)
) -> list[Window]:
    """The rule of Hu et al. (2023): from a peak at or below the threshold out to the nearest
    positive value on each side, plus a margin. Peaks with no positive value between are one storm.
    """
    index = index.dropna()
    peaks = index.groupby((index > 0).cumsum()).min()
    # Stretch n starts at the nth positive value; the ends of the data close the outer two.
    edges = [*index.index[:1], *index.index[index > 0], *index.index[-1:]]
    return [
        Window(edges[n].to_pydatetime(), edges[n + 1].to_pydatetime(), str(number)).widened(
            margin, margin
        )
        for number, n in enumerate(peaks.index[peaks <= threshold], start=1)
    ]


def coverage(
    series: pd.DataFrame, storms: list[Window], index: str, step: timedelta
) -> pd.DataFrame:
    """For each storm, its peak and the share of its bins in which each column was measured."""
    flags = series.filter(like="_filled").rename(columns=lambda name: name.removesuffix("_filled"))
    measured = (series[flags.columns].notna() & ~flags).assign(**{index: series[index].notna()})
    rows = []
    for storm in storms:
        values = series.loc[storm.start : storm.end, index].dropna()
        bins = (storm.end - storm.start) // step + 1
        shares = measured.loc[storm.start : storm.end].sum() / bins
        rows.append(
            {
                "storm": storm.storm,
                "start": storm.start,
                "end": storm.end,
                "role": storm.role,
                "minimum": values.min(),
                "peak_time": values.idxmin() if len(values) else pd.NaT,
                "complete": shares[index] >= COMPLETE_INDEX and shares["bz"] >= COMPLETE_FIELD,
                **shares.add_suffix("_coverage"),
            }
        )
    return pd.DataFrame(rows)


def storm_windows(table: pd.DataFrame) -> list[Window]:
    """The windows of a coverage table."""
    return [
        Window(
            row.start.to_pydatetime(),
            row.end.to_pydatetime(),
            row.storm,
            row.role if pd.notna(row.role) else None,
        )
        for row in table.itertuples()
    ]
