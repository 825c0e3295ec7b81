"""Chosen storms with the models' 90% intervals, at every lead."""

from itertools import product
from typing import Any

from ringcast.report.page import Page
from ringcast.report.plots import storm_panels
from ringcast.report.results import Results


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    storms = results.featured(section["storms"], 2 if len(results.leads) == 1 else 1)
    page.heading("Storms with their intervals")
    caption = "Bands are 90% intervals, so the black line should leave them a tenth of the time."
    storm_panels(
        page, results, "bands", section["models"], list(product(storms, results.leads)), caption
    )
