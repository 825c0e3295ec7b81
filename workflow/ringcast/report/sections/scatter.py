"""Forecast against observation: a panel for each model and lead time."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import hours, label_panels, legend_above, panel_each


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    page.heading("Forecast against observation")
    cases = list(product(section["models"], results.leads))
    across = 2 if len(cases) == 4 else 3  # four panels make a square
    figure, axes = panel_each(len(cases), across, sharex=True, sharey=True)
    lines = []
    for axis, (model, lead) in zip(axes, cases, strict=True):
        rows = results.forecasts(model, lead)
        slope, intercept = _draw_with_fit(axis, rows, results.colour(model))
        axis.set_title(f"{model}, {hours(lead)} ahead: slope {slope:.2f}")
        lines.append((model, lead, slope, intercept, len(rows)))
    index = results.index.axis_label
    label_panels(figure, f"Observed {index}", f"Forecast {index}")
    legend_above(figure)
    data = pd.DataFrame(lines, columns=["model", "lead_minutes", "slope", "intercept", "rows"])
    caption = (
        "Every test row; ringcast.load_forecasts gives them as a table. A slope below 1 means that "
        "extremes are underestimated."
    )
    page.figure("scatter", figure, caption, data, holds="the fitted lines")


def _draw_with_fit(axis: Axes, rows: pd.DataFrame, shade: str) -> tuple[float, float]:
    """Draw the points and a least-squares line, and return its slope and intercept."""
    observed = rows["observed"].to_numpy()
    forecast = rows["forecast"].to_numpy()
    slope, intercept = np.polyfit(observed, forecast, deg=1)
    ends = np.array([observed.min(), observed.max()])
    axis.plot(observed, forecast, ".", markersize=2, alpha=0.4, color=shade, rasterized=True)
    axis.plot(ends, ends, color="black", linewidth=0.8, label="perfect")
    axis.plot(ends, slope * ends + intercept, "--", color="black", linewidth=0.8, label="fitted")
    return slope, intercept
