"""Forecasts made elsewhere against a model of ours, with a paired test over storms."""

from itertools import product
from typing import Any

import pandas as pd

from ringcast.report.page import Page, p_value_text
from ringcast.report.results import Results
from ringcast.report.style import hours
from ringcast.scores.uncertainty import SIGNIFICANCE, is_shown_lower, paired_test


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Each entry against the section's first model, and against that with its wind late."""
    scored = results.by_lead("rmse", "mean_complete")
    entries = [entry for entry in results.entries if entry in scored]
    if not entries:
        return
    over = f"{len(results.complete_storms)} complete of {len(results.storms)} test storms"
    rows = []
    for entry, lead in product(entries, results.leads):
        theirs = results.by_storm("rmse", lead)[entry]
        for model, ours in _our_rmse(results, section["models"][0], lead).items():
            pairs = pd.DataFrame({"ours": ours, "theirs": theirs}).loc[results.complete_storms]
            about = {"Entry": entry, "Our model": model, "Lead": hours(lead)}
            rows.append(about | _comparison(pairs["ours"], pairs["theirs"]) | {"Over": over})
    page.heading("Against forecasts made elsewhere")
    caption = (
        f"Mean RMSE (nT) on the same rows of the {over}, and a paired t-test over them at the "
        f"{SIGNIFICANCE:.0%} level. An entry may bin the wind otherwise, and so have seen a step "
        "less of it. To allow for that, our model is also shown with its wind one step late."
    )
    page.table("entries", pd.DataFrame(rows), caption)


def _our_rmse(results: Results, model: str, lead: int) -> dict[str, pd.Series]:
    """By storm. The late wind is absent if its study was left out."""
    by_model = {model: results.by_storm("rmse", lead)[model]}
    if delayed := results.companion("_delayed"):
        late = delayed.by_storm("rmse", lead)
        if model in late:
            by_model[f"{model}, wind one step late"] = late[model]
    return by_model


def _comparison(ours: pd.Series, theirs: pd.Series) -> dict[str, Any]:
    test = paired_test(ours, theirs)
    if is_shown_lower(test):
        outcome = "ours is better"
    elif is_shown_lower(paired_test(theirs, ours)):
        outcome = "theirs is better"
    else:
        outcome = "tie"
    return {
        "Theirs": theirs.mean(),
        "Ours": ours.mean(),
        "Storms that ours wins": test["wins"],
        "p": p_value_text(test["p_value"]),
        "Outcome": outcome,
    }
