"""Metrics as functions of sums over rows, and then the few that need the rows themselves.

Sums add, so one function gives a storm's score, the pooled score and each bootstrap draw.
scores/terms.py defines what is summed.
"""

from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import TypeAlias

import numpy as np
import pandas as pd

Sums: TypeAlias = pd.DataFrame  # a column for each term, and a row for each set of rows
Metric = Callable[[Sums], pd.Series]
OUTCOMES = ("hits", "misses", "false_alarms", "correct_negatives")
PLAIN_MEANS = ("mae", "bias", "brier", "interval_width", "interval_score")
ROUNDING_NOISE = 1e-9  # a product of variances below this means that one side is constant
FEWEST_STEPS_SEARCHED = 2  # so that a delay shows even at a lead time of one step, or of 0


def mean_of(sums: Sums, term: str, subset: str = "") -> pd.Series:
    """A term's mean over all rows, or over a subset of them such as `_intense`."""
    return sums[term + subset] / sums["rows" + subset]


def rmse(sums: Sums, subset: str = "") -> pd.Series:
    """The root mean square error, √mean((forecast − observed)²)."""
    return np.sqrt(mean_of(sums, "squared", subset))


def correlation(sums: Sums) -> pd.Series:
    """Pearson's r."""
    mean_forecast = mean_of(sums, "forecast")
    mean_observed = mean_of(sums, "observed")
    covariance = mean_of(sums, "forecast_times_observed") - mean_forecast * mean_observed
    forecast_variance = mean_of(sums, "forecast_squared") - mean_forecast**2
    observed_variance = mean_of(sums, "observed_squared") - mean_observed**2
    variances = forecast_variance * observed_variance
    return covariance / np.sqrt(variances.where(variances > ROUNDING_NOISE))


def mse_skill(sums: Sums, baseline: str) -> pd.Series:
    """The MSE skill score, 1 − MSE / baseline's MSE (Murphy 1988; Eq. 7 of Iong et al. 2022)."""
    return 1 - sums["squared"] / sums[f"baseline_{baseline}"]


def rmse_skill(sums: Sums, baseline: str) -> pd.Series:
    """The skill score 1 − RMSE / baseline's RMSE, which Tables 7 and 9 of Iong et al. print."""
    return 1 - np.sqrt(sums["squared"] / sums[f"baseline_{baseline}"])


def brier_skill(sums: Sums) -> pd.Series:
    """The Brier skill score, 1 − Brier score / that of a reference forecast."""
    return 1 - sums["brier"] / sums["reference"]


def pod(sums: Sums, event: str) -> pd.Series:
    """Probability of detection: the share of events that were forecast."""
    hits, misses, _, _ = _outcomes(sums, event)
    return hits / (hits + misses)


def far(sums: Sums, event: str) -> pd.Series:
    """False alarm ratio: the share of alarms with no event."""
    hits, _, false_alarms, _ = _outcomes(sums, event)
    return false_alarms / (hits + false_alarms)


def false_alarm_rate(sums: Sums, event: str) -> pd.Series:
    """The share of rows without an event that had an alarm."""
    _, _, false_alarms, correct_negatives = _outcomes(sums, event)
    return false_alarms / (false_alarms + correct_negatives)


def tss(sums: Sums, event: str) -> pd.Series:
    """True skill statistic: the hit rate minus the false alarm rate."""
    return pod(sums, event) - false_alarm_rate(sums, event)


def heidke(sums: Sums, event: str = "") -> pd.Series:
    """Heidke skill score: the share of correct forecasts, beyond those that chance would give."""
    hits, misses, false_alarms, correct_negatives = _outcomes(sums, event)
    agreement = hits * correct_negatives - false_alarms * misses
    by_events = (hits + misses) * (misses + correct_negatives)
    by_alarms = (hits + false_alarms) * (false_alarms + correct_negatives)
    return 2 * agreement / (by_events + by_alarms)


def mcc(sums: Sums, event: str) -> pd.Series:
    """Matthews correlation coefficient."""
    hits, misses, false_alarms, correct_negatives = _outcomes(sums, event)
    alarms = hits + false_alarms
    events = hits + misses
    non_events = correct_negatives + false_alarms
    non_alarms = correct_negatives + misses
    agreement = hits * correct_negatives - false_alarms * misses
    return agreement / np.sqrt(alarms * events * non_events * non_alarms)


def _outcomes(sums: Sums, event: str) -> list[pd.Series]:
    return [sums[outcome + event] for outcome in OUTCOMES]


