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
    index = companion.index
    strongest = companion.all_storms.drop(tested).nlargest(1, "severity")["peak"].iloc[0]
    page.heading("Beyond the training range")
    caption = (
        f"Trained on storms no stronger than {index.amount(strongest)}. Trees flatten out near "
        "that level; a forecast should follow the black line past it."
    )
    cases = [(storm, lead) for storm in tested]
    add_storm_panels(page, companion, "extremes", companion.models, cases, caption)
    peak = index.label(f"{index.stormiest} value")
    caption = f"The {peak} of each storm, observed and forecast {hours(lead)} ahead."
    page.table("lowest", _peaks(companion, lead), caption, digits=index.digits)


def _peaks(results: Results, lead: int) -> pd.DataFrame:
    table = pd.DataFrame({"observed": results.storms["peak"]})
    for model in results.models:
        by_storm = results.forecasts(model, lead).groupby("storm")["forecast"]
        table[model] = by_storm.min() if results.index.stormy == "low" else by_storm.max()
    return with_row_labels(table, "Storm")
