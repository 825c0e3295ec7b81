"""Every model ranked at each lead, with what a ranking by RMSE hides."""

from typing import Any

import pandas as pd

from ringcast.files import read_json
from ringcast.report.page import Page, p_text
from ringcast.report.results import Results
from ringcast.report.style import hours

STRONGEST = 5
FURTHER = {
    "delay_minutes": "Delay (min)",
    "coverage": "Coverage",
    "coverage_in_storm": "Coverage in storms",
    "interval_score": "Interval score (nT)",
}


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    page.heading("Leaderboard")
    page.text(
        "p is from a paired t-test over storms against the leader. 'In storms' means issued "
        "below −100 nT. A lower interval score is "
        "better. Training time is for all folds and leads, and includes the models that one "
        "builds on."
    )
    minutes = {model: _training_minutes(results, model) for model in results.models}
    for lead in results.leads:
        rmse = results.score("rmse").loc[lead].sort_values()
        tests = results.comparisons[results.comparisons["other"] == rmse.index[0]].query(
            "lead_minutes == @lead"
        )
        table = pd.DataFrame({"RMSE (nT)": rmse})
        table["p"] = tests.set_index("model")["p_value"].map(p_text)
        table[f"RMSE, {STRONGEST} strongest storms (nT)"] = (
            results.by_storm("rmse", lead).loc[results.featured([], STRONGEST)].mean()
        )
        for metric, label in FURTHER.items():
            table[label] = results.score(metric).reindex([lead]).loc[lead]
        table["Training (core-min)"] = pd.Series(minutes)
        page.table(
            f"leaderboard_{lead}",
            table.rename_axis("Model").reset_index(),
            f"Lead {hours(lead)}, best first.",
        )


def _training_minutes(results: Results, model: str) -> float | None:
    paths = [
        results.folder / "models" / model / fold / "cost.json"
        for fold in results.forecasts(model)["fold"].unique()
    ]
    return sum(read_json(path)["seconds"] for path in paths) / 60 if paths[0].exists() else None
