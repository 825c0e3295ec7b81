"""Scores for the probability of a rare storm: skill, false alarms and reliability."""

from functools import partial

import numpy as np
import pandas as pd

from ringcast.scores.alignment import Forecasts
from ringcast.scores.metrics import Metric, Sums, brier_skill, evaluate, false_alarm_rate, tss
from ringcast.scores.terms import sums_by_block
from ringcast.scores.uncertainty import resampled_sums, with_interval
from ringcast.series.windows import Window
from ringcast.targets import Target

REFERENCE = "climatology"
METRICS: dict[str, Metric] = {
    "brier_skill": brier_skill,
    "calm_alarm_rate": partial(false_alarm_rate, event=""),
    "storm_tss": partial(tss, event=""),
}
COLUMNS = ["model", "lead_minutes", "metric", "value", "low", "high", "rows", "events"]


def within(by_lead: dict[int, Forecasts], periods: list[Window]) -> dict[int, Forecasts]:
    return {
        lead: {model: _rows_in(rows, periods) for model, rows in by_model.items()}
        for lead, by_model in by_lead.items()
    }


def _rows_in(rows: pd.DataFrame, windows: list[Window]) -> pd.DataFrame:
    """Select the rows in these windows. A row in two is listed twice, as in a study of storms."""
    parts = [
        rows[rows["time"].between(window.start, window.end)].assign(storm=window.storm)
        for window in windows
    ]
    return pd.concat(parts, ignore_index=True) if parts else rows[:0]


def outlook_scores(
    by_lead: dict[int, Forecasts], storms: list[Window], threshold: float, seed: int, target: Target
) -> pd.DataFrame:
    """Compute a row for each lead time, model and score that is defined."""
    tables = []
    for lead, by_model in by_lead.items():
        sums = {
            model: sums_by_block(rows, {}, threshold, target) for model, rows in by_model.items()
        }
        for model, rows in by_model.items():
            reference = sums[REFERENCE]["brier"] if REFERENCE in sums else np.nan
            overall = sums[model].assign(reference=reference)
            storm_rows = _rows_in(rows, storms)
            by_storm = sums_by_block(
                storm_rows.assign(block=storm_rows["storm"]), {}, threshold, target
            )
            for metric, by_block in zip(METRICS, (overall, overall, by_storm), strict=True):
                if len(by_block):
                    score = _score(metric, by_block, seed)
                    tables.append(score.assign(model=model, lead_minutes=lead))
    scores = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=COLUMNS)
    return scores.dropna(subset="value")[COLUMNS]


def _score(metric: str, by_block: Sums, seed: int) -> pd.DataFrame:
    total = by_block.sum()
    score = estimates(by_block, {metric: METRICS[metric]}, seed)
    return score.assign(rows=int(total["rows"]), events=int(total["hits"] + total["misses"]))


def estimates(by_block: Sums, metrics: dict[str, Metric], seed: int) -> pd.DataFrame:
    """Compute a row for each metric, with its 95% interval from resampling the blocks."""
    value = evaluate(by_block.sum().to_frame().T, metrics).iloc[0]
    draws = evaluate(resampled_sums(by_block, seed), metrics)
    return with_interval(value, draws, evaluate(by_block, metrics).count())


def reliability(
    rows: pd.DataFrame, event: pd.Series, edges: list[float], seed: int
) -> pd.DataFrame:
    """Tabulate a reliability diagram: each bin's mean probability and observed storm frequency."""
    rows = rows.assign(event=event, bin=np.digitize(rows["probability"], edges))
    by_block = rows.groupby(["block", "bin"])["event"]
    events = by_block.sum().unstack(fill_value=0)
    counts = by_block.size().unstack(fill_value=0)
    draws = resampled_sums(events, seed) / resampled_sums(counts, seed)
    bins = with_interval(events.sum() / counts.sum(), draws, (counts > 0).sum()).set_index("metric")
    bins = bins.assign(probability=rows.groupby("bin")["probability"].mean(), rows=counts.sum())
    return bins.rename(columns={"value": "frequency"})


def skill_against_base_rate(rows: pd.DataFrame, event: pd.Series, seed: int) -> pd.DataFrame:
    """Compute the Brier skill score against sample climatology, the base rate of these rows."""
    terms = {"brier": (rows["probability"] - event) ** 2, "events": event, "rows": 1}
    by_block = pd.DataFrame(terms, dtype=float).groupby(rows["block"]).sum()
    return estimates(by_block, {"brier_skill": base_rate_skill}, seed)


def base_rate_skill(sums: Sums) -> pd.Series:
    """The Brier skill score against sample climatology, from sums of `brier` and `events`."""
    reference = sums["events"] * (1 - sums["events"] / sums["rows"])
    return 1 - sums["brier"] / reference.where(reference > 0)
