"""Forecasts of storms stronger than any in training, from the companion study `*_extremes`."""

from typing import Any

import pandas as pd

from ringcast.report.page import Page
from ringcast.report.plots import storm_panels
from ringcast.report.results import Results
from ringcast.report.style import hours


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    if not (other := results.companion("_extremes")):
        return
    lead, storms = other.leads[0], list(other.storms.index)
    weakest = other.all_storms.drop(storms)["minimum"].min()
    page.heading("Beyond the training range")
    caption = (
        f"Trained on storms no stronger than {weakest:.0f} nT. Trees flatten out near that level; "
        "a forecast should follow the black line past it."
    )
    storm_panels(
        page, other, "extremes", other.models, [(storm, lead) for storm in storms], caption
    )
    lowest = {
        model: other.forecasts(model, lead).groupby("storm")["forecast"].min()
        for model in other.models
    }
    table = (
        pd.DataFrame({"observed": other.storms["minimum"], **lowest}, index=storms)
        .rename_axis("Storm")
        .reset_index()
    )
    page.table(
        "lowest",
        table,
        f"The lowest value (nT) of each storm, observed and forecast {hours(lead)} ahead.",
        digits=0,
    )
