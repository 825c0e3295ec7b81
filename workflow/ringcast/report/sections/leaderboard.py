"""Every model in the study's ranking at each lead time, beside its other scores."""

from typing import Any

import pandas as pd

from ringcast.report.cells import with_details
from ringcast.report.page import Page, with_row_labels
from ringcast.report.ranking import TIE_RULE, leaders_of, unranked_in_words
from ringcast.report.results import Results
from ringcast.report.score_tables import (
    HEADLINE_LABELS,
    filled_in,
    headline_digits,
    labels_for,
    measure_text,
)
from ringcast.report.style import hours
from ringcast.scores.comparison import Ranking
from ringcast.storage.files import read_json

STRONGEST_STORMS = 5
EXTRA_LABELS = {
    "delay_minutes": "Delay (min)",
    "coverage": "Coverage",
    "coverage_in_storm": "Coverage in storms",
    "interval_score": "Interval score{unit}",
}


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    page.heading("Leaderboard")
    page.text(
        f"{TIE_RULE} 'In storms' means issued {filled_in('{in_storm}', results.index)}. A lower "
        "interval score is better. "
        "Training time is for all folds and lead times, and includes the models that one builds on."
    )
    minutes = {model: _training_minutes(results, model) for model in results.models}
    scope, metric = results.headline
    label = filled_in(HEADLINE_LABELS[metric], results.index)
    digits = dict.fromkeys([label, "Difference"], headline_digits(results))
    for lead, standing in results.standings.items():
        table = _ranking(results, lead, standing)
        table["Training (core-min)"] = pd.Series(minutes)
        table["Ties with the first"] = pd.Series(_ties(standing), dtype=object)
        leaders = page.names.in_label(leaders_of(standing))
        caption = (
            f"Lead time {hours(lead)}, best first by {measure_text(metric, scope, results.index)}. "
            "The difference, with its 95% interval, and p are against the first. "
            f"Best: {leaders}.{unranked_in_words(page, results)}"
        )
        page.table(
            f"leaderboard_{lead}",
            with_row_labels(table, "Model"),
            caption,
            digits=digits,
            note=results.ranking_note,
        )


def _ties(standing: Ranking) -> dict[str, bool]:
    """Say whether each model that could be tested against the first ties with it."""
    return {model: model in standing.tied for model in standing.tests["p_value"].dropna().index}


def _ranking(results: Results, lead: int, standing: Ranking) -> pd.DataFrame:
    index = results.index
    scope, metric = results.headline
    unranked = [model for model in results.models if model not in results.ranked]
    scores = results.scores_at(metric, scope, lead).reindex([*standing.scores.index, *unranked])
    table = with_details(filled_in(HEADLINE_LABELS[metric], index), scores)
    table = table.join(with_details("Difference", standing.tests, "difference"))
    table["p"] = standing.tests["p_value"]
    if results.has_storms and metric == "rmse":
        strongest = results.by_storm("rmse", lead).loc[results.strongest_storms(STRONGEST_STORMS)]
        table[index.label(f"RMSE, {STRONGEST_STORMS} strongest storms")] = strongest.mean()
    for other, label in labels_for(EXTRA_LABELS, index).items():
        at_every_lead = results.by_lead(other).reindex(results.leads)  # NaN where not scored
        table[label] = at_every_lead.loc[lead]
    return table


def _training_minutes(results: Results, model: str) -> float | None:
    """Sum the training time over folds, or return None for forecasts made elsewhere."""
    if not results.trainer or model in results.entries:
        return None
    folds = results.forecasts(model)["fold"].unique()
    models = results.folder.parent / results.trainer / "models"
    paths = [models / model / fold / "cost.json" for fold in folds]
    return sum(read_json(path)["seconds"] for path in paths) / 60
