"""The strongest storms with their errors (Iong et al. 2022, Figures 2, A1 and A2)."""

from typing import Any

import pandas as pd

from ringcast.report.page import Page
from ringcast.report.plots import around_peak, draw_storm
from ringcast.report.results import Results
from ringcast.report.style import hours, legend_above, panels


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    storms, models, lead = (
        results.featured(section["storms"], 3),
        section["models"],
        results.leads[0],
    )
    figure, axes = panels(len(storms), len(models), height=2.3, sharex="row", sharey="row")
    data = []
    for row, storm in zip(axes, storms, strict=True):
        for axis, model in zip(row, models, strict=True):
            table = around_peak(results.during(model, lead, storm), 15, 21)
            data.append(draw_storm(axis, results, {model: table}).assign(storm=storm))
            axis.plot(
                table["forecast"] - table["observed"], color="#882255", linewidth=0.7, label="error"
            )
            axis.set_title(f"Storm {storm}, {model}")
        for axis in row[1:]:
            axis.set_ylabel("")
    figure.supxlabel("Time (UTC)", fontsize=9)
    legend_above(figure)
    page.heading("The strongest storms")
    caption = (
        f"Main and early recovery phases at {hours(lead)}. A positive error in the main phase is "
        "a forecast that comes late or too mild."
    )
    page.figure("strongest", figure, caption, pd.concat(data))
