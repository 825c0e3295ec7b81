"""What each row of a forecast table adds to the sums behind the metrics."""

import numpy as np
import pandas as pd

from ringcast.scores.metrics import OUTCOMES, Sums
from ringcast.targets import Target

Terms = dict[str, pd.Series]
ALPHA = 0.1  # the share of observations that should fall outside q05 to q95
VALUE_WINDOW_STEPS = 3  # how far, either way, an event or an alarm can excuse an error
LATE_ALARM_COST = 1.0
ISOLATED_ERROR_COST = 2.0
LATER = 1
EARLIER = -1


def sums_by_block(
    rows: pd.DataFrame, baselines: dict[str, pd.Series], threshold: float, target: Target
) -> Sums:
    """Sum the terms by block. `rows` is one model at one lead time, in time order in each block."""
    terms = {"rows": pd.Series(1.0, rows.index)}
    if "forecast" in rows:
        terms |= _point_terms(rows["forecast"], rows["observed"], baselines, target)
    if "q05" in rows:
        terms |= _interval_terms(rows, target)
    if "threshold" in rows and len(rows):
        threshold = rows["threshold"].iloc[0]
    event = target.reaches(rows["observed"], threshold)
    if "probability" in rows:
        terms["brier"] = (rows["probability"] - event) ** 2
    if "alarm" in rows:
        alarm = rows["alarm"].astype(bool)
        terms |= contingency(alarm, event, "")
        terms |= value_weighted(alarm, event, rows["block"])
    return pd.DataFrame(terms, dtype=float).groupby(rows["block"]).sum()


def contingency(alarm: pd.Series, event: pd.Series, suffix: str) -> Terms:
    cells = (alarm & event, ~alarm & event, alarm & ~event, ~alarm & ~event)
    return {outcome + suffix: cell for outcome, cell in zip(OUTCOMES, cells, strict=True)}


def value_weighted(alarm: pd.Series, event: pd.Series, block: pd.Series) -> Terms:
    """Weigh errors as Guastavino et al. (2021): an early alarm by half, an isolated error twice."""
    cells = contingency(alarm, event, "_weighted")
    cells["false_alarms_weighted"] *= _error_cost(event, LATER, block)
    cells["misses_weighted"] *= _error_cost(alarm, EARLIER, block)
    return cells


def _error_cost(excuse: pd.Series, direction: int, block: pd.Series) -> pd.Series:
    """Compute the cost of an error at each row: less, the nearer an excuse lies in `direction`."""

    def has_excuse(steps_later: int) -> pd.Series:
        return excuse.groupby(block).shift(-steps_later, fill_value=False)

    distances = range(1, VALUE_WINDOW_STEPS + 1)
    alarm_was_early = [has_excuse(direction * distance) for distance in distances]
    alarm_was_late = [has_excuse(-direction * distance) for distance in distances]
    early_costs = [1 - 1 / (distance + 1) for distance in distances]
    late_costs = [LATE_ALARM_COST for _ in distances]
    # The first condition that holds sets the cost.
    cost = np.select(
        alarm_was_early + alarm_was_late, early_costs + late_costs, ISOLATED_ERROR_COST
    )
    return pd.Series(cost, excuse.index)


def _point_terms(
    forecast: pd.Series, observed: pd.Series, baselines: dict[str, pd.Series], target: Target
) -> Terms:
    error = forecast - observed
    terms = {"squared": error**2, "mae": error.abs(), "bias": error}
    terms |= _correlation_terms(forecast, observed)
    for name, baseline in baselines.items():
        terms[f"baseline_{name}"] = (baseline - observed) ** 2
    reached = target.levels_reached(observed)
    for count, name in enumerate(intensity_names(target)):
        in_range = reached == count
        terms[f"rows_{name}"] = in_range
        terms[f"squared_{name}"] = terms["squared"].where(in_range, 0)
    for level in target.levels.values():
        alarm, event = (target.reaches(values, level) for values in (forecast, observed))
        terms |= contingency(alarm, event, level_suffix(target, level))
    return terms


def intensity_names(target: Target) -> list[str]:
    """Name the classes of the observed index as in scores.csv, from quiet to the stormiest."""
    return ["quiet", *(name.lower() for name in target.levels)]


def level_suffix(target: Target, level: float) -> str:
    """Name a level as in scores.csv: `pod_50` is for −50 nT, and `pod_5` for Kp 5."""
    return f"_{target.severity(level):g}"


def _correlation_terms(forecast: pd.Series, observed: pd.Series) -> Terms:
    return {
        "forecast": forecast,
        "observed": observed,
        "forecast_squared": forecast * forecast,
        "observed_squared": observed * observed,
        "forecast_times_observed": forecast * observed,
    }


def _interval_terms(rows: pd.DataFrame, target: Target) -> Terms:
    width = rows["q95"] - rows["q05"]
    below = (rows["q05"] - rows["observed"]).clip(lower=0)
    above = (rows["observed"] - rows["q95"]).clip(lower=0)
    outside = below + above
    covered = outside == 0
    # Choosing rows by the outcome would bias coverage, so storms are chosen by the index at issue.
    in_storm = target.severity(rows["at_issue"]) > target.severity(target.edge(target.threshold))
    return {
        "covered": covered,
        "interval_width": width,
        "interval_score": width + 2 / ALPHA * outside,  # Gneiting and Raftery (2007)
        "rows_in_storm": in_storm,
        "covered_in_storm": covered & in_storm,
    }