def metrics_for(terms: list[str]) -> dict[str, Metric]:
    """List every metric that these sums allow, by its name in scores.csv."""
    metrics: dict[str, Metric] = {}
    for subset in _suffixes(terms, "squared"):
        metrics[f"rmse{subset}"] = partial(rmse, subset=subset)
    for name in PLAIN_MEANS:
        if name in terms:
            metrics[name] = partial(mean_of, term=name)
    if "forecast" in terms:
        metrics["correlation"] = correlation
    for baseline in _suffixes(terms, "baseline_"):
        metrics[f"mse_skill_{baseline}"] = partial(mse_skill, baseline=baseline)
        metrics[f"rmse_skill_{baseline}"] = partial(rmse_skill, baseline=baseline)
    for subset in _suffixes(terms, "covered"):
        metrics[f"coverage{subset}"] = partial(mean_of, term="covered", subset=subset)
    for event in _suffixes(terms, "hits"):
        metrics[f"pod{event}"] = partial(pod, event=event)
        metrics[f"far{event}"] = partial(far, event=event)
        metrics[f"tss{event}"] = partial(tss, event=event)
        metrics[f"mcc{event}"] = partial(mcc, event=event)
    return metrics


def _suffixes(terms: list[str], prefix: str) -> list[str]:
    return [term.removeprefix(prefix) for term in terms if term.startswith(prefix)]


def evaluate(sums: Sums, metrics: dict[str, Metric] | None = None) -> pd.DataFrame:
    """Compute a column for each metric, by default all that the sums allow; NaN if undefined."""
    metrics = metrics or metrics_for(list(sums))
    values = pd.DataFrame({name: metric(sums) for name, metric in metrics.items()})
    return values.where(np.isfinite(values))


def error_patterns(
    rows: pd.DataFrame, lead: timedelta, step: timedelta, bin_size: float
) -> dict[str, float]:
    """Compute the metrics that need the rows themselves. A probability alone has none."""
    if "forecast" not in rows:
        return {}
    return {
        "bfe": binned_error(rows, bin_size),
        "delay_minutes": delay_minutes(rows, lead, step),
        "double_error_share": double_error_share(rows),
    }


def binned_error(rows: pd.DataFrame, bin_size: float) -> float:
    """The MAE in each occupied bin of the observed index, averaged equally over bins
    (Collado-Villaverde et al. 2024, whose bins are 10 nT)."""
    error = (rows["forecast"] - rows["observed"]).abs()
    mae_by_bin = error.groupby(rows["observed"] // bin_size).mean()
    return mae_by_bin.mean()


def delay_minutes(rows: pd.DataFrame, lead: timedelta, step: timedelta) -> float:
    """The lag of the observations that the forecast matches best (after Laperre et al. 2020).

    For persistence it equals the lead time.
    """
    earliest = max(lead // step, FEWEST_STEPS_SEARCHED)  # from one lead time early
    latest = earliest + earliest // 2  # to one and a half lead times late
    observed, positions, forecast = _within_unbroken_runs(rows, step, latest, earliest)
    if not len(positions):
        return np.nan
    shifts = sorted(range(-earliest, latest + 1), key=abs)  # the smallest first, to win a tie
    mse_by_shift = [np.mean((forecast - observed[positions - shift]) ** 2) for shift in shifts]
    return shifts[np.argmin(mse_by_shift)] * step / timedelta(minutes=1)


def _within_unbroken_runs(
    rows: pd.DataFrame, step: timedelta, before: int, after: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Find the rows that have an observation at each of so many steps before and after.

    Returns the observations in order, those rows' positions among them, and their forecasts.
    """
    times = rows["time"].to_numpy("datetime64[ns]").view(int)
    step_ns = pd.Timedelta(step).as_unit("ns").value
    # Where two storms overlap, a time has two rows.
    distinct, first_rows, of_row = np.unique(times, return_index=True, return_inverse=True)
    order = np.lexsort([distinct, distinct % step_ns])  # a stamp off the grid breaks no run
    runs = np.cumsum(np.diff(distinct[order], prepend=0) != step_ns)
    positions = np.argsort(order)[of_row]
    is_inside = (positions >= before) & (positions + after < len(runs))
    is_inside[is_inside] = runs[positions[is_inside] - before] == runs[positions[is_inside] + after]
    observed = rows["observed"].to_numpy()[first_rows[order]]
    return observed, positions[is_inside], rows["forecast"].to_numpy()[is_inside]


def double_error_share(rows: pd.DataFrame) -> float:
    """The share of errors larger than twice the RMSE (Xu et al. 2020)."""
    error = (rows["forecast"] - rows["observed"]).abs()
    rmse = np.sqrt((error**2).mean())
    return (error > 2 * rmse).mean()
