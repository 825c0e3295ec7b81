"""How well each storm is measured."""

from datetime import timedelta

import pandas as pd

from ringcast.windows import Window

COMPLETE_INDEX, COMPLETE_FIELD = 0.99, 0.9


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
