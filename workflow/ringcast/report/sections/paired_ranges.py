"""One model against another, overall and in each range of intensity."""

from typing import Any

import pandas as pd

from ringcast.report.page import Page
from ringcast.report.ranking import paired_columns
from ringcast.report.results import Results
from ringcast.report.score_tables import measure_text
from ringcast.report.style import hours
from ringcast.scores.alignment import Seeds, seeds_by_lead
from ringcast.scores.intensities import INTENSITIES
from ringcast.scores.metrics import rmse
from ringcast.scores.terms import sums_by_block
from ringcast.scores.uncertainty import (
    NOT_TESTABLE,
    SIGNIFICANCE,
    Resampled,
    over_seeds,
    paired_test,
    resampled_sums,
)


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Compare the section's two models: the candidate, then the reference."""
    model, other = section["models"]
    name = page.names.of(model)
    other_name = page.names.of(other)
    page.heading(f"{name} against {other_name}")
    scope = results.headline.scope
    tests = results.differences.query(
        "model == @model and other == @other and metric == 'rmse' and scope == @scope"
    )
    if set(tests["verdict"]) == {NOT_TESTABLE}:
        page.text(f"With so few storms, the difference is {NOT_TESTABLE}.")
    else:
        page.text(
            f"By a paired test over storms at the {SIGNIFICANCE:.0%} level, {name} is better than "
            f"{other_name} at {_leads(tests, 'better')}, and worse at {_leads(tests, 'worse')}."
        )
    table = (
        tests["lead_minutes"]
        .map(hours)
        .to_frame("Lead")
        .join(paired_columns(tests, "Difference (nT)"))
    )
    caption = (
        f"{measure_text('rmse', scope, results.index)}: that of {name} minus that of {other_name}."
    )
    page.table("boosting", table, caption, digits=3)
    caption = (
        "RMSE (nT), pooled over the rows whose observed index lies in each range, with a paired "
        "test on the storms that have such rows. Among so many tests, a p near "
        f"{SIGNIFICANCE:g} shows little."
    )
    page.table("ranges", _by_range(results, model, other), caption)


def _leads(tests: pd.DataFrame, verdict: str) -> str:
    leads = tests.loc[tests["verdict"] == verdict, "lead_minutes"]
    return ", ".join(map(hours, leads)) or "no lead time"


def _by_range(results: Results, model: str, other: str) -> pd.DataFrame:
    table = []
    by_lead = seeds_by_lead({name: results.with_all_seeds(name) for name in (model, other)})
    for lead, by_model in by_lead.items():
        for label, (low, high) in INTENSITIES.items():
            is_in_range = by_model[model][0]["observed"].between(low, high, inclusive="right")
            if not is_in_range.any():
                continue
            model_rmse, model_by_storm = _rmse(results, by_model[model], is_in_range)
            other_rmse, other_by_storm = _rmse(results, by_model[other], is_in_range)
            test = paired_test(model_rmse, other_rmse).loc["rmse"]
            row = {
                "Lead": hours(lead),
                "Observed": label,
                model: model_rmse.values["rmse"],
                other: other_rmse.values["rmse"],
                "Difference": test["difference"],
                "Difference low": test["low"],
                "Difference high": test["high"],
                "Storms": len(model_by_storm),
                f"{model} lower in": (model_by_storm < other_by_storm).sum(),
                "p": test["p_value"],
            }
            table.append(row)
    return pd.DataFrame(table)


def _rmse(results: Results, seeds: Seeds, chosen: pd.Series) -> tuple[Resampled, pd.Series]:
    """Compute the RMSE pooled over the chosen rows, and in each storm."""
    by_seed = [
        sums_by_block(rows[chosen], {}, results.task["threshold"], results.index) for rows in seeds
    ]
    values = [pd.Series({"rmse": rmse(sums.sum())}) for sums in by_seed]
    draws = [rmse(resampled_sums(sums, results.seed)).to_frame("rmse") for sums in by_seed]
    by_storm = pd.concat(map(rmse, by_seed), axis=1).mean(axis=1)
    return over_seeds(values, draws, by_storm.to_frame("rmse")), by_storm
