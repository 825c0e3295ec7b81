"""A model with its solar wind one step late, and with no plasma data."""

from typing import Any

import pandas as pd

from ringcast.report.page import Page, with_row_labels
from ringcast.report.results import Results
from ringcast.report.style import hours


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Degrade the inputs of the section's first model. The other models are for comparison."""
    model = section["models"][0]
    means = results.by_lead("rmse", "mean_complete")
    table = pd.DataFrame({name: means[name] for name in section["models"] if name in means})
    if delayed := results.companion("_delayed"):
        table[f"{model}, wind one step late"] = delayed.by_lead("rmse", "mean_complete").get(model)
    without_plasma = results.analysis_table("without_plasma", "rmse", [model])
    complete = without_plasma[without_plasma["storm"].isin(results.complete_storms)]
    table[f"{model}, no plasma data"] = complete.groupby("lead_minutes")["rmse"].mean()
    page.heading("With delayed or missing inputs")
    caption = (
        "Mean RMSE (nT) of the complete storms. For the delay, the model is retrained on solar "
        "wind that arrives one step later. Without plasma data, it is not retrained."
    )
    page.table("robustness", with_row_labels(table.rename(hours).T, "Model"), caption)
