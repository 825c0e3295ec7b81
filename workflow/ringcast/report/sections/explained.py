"""Each input's Shapley value in the strongest storm, for any model."""

from typing import Any

from ringcast.analyses.contributions import read_contributions
from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.sections.stacked import add_stacked_figure


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    page.heading("A forecast explained")
    page.text(
        "An input's contribution is its Shapley value against a quiet solar wind: how the forecast "
        "changes when the input's whole history is set from a quiet value to the measured one, "
        "averaged over the orders in which the inputs can be added."
    )
    for model in section["models"]:
        folder = results.analysis_folder("strongest_explained", model)
        contributions = read_contributions(folder, "contribution", results.leads[0])
        only_storm = contributions.index.get_level_values("storm")[0]
        add_stacked_figure(page, results, folder, model, only_storm, f"explained_{model}")
