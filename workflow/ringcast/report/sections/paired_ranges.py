"""One model against another, storm by storm, overall and in each range of intensity."""

from typing import Any

import pandas as pd

from ringcast.report.page import Page, p_value_text
from ringcast.report.results import Results
from ringcast.report.style import hours
from ringcast.scores.alignment import Forecasts, rows_by_lead
from ringcast.scores.intensities import INTENSITIES
from ringcast.scores.metrics import rmse
from ringcast.scores.terms import sums_by_block
from ringcast.scores.uncertainty import SIGNIFICANCE, paired_test


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """The section names two models: the one in question, then the one to beat."""
    model, other = section["models"]
    name = page.names.of(model)
    other_name = page.names.of(other)
    page.heading(f"{name} against {other_name}")
    tests = results.comparisons.query("model == @model and other == @other")
    significant = tests[tests["p_value"] < SIGNIFICANCE]
    better = _leads_text(significant[significant["difference"] < 0])
    worse = _leads_text(significant[significant["difference"] > 0])
    page.text(
        f"By a paired t-test over storms at the {SIGNIFICANCE:.0%} level, {name} is better "
        f"than {other_name} at {better}, and worse at {worse}."
    )
    columns = {
        "Lead": tests["lead_minutes"].map(hours),
        "Difference (nT)": tests["difference"],
        "p": tests["p_value"].map(p_value_text),
    }
    caption = f"Mean over storms of the RMSE of {name} less that of {other_name}."
    page.table("boosting", pd.DataFrame(columns), caption, digits=3)
    caption = (
        "RMSE (nT), pooled over the rows whose observed index lies in each range, with the paired "
        "test on the storms that have such rows. Among so many tests, a p near "
        f"{SIGNIFICANCE:g} shows little."
    )
    page.table("ranges", _by_range(results, model, other), caption)


def _leads_text(tests: pd.DataFrame) -> str:
    return ", ".join(map(hours, tests["lead_minutes"])) or "no lead"


def _by_range(results: Results, model: str, other: str) -> pd.DataFrame:
    table = []
    threshold = results.task["threshold"]
    by_lead = rows_by_lead({name: results.forecasts(name) for name in (model, other)})
    for lead, by_model in by_lead.items():
        for label, (low, high) in INTENSITIES.items():
            in_range = _in_range(by_model, low, high)
            if in_range[model].empty:
                continue
            ours = sums_by_block(in_range[model], {}, threshold)
            theirs = sums_by_block(in_range[other], {}, threshold)
            test = paired_test(rmse(ours), rmse(theirs))
            row = {
                "Lead": hours(lead),
                "Observed": label,
                model: rmse(ours.sum()),
                other: rmse(theirs.sum()),
                "Storms": test["pairs"],
                f"{model} lower in": test["wins"],
                "p": p_value_text(test["p_value"]),
            }
            table.append(row)
    return pd.DataFrame(table)


def _in_range(by_model: Forecasts, low: float, high: float) -> Forecasts:
    return {
        name: rows[rows["observed"].between(low, high, inclusive="right")]
        for name, rows in by_model.items()
    }
