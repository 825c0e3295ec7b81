"""Drawings that several pages share."""

import pandas as pd
from matplotlib.axes import Axes

from ringcast.report.drawing import draw_forecasts
from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import hours, label_panels, legend_above, panel_each


def draw_storm(
    axis: Axes, results: Results, tables: dict[str, pd.DataFrame], bands: bool = True
) -> pd.DataFrame:
    """Draw each model's rows of one storm against the observations. Return what is drawn."""
    index = results.index
    axis.set_ylabel(index.axis_label)
    return draw_forecasts(axis, tables, results.colour, index, results.task["threshold"], bands)


def add_storm_panels(
    page: Page,
    results: Results,
    name: str,
    models: list[str],
    cases: list[tuple[str, int]],
    caption: str,
    bands: bool = True,
) -> None:
    """Add a figure with a panel for each (storm, lead time), around the storm's peak."""
    figure, axes = panel_each(len(cases), across=2, height=2.5)
    data = []
    for axis, (storm, lead) in zip(axes, cases, strict=True):
        whole = {model: results.storm_forecasts(model, lead, storm) for model in models}
        tables = {model: results.around_peak(table, storm) for model, table in whole.items()}
        if tables[models[0]].empty:  # at a lead time of days, the forecasts may begin after that
            tables = whole
        drawn = draw_storm(axis, results, tables, bands)
        axis.set(title=f"Storm {storm}, lead time {hours(lead)}", ylabel="")
        data.append(drawn.assign(storm=storm, lead_minutes=lead))
    label_panels(figure, "Time (UTC)", results.index.axis_label)
    legend_above(figure)
    page.figure(name, figure, caption, pd.concat(data))
