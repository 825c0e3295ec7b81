"""The strongest storms with their errors (Iong et al. 2022, Figures 2, A1 and A2)."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from ringcast.report.page import Page
from ringcast.report.plots import draw_storm
from ringcast.report.results import Results
from ringcast.report.style import GUIDE_LINE, hours, label_panels, legend_above, panels


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Draw a row per storm (the section's, or else the three strongest) and a column per model."""
    storms = results.featured_storms(section["storms"], 3)
    models = section["models"]
    lead = results.leads[0]
    figure, axes = panels(len(storms), len(models), height=2.3, sharex="row", sharey="row")
    data = []
    for row, storm in zip(axes, storms, strict=True):
        for axis, model in zip(row, models, strict=True):
            data.append(_draw_with_error(axis, results, model, lead, storm))
    for axis in axes[:, 1:].flat:
        axis.set_ylabel("")
    label_panels(figure, "Time (UTC)")
    legend_above(figure)
    page.heading("The strongest storms")
    sign = "positive" if results.index.stormy == "low" else "negative"
    caption = (
        f"Main and early recovery phases at {hours(lead)}. A {sign} error in the main phase is "
        "a forecast that is late or too weak."
    )
    page.figure("strongest", figure, caption, pd.concat(data), wide=True)


def _draw_with_error(
    axis: Axes, results: Results, model: str, lead: int, storm: str
) -> pd.DataFrame:
    whole_storm = results.storm_forecasts(model, lead, storm)
    table = results.around_peak(whole_storm, storm, hours_before=15, hours_after=21)
    drawn = draw_storm(axis, results, {model: table})
    error = table["forecast"] - table["observed"]
    axis.plot(error, label="error", **GUIDE_LINE)
    axis.set_title(f"Storm {storm}, {model}")
    return drawn.assign(storm=storm, **{f"{model} error": error.to_numpy()})
