"""Every model ranked at each lead, with what a ranking by RMSE hides."""

from typing import Any

import pandas as pd

from ringcast.files import read_json
from ringcast.report.page import Page, p_value_text, with_row_labels
from ringcast.report.results import Results
from ringcast.report.style import hours

STRONGEST_STORMS = 5
FURTHER_LABELS = {
    "delay_minutes": "Delay (min)",
    "coverage": "Coverage",
    "coverage_in_storm": "Coverage in storms",
    "interval_score": "Interval score (nT)",
}


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """A table of all models for each lead."""
    page.heading("Leaderboard")
    page.text(
        "p is from a paired t-test over storms against the leader. 'In storms' means issued "
        "below −100 nT. A lower interval score is better. Training time is for all folds and "
        "leads, and includes the models that one builds on."
    )
    minutes = {model: _training_minutes(results, model) for model in results.models}
    for lead in results.leads:
        table = _ranking(results, lead)
        table["Training (core-min)"] = pd.Series(minutes)
        caption = f"Lead {hours(lead)}, best first."
        page.table(f"leaderboard_{lead}", with_row_labels(table, "Model"), caption)


def _ranking(results: Results, lead: int) -> pd.DataFrame:
    rmse = results.by_lead("rmse").loc[lead].sort_values()
    leader = rmse.index[0]
    tests = results.comparisons.query("lead_minutes == @lead")
    against_leader = tests[tests["other"] == leader].set_index("model")
    strongest = results.by_storm("rmse", lead).loc[results.strongest_storms(STRONGEST_STORMS)]
    table = pd.DataFrame({"RMSE (nT)": rmse})
    table["p"] = against_leader["p_value"].map(p_value_text)
    table[f"RMSE, {STRONGEST_STORMS} strongest storms (nT)"] = strongest.mean()
    for metric, label in FURTHER_LABELS.items():
        at_every_lead = results.by_lead(metric).reindex(results.leads)  # NaN where not scored
        table[label] = at_every_lead.loc[lead]
    return table


def _training_minutes(results: Results, model: str) -> float | None:
    """None for forecasts that came from outside the workflow."""
    folds = results.forecasts(model)["fold"].unique()
    paths = [results.folder / "models" / model / fold / "cost.json" for fold in folds]
    if not paths[0].exists():
        return None
    return sum(read_json(path)["seconds"] for path in paths) / 60
