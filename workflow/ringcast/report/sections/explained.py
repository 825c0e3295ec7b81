"""The strongest storm, input by input, for any model."""

from typing import Any

from ringcast.explanations.contributions import read_contributions
from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.sections.stacked import add_storm


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    page.heading("A forecast explained")
    for model in section["models"]:
        folder = results.analysis("strongest_explained", model)
        storm, _ = read_contributions(folder, "contribution", results.leads[0]).index[0]
        add_storm(page, results, folder, model, storm, f"explained_{model}")
