"""Scores that are not functions of sums. Each takes one model's rows at one lead."""

from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.scores.alignment import observed_earlier

BIN_NT = 10
FEWEST_STEPS_SEARCHED = 2  # so that a delay shows even at a lead of one step, or of none


def error_patterns(rows: pd.DataFrame, lead: timedelta, step: timedelta) -> dict[str, float]:
    """Each of these scores by its name in scores.csv; none for probabilities alone."""
    if "forecast" not in rows:
        return {}
    return {
        "bfe": binned_error(rows),
        "delay_minutes": delay_minutes(rows, lead, step),
        "double_error_share": double_error_share(rows),
    }


def binned_error(rows: pd.DataFrame) -> float:
    """The MAE in each occupied 10 nT bin of the observed index, averaged equally over bins
    (Collado-Villaverde et al. 2024)."""
    error = (rows["forecast"] - rows["observed"]).abs()
    mae_by_bin = error.groupby(rows["observed"] // BIN_NT).mean()
    return mae_by_bin.mean()


def delay_minutes(rows: pd.DataFrame, lead: timedelta, step: timedelta) -> float:
    """How much older the observations are that the forecast matches best (after Laperre et al.
    2020). For persistence it is the lead."""
    delays = _delays_to_try(lead, step)
    earlier = observed_earlier(rows, delays)
    known_at_every_delay = ~np.isnan(earlier).any(axis=0)
    if not known_at_every_delay.any():
        return np.nan
    forecast = rows["forecast"].to_numpy()
    errors = forecast[known_at_every_delay] - earlier[:, known_at_every_delay]
    mse_by_delay = (errors**2).mean(axis=1)
    return delays[mse_by_delay.argmin()] / timedelta(minutes=1)


def _delays_to_try(lead: timedelta, step: timedelta) -> list[timedelta]:
    """From a lead early to one and a half leads late. The smallest come first, to win a tie."""
    steps = max(lead // step, FEWEST_STEPS_SEARCHED)
    latest = steps + steps // 2
    return [shift * step for shift in sorted(range(-steps, latest + 1), key=abs)]


def double_error_share(rows: pd.DataFrame) -> float:
    """The share of errors larger than twice the RMSE (Xu et al. 2020)."""
    error = (rows["forecast"] - rows["observed"]).abs()
    rmse = np.sqrt((error**2).mean())
    return (error > 2 * rmse).mean()
