"""Errors in the depth and the timing of a storm's peak."""

import pandas as pd

MINUTE = pd.Timedelta(minutes=1)


def peak_errors(rows: pd.DataFrame) -> pd.DataFrame:
    """Compare each storm's lowest forecast with its lowest observation, at one lead time.

    A positive error is a peak that was forecast too shallow, or too late.
    """
    if "forecast" not in rows:
        return pd.DataFrame()
    by_storm = rows.groupby("block")
    forecast = rows.loc[by_storm["forecast"].idxmin()].set_index("block")
    observed = rows.loc[by_storm["observed"].idxmin()].set_index("block")
    depth = forecast["forecast"] - observed["observed"]
    minutes = (forecast["time"] - observed["time"]) / MINUTE
    errors = {
        "peak_depth_error": depth,
        "peak_depth_mae": depth.abs(),
        "peak_time_error_minutes": minutes,
        "peak_time_mae_minutes": minutes.abs(),
    }
    return pd.DataFrame(errors)
