"""The series of a real-time study: 5-minute rows around storms, and hourly rows for all years."""

from datetime import timedelta

import pandas as pd

from ringcast.series.kinds import FIELD, HOURLY_PREFIX, PLASMA


def with_hourly(series: pd.DataFrame, hourly: pd.DataFrame) -> pd.DataFrame:
    """Give each row the Dst of its hour, and each row on the hour that hour's solar wind."""
    hourly = hourly[~hourly.index.duplicated()]
    table = series.join(hourly[FIELD + PLASMA].add_prefix(HOURLY_PREFIX), how="outer")
    flags = series.select_dtypes(bool).reindex(table.index, fill_value=False)
    dst = hourly["dst"].reindex(table.index.floor(timedelta(hours=1)))
    return table.assign(dst=dst.to_numpy(), **flags)
