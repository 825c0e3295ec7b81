"""The boosting criteria on validation storms (Hu et al. 2023, Table 3)."""

from typing import Any

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import hours


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    sums = results.analysed("fit_error", "sums", section["models"]).query("role == 'validation'")
    total = sums.groupby(["lead_minutes", "model", "intensity"])[["squared", "rows"]].sum()
    table = (
        ((total["squared"] / total["rows"]) ** 0.5)
        .unstack()[sums["intensity"].unique()]
        .reset_index()
    )
    table = table.assign(lead_minutes=table["lead_minutes"].map(hours)).rename(
        columns={"lead_minutes": "Lead", "model": "Model"}
    )
    page.heading("The three criteria")
    page.table(
        "criteria", table, "Table 3: RMSE (nT) on the validation storms, by observed intensity."
    )
