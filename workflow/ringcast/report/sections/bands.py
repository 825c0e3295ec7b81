"""Chosen storms with the models' 90% prediction intervals, at every lead time."""

from itertools import product
from typing import Any

from ringcast.report.page import Page
from ringcast.report.plots import add_storm_panels
from ringcast.report.results import Results


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Draw the section's models together, in its storms or else in the strongest."""
    enough_to_fill_a_row = 2 if len(results.leads) == 1 else 1
    storms = results.featured_storms(section["storms"], enough_to_fill_a_row)
    cases = list(product(storms, results.leads))
    page.heading("Storms with prediction intervals")
    caption = "Bands are 90% prediction intervals: 10% of observations (black) should be outside."
    add_storm_panels(page, results, "bands", section["models"], cases, caption)
