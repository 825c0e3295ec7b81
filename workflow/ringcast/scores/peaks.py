"""What forecasters ask of a storm: how deep its peak is, and when it comes."""

import pandas as pd

MINUTE = pd.Timedelta(minutes=1)


def peak_errors(rows: pd.DataFrame) -> pd.DataFrame:
    """By storm, at one lead: its lowest forecast against its lowest observation.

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
