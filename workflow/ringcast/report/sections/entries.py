"""Forecasts made elsewhere against one of the study's models, with a paired test over storms."""

from itertools import product
from typing import Any

import pandas as pd

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import hours
from ringcast.scores.uncertainty import SIGNIFICANCE, paired_means, verdict

OUTCOMES = {"better": "ours is better", "worse": "theirs is better"}


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Test each entry against the section's first model, also with its solar wind delayed."""
    scored = results.by_lead("rmse", "mean_complete")
    entries = [entry for entry in results.entries if entry in scored]
    if not entries:
        return
    over = f"{len(results.complete_storms)} complete of {len(results.storms)} test storms"
    rows = []
    for entry, lead in product(entries, results.leads):
        entry_rmse = results.by_storm("rmse", lead).loc[results.complete_storms, entry]
        model = section["models"][0]
        for label, study in _forms(results, model).items():
            about = {"Entry": entry, "Our model": label, "Lead": hours(lead)}
            rows.append(about | _comparison(study, model, lead, entry_rmse) | {"Over": over})
    page.heading("Against forecasts made elsewhere")
    caption = (
        f"{results.index.label('Mean RMSE')} on the same rows of the {over}, and a paired test "
        "over them at the "
        f"{SIGNIFICANCE:.0%} level. An entry may bin the solar wind differently, and so have seen "
        "one step less of it. Our model is therefore also shown with its solar wind one step late."
    )
    page.table("entries", pd.DataFrame(rows), caption, note=results.ranking_note)


def _forms(results: Results, model: str) -> dict[str, Results]:
    """Map the model's label, and that of its delayed form if that was run, to their studies."""
    forms = {model: results}
    delayed = results.companion("_delayed")
    if delayed and model in delayed.models:
        forms[f"{model}, wind one step late"] = delayed
    return forms


def _comparison(study: Results, model: str, lead: int, entry_rmse: pd.Series) -> dict[str, Any]:
    model_rmse = study.by_storm("rmse", lead)[model].reindex(entry_rmse.index)
    test = paired_means(model_rmse, entry_rmse, study.seed)
    mean = study.scores_at("rmse", "mean_complete", lead).loc[model]
    test["seed_spread"] = mean.get("seed_spread", 0)
    outcome = verdict(test, "rmse")
    return {
        "Theirs": entry_rmse.mean(),
        "Ours": model_rmse.mean(),
        "Difference": test["difference"],
        "Difference low": test["low"],
        "Difference high": test["high"],
        "Storms that ours wins": (model_rmse < entry_rmse).sum(),
        "p": test["p_value"],
        "Outcome": OUTCOMES.get(outcome, outcome),
    }
