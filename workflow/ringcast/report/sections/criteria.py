"""The boosting criteria on validation storms (Hu et al. 2023, Table 3)."""

from typing import Any

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import hours
from ringcast.scores.metrics import rmse


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Compare the section's models, one for each criterion."""
    sums = results.analysis_table("fit_error", "sums", section["models"])
    validation = sums.query("role == 'validation'")
    totals = validation.groupby(["lead_minutes", "model", "intensity"])[["squared", "rows"]].sum()
    intensities = validation["intensity"].unique()
    table = rmse(totals).unstack("intensity")[intensities].reset_index()
    table["lead_minutes"] = table["lead_minutes"].map(hours)
    table = table.rename(columns={"lead_minutes": "Lead", "model": "Model"})
    page.heading("The three boosting criteria")
    caption = (
        "As Table 3 of Hu et al. (2023), but with cut-down boosting: RMSE (nT) on validation "
        "storms, by intensity."
    )
    page.table("criteria", table, caption)
