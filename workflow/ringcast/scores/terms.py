"""What each row of a forecast table adds to the sums behind the metrics."""

import numpy as np
import pandas as pd

from ringcast.scores.metrics import OUTCOMES

Terms = dict[str, pd.Series]
THRESHOLDS = (-50, -100, -250)
INTENSITIES = {
    "quiet": (-50, np.inf),
    "moderate": (-100, -50),
    "intense": (-250, -100),
    "super": (-np.inf, -250),
}
VALUE_HALF_WINDOW = 3


def terms(rows: pd.DataFrame, baselines: Terms, threshold: float) -> pd.DataFrame:
    """`rows` is one model at one lead, in order of time within each storm."""
    found = {"rows": pd.Series(1.0, rows.index)}
    if "forecast" in rows:
        found |= _point(rows["forecast"], rows["observed"], baselines)
    if "q05" in rows:
        found |= _interval(rows)
    event = rows["observed"] <= threshold
    if "probability" in rows:
        found["brier"] = (rows["probability"] - event) ** 2
    if "alarm" in rows:
        alarm = rows["alarm"].astype(bool)
        found |= contingency(alarm, event, "") | value_weighted(alarm, event, rows["block"])
    return pd.DataFrame(found, dtype=float)


def contingency(alarm: pd.Series, event: pd.Series, suffix: str) -> Terms:
    cells = (alarm & event, ~alarm & event, alarm & ~event, ~alarm & ~event)
    return {outcome + suffix: cell for outcome, cell in zip(OUTCOMES, cells, strict=True)}


def value_weighted(alarm: pd.Series, event: pd.Series, storm: pd.Series) -> Terms:
    """Guastavino et al. (2021): an early alarm is half right, and an isolated error counts
    twice."""

    def cost(excuse: pd.Series, direction: int) -> pd.Series:
        def at(offset: int) -> pd.Series:
            return excuse.groupby(storm).shift(-offset, fill_value=False)

        reach = range(1, VALUE_HALF_WINDOW + 1)
        conditions = [at(direction * k) for k in reach] + [at(-direction * k) for k in reach]
        costs = [1 - 1 / (k + 1) for k in reach] + [1.0] * len(reach)
        return pd.Series(np.select(conditions, costs, 2.0), excuse.index)

    cells = contingency(alarm, event, "_weighted")
    cells["false_alarms_weighted"] *= cost(event, +1)  # excused by an event soon after
    cells["misses_weighted"] *= cost(alarm, -1)  # excused by an alarm shortly before
    return cells


def _point(f: pd.Series, o: pd.Series, baselines: Terms) -> Terms:
    error = f - o
    found = {"squared": error**2, "mae": error.abs(), "bias": error}
    found |= {"f": f, "o": o, "ff": f * f, "oo": o * o, "fo": f * o}
    found |= {f"baseline_{name}": (forecast - o) ** 2 for name, forecast in baselines.items()}
    for name, (lowest, highest) in INTENSITIES.items():
        chosen = o.between(lowest, highest, inclusive="right")
        found |= {f"rows_{name}": chosen, f"squared_{name}": error**2 * chosen}
    for threshold in THRESHOLDS:
        found |= contingency(f <= threshold, o <= threshold, f"_{-threshold}")
    return found


def _interval(rows: pd.DataFrame) -> Terms:
    low, high, observed = rows["q05"], rows["q95"], rows["observed"]
    outside = (low - observed).clip(lower=0) + (observed - high).clip(lower=0)
    # Choosing rows by the outcome would bias coverage, so storms are chosen by the index at issue.
    in_storm = rows["at_issue"] < -100
    return {
        "covered": outside == 0,
        "interval_width": high - low,
        "interval_score": high - low + 2 / 0.1 * outside,  # Gneiting and Raftery (2007)
        "rows_in_storm": in_storm,
        "covered_in_storm": (outside == 0) & in_storm,
    }
