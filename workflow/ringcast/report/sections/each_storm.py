"""A figure for each chosen storm, with the models' 90% intervals at several lead times."""

from typing import Any

from ringcast.report.page import Page
from ringcast.report.plots import add_storm_panels
from ringcast.report.results import Results
from ringcast.report.style import with_minus


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Draw the section's storms, or else the two strongest."""
    leads = results.leads
    shown = [leads[0], *leads[1::2]]
    for number, storm in enumerate(results.featured_storms(section["storms"], 2), start=1):
        peak = results.storms.loc[storm]
        page.heading(f"The storm of {peak['peak_time']:%d %B %Y}")
        reached = with_minus(results.index.amount(peak["peak"]))
        caption = f"It reached {reached}. Bands are 90% prediction intervals."
        cases = [(storm, lead) for lead in shown]
        add_storm_panels(page, results, f"featured_{number}", section["models"], cases, caption)
