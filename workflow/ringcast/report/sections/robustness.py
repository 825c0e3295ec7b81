"""A model with its wind one step late, and with no plasma data."""

from typing import Any

import pandas as pd

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import hours


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    model, *others = section["models"]
    complete = results.storms.query("complete").index
    means = results.score("rmse", "mean_complete")
    table = pd.DataFrame({name: means[name] for name in (model, *others) if name in means})
    if delayed := results.companion("_delayed"):
        table[f"{model}, wind one step late"] = delayed.score("rmse", "mean_complete").get(model)
    without = results.analysed("without_plasma", "rmse", [model])
    table[f"{model}, no plasma data"] = (
        without[without["storm"].isin(complete)].groupby("lead_minutes")["rmse"].mean()
    )
    page.heading("With less to go on")
    caption = (
        "Mean RMSE (nT) of the complete storms. The late wind is a model trained so; the one "
        "without plasma is not retrained."
    )
    page.table("robustness", table.rename(hours).T.rename_axis("Model").reset_index(), caption)
