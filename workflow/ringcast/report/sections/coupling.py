"""Bz against Ey against Es (Iong et al. 2022, Table 12), from the companion study `*_coupling`."""

from typing import Any

import pandas as pd

from ringcast.report.page import Page, with_row_labels
from ringcast.report.published import published_by_model
from ringcast.report.results import Results


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """The companion's models at the first lead; nothing if it was left out."""
    companion = results.companion("_coupling")
    if not companion:
        return
    ours = companion.by_storm("rmse", results.leads[0]).mean()
    page.heading("Bz, Ey or Es?")
    _add_ranking(page, "With the past index", ours.filter(regex="_(bz|ey|es)$"))
    _add_ranking(page, "Without the past index", ours.filter(regex="_(bz|ey|es)_wind$"))
    table = ours.to_frame("Ours")
    table["Published"] = published_by_model(results, "coupling_rmse")
    caption = (
        "Table 12: mean RMSE (nT) over all test storms, with density, temperature and the "
        "named input; those ending in _wind have no past index. "
        "Some of our storms lack days, so compare the order, not the size."
    )
    page.table("coupling", with_row_labels(table, "Model").dropna(axis=1, how="all"), caption)


def _add_ranking(page: Page, condition: str, rmse: pd.Series) -> None:
    if rmse.empty:
        return
    ranked = rmse.sort_values()
    verdict = "holds" if "_bz" in ranked.index[0] else "does not hold"
    order = ", ".join(f"{model} {value:.2f}" for model, value in ranked.items())
    page.text(
        f"{condition}, best first: {order} nT. The paper's finding that Bz is best {verdict} here."
    )
