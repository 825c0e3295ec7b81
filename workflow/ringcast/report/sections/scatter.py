"""Forecast against observation: a panel for each model and lead."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import colour, hours, legend_above, name_of, panel_each


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    page.heading("Forecast against observation")
    cases = list(product(section["models"], results.leads))
    figure, axes = panel_each(
        len(cases), across=2 if len(cases) == 4 else 3, sharex=True, sharey=True
    )
    index, lines = name_of(results.target), []
    for axis, (model, lead) in zip(axes, cases, strict=True):
        observed, forecast = results.forecasts(model, lead)[["observed", "forecast"]].to_numpy().T
        slope, intercept = np.polyfit(observed, forecast, 1)
        ends = np.array([observed.min(), observed.max()])
        axis.plot(observed, forecast, ".", markersize=2, alpha=0.4, color=colour(model))
        axis.plot(ends, ends, color="black", linewidth=0.8, label="perfect")
        axis.plot(
            ends, slope * ends + intercept, "--", color="black", linewidth=0.8, label="fitted"
        )
        axis.set_title(f"{model}, lead {hours(lead)}: slope {slope:.2f}")
        lines.append((model, lead, slope, intercept, len(observed)))
    figure.supxlabel(f"Observed {index} (nT)", fontsize=9)
    figure.supylabel(f"Forecast {index} (nT)", fontsize=9)
    legend_above(figure)
    data = pd.DataFrame(lines, columns=["model", "lead_minutes", "slope", "intercept", "rows"])
    page.figure(
        "scatter",
        figure,
        "Every test row. A slope below 1 means that extremes are forecast too mild.",
        data,
    )
