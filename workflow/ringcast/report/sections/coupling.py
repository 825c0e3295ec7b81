"""Bz against Ey against Es (Iong et al. 2022, Table 12), from the companion study `*_coupling`."""

import re
from typing import Any

import pandas as pd

from ringcast.report.page import Page, with_row_labels
from ringcast.report.published import published_by_model
from ringcast.report.ranking import COLUMNS_IN_WORDS, TIE_RULE, ranking_row
from ringcast.report.results import Results
from ringcast.scores.comparison import Ranking

MODEL_PATTERNS = {
    "With the past index": "_(bz|ey|es)$",
    "Without the past index": "_(bz|ey|es)_wind$",
}


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Compare the companion's models at the first lead time, unless it was skipped."""
    companion = results.companion("_coupling")
    if not companion:
        return
    lead = results.leads[0]
    # The paper's table is of all its test storms, so this one keeps the incomplete ones.
    over = f"all {len(companion.storms)} test storms"
    table = companion.by_lead("rmse", "mean").loc[lead].to_frame("Ours")
    table["Published"] = published_by_model(results, "coupling_rmse")
    table["Ours, pooled"] = companion.by_lead("rmse", "pooled").loc[lead]
    table["Over"] = over
    incomplete = len(companion.storms) - len(companion.complete_storms)
    caption = (
        f"As Table 12 of Iong et al. (2022): RMSE (nT) over {over}, with density, temperature and "
        "the named input, with and without the past index. 'Ours' is the mean over storms; "
        "the paper does not say whether its own is a mean or pooled. "
        f"Incomplete storms here: {incomplete}. Compare the order, not the size."
    )
    page.heading("Bz, Ey or Es?")
    page.table("coupling", with_row_labels(table, "Model").dropna(axis=1, how="all"), caption)
    caption = f"The best input, by the mean RMSE over {over}. {COLUMNS_IN_WORDS} {TIE_RULE}"
    page.table("coupling_ranking", _rankings(companion, lead), caption)


def _rankings(companion: Results, lead: int) -> pd.DataFrame:
    rows = []
    for condition, pattern in MODEL_PATTERNS.items():
        models = [model for model in companion.models if re.search(pattern, model)]
        if len(models) > 1:
            standing = companion.rank(models, "mean", "rmse")[lead]
            verdict = {"Bz is best, as in the paper": _is_bz_best(standing)}
            rows.append({"Models": condition} | ranking_row(standing) | verdict)
    return pd.DataFrame(rows)


def _is_bz_best(standing: Ranking) -> str:
    if not standing.is_testable:
        return "undecided"
    leaders = [standing.first, *standing.tied]
    if not any("_bz" in model for model in leaders):
        return "no"
    return "undecided" if standing.tied else "yes"
