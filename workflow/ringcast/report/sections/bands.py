"""Chosen storms with the models' 90% intervals, at every lead."""

from itertools import product
from typing import Any

from ringcast.report.page import Page
from ringcast.report.plots import add_storm_panels
from ringcast.report.results import Results


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """The section's models together, in its storms or else in the strongest."""
    enough_to_fill_a_row = 2 if len(results.leads) == 1 else 1
    storms = results.featured_storms(section["storms"], enough_to_fill_a_row)
    cases = list(product(storms, results.leads))
    page.heading("Storms with their intervals")
    caption = "Bands are 90% intervals, so the black line should leave them a tenth of the time."
    add_storm_panels(page, results, "bands", section["models"], cases, caption)
