"""Errors in the depth and the timing of a storm's peak."""

import pandas as pd

from ringcast.targets import Target

MINUTE = pd.Timedelta(minutes=1)


def peak_errors(rows: pd.DataFrame, target: Target) -> pd.DataFrame:
    """Compare each storm's forecast peak with its observed peak, at one lead time.

    An error is the forecast minus the observation: if positive, Dst was too shallow, or too late.
    """
    if "forecast" not in rows:
        return pd.DataFrame()
    by_storm = target.severity(rows[["forecast", "observed"]]).groupby(rows["block"])
    forecast = rows.loc[by_storm["forecast"].idxmax()].set_index("block")
    observed = rows.loc[by_storm["observed"].idxmax()].set_index("block")
    depth = forecast["forecast"] - observed["observed"]
    minutes = (forecast["time"] - observed["time"]) / MINUTE
    errors = {
        "peak_depth_error": depth,
        "peak_depth_mae": depth.abs(),
        "peak_time_error_minutes": minutes,
        "peak_time_mae_minutes": minutes.abs(),
    }
    return pd.DataFrame(errors)
