"""Forecasts of storms stronger than any in training, from the companion study `*_extremes`."""

from typing import Any

import pandas as pd

from ringcast.report.page import Page, with_row_labels
from ringcast.report.plots import add_storm_panels
from ringcast.report.results import Results
from ringcast.report.style import hours


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Show the companion's test storms at the first lead time, unless it was skipped."""
    companion = results.companion("_extremes")
    if not companion:
        return
    lead = companion.leads[0]
    tested = list(companion.storms.index)
    lowest_in_training = companion.all_storms.drop(tested)["minimum"].min()
    page.heading("Beyond the training range")
    caption = (
        f"Trained on storms no stronger than {lowest_in_training:.0f} nT. Trees flatten out near "
        "that level; a forecast should follow the black line past it."
    )
    cases = [(storm, lead) for storm in tested]
    add_storm_panels(page, companion, "extremes", companion.models, cases, caption)
    caption = f"The lowest value (nT) of each storm, observed and forecast {hours(lead)} ahead."
    page.table("lowest", _lowest_values(companion, lead), caption, digits=0)


def _lowest_values(results: Results, lead: int) -> pd.DataFrame:
    table = pd.DataFrame({"observed": results.storms["minimum"]})
    for model in results.models:
        table[model] = results.forecasts(model, lead).groupby("storm")["forecast"].min()
    return with_row_labels(table, "Storm")
