"""Chances of a storm over all hours: their skill, their false alarms, and their hits in storms.

The storms are those of the companion `dst_day_ahead`. The section's `periods` are scored apart too.
"""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from ringcast.report.outlook_reliability import add_reliability
from ringcast.report.page import MISSING, Page
from ringcast.report.results import Results
from ringcast.report.style import hours
from ringcast.scores.alignment import Forecasts, rows_by_lead
from ringcast.scores.bootstrap import resampled_sums, with_interval
from ringcast.scores.metrics import Sums, tss
from ringcast.scores.terms import sums_by_block
from ringcast.windows import Window, whole_days

REFERENCE = "climatology"
LABELS = {
    "brier_skill": "Brier skill",
    "calm_alarm_rate": "Alarms in calm rows",
    "storm_tss": "TSS in the storms",
}
COLUMNS = ["model", "lead_minutes", "metric", "value", "low", "high", "rows", "events"]
CAPTION = (
    "A hindcast, with all three scores from the same forecasts. Brier skill is against "
    "climatology over all rows, and a calm row is one whose target stayed above the threshold. "
    "The 95% intervals resample 27-day blocks, or for TSS whole storms."
)


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """The three scores on all rows and on the section's periods, and the reliability diagram."""
    page.heading("The outlook over all hours")
    by_lead = rows_by_lead({model: results.forecasts(model) for model in results.models})
    storms = _storms(results)
    scores = _scores(results, by_lead, storms)
    page.table("outlook", _for_readers(scores), f"{CAPTION} {_about_storms(scores)}")
    caption = "The same hindcast scores as numbers, with the rows and storm rows behind each."
    page.table("outlook_scores", scores, caption, folded=True, digits=3)
    periods = [_period(days) for days in section["periods"]]
    apart = _scores(results, _within(by_lead, periods), storms)
    if len(apart):
        caption = "The same hindcast, in the years that played no part in the model's design."
        page.table("outlook_unseen", _for_readers(apart), caption, folded=True)
    add_reliability(page, results, by_lead)


def _storms(results: Results) -> list[Window]:
    """Empty if the companion is left out of the run."""
    companion = results.companion("day_ahead")
    if companion is None:
        return []
    table = companion.all_storms
    return list(map(Window, table["start"], table["end"], table.index))


def _period(days: list[Any]) -> Window:
    return whole_days(*(date.fromisoformat(str(day)) for day in days))


def _within(by_lead: dict[int, Forecasts], periods: list[Window]) -> dict[int, Forecasts]:
    return {
        lead: {model: _rows_in(rows, periods) for model, rows in by_model.items()}
        for lead, by_model in by_lead.items()
    }


def _rows_in(rows: pd.DataFrame, windows: list[Window]) -> pd.DataFrame:
    """Where two windows overlap, each has the row, as in a study of storms."""
    parts = [
        rows[rows["time"].between(window.start, window.end)].assign(storm=window.storm)
        for window in windows
    ]
    return pd.concat(parts, ignore_index=True) if parts else rows[:0]


def _scores(results: Results, by_lead: dict[int, Forecasts], storms: list[Window]) -> pd.DataFrame:
    """A row for each lead, model and score that is defined."""
    threshold = results.task["threshold"]
    seed = results.task["seed"]
    tables = []
    for lead, by_model in by_lead.items():
        sums = {model: sums_by_block(rows, {}, threshold) for model, rows in by_model.items()}
        for model, rows in by_model.items():
            reference = sums[REFERENCE]["brier"] if REFERENCE in sums else np.nan
            overall = sums[model].assign(reference=reference)
            storm_rows = _rows_in(rows, storms)
            by_storm = sums_by_block(storm_rows.assign(block=storm_rows["storm"]), {}, threshold)
            for metric, by_block in zip(LABELS, (overall, overall, by_storm), strict=True):
                if len(by_block):
                    score = _score(metric, by_block, seed)
                    tables.append(score.assign(model=model, lead_minutes=lead))
    scores = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=COLUMNS)
    return scores.dropna(subset="value")[COLUMNS]


def _score(metric: str, by_block: Sums, seed: int) -> pd.DataFrame:
    total = by_block.sum()
    value = _evaluate(metric, total.to_frame().T).iloc[0]
    draws = _evaluate(metric, resampled_sums(by_block, seed))
    score = with_interval(value, draws, blocks=len(by_block))
    return score.assign(rows=int(total["rows"]), events=int(total["hits"] + total["misses"]))


def _evaluate(metric: str, sums: Sums) -> pd.DataFrame:
    """One column, which is NaN where the score is not defined."""
    if metric == "brier_skill":
        values = 1 - sums["brier"] / sums["reference"]
    elif metric == "calm_alarm_rate":
        values = sums["false_alarms"] / (sums["false_alarms"] + sums["correct_negatives"])
    else:
        values = tss(sums, event="")
    return values.where(np.isfinite(values)).to_frame(metric)


def _for_readers(scores: pd.DataFrame) -> pd.DataFrame:
    """A row for each lead and model, with each score and its interval in one cell."""
    rows = []
    for (lead, model), own in scores.groupby(["lead_minutes", "model"], sort=False):
        cells = {score["metric"]: _cell(score) for _, score in own.iterrows()}
        labelled = {label: cells.get(metric, MISSING) for metric, label in LABELS.items()}
        rows.append({"Model": model, "Lead": hours(lead), **labelled})
    return pd.DataFrame(rows, columns=["Model", "Lead", *LABELS.values()])


def _cell(score: pd.Series) -> str:
    form = {"brier_skill": ".3f", "calm_alarm_rate": ".1%", "storm_tss": ".2f"}[score["metric"]]
    text = format(score["value"], form)
    if score["low"] < score["high"]:
        text += f" ({score['low']:{form}} to {score['high']:{form}})"
    return text


def _about_storms(scores: pd.DataFrame) -> str:
    if (scores["metric"] == "storm_tss").any():
        return "TSS is on the rows of the storms of dst_day_ahead."
    return "There is no TSS: it needs storms of dst_day_ahead that reach the threshold here."
