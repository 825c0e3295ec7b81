"""A storm with each input's contribution (Iong et al. 2022, Figures 5 to 8)."""

from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ringcast.analyses.contributions import by_quantity, read_contributions
from ringcast.report.colours import PALETTE
from ringcast.report.page import Page
from ringcast.report.plots import draw_storm
from ringcast.report.results import Results
from ringcast.report.style import hours, name_of, panels, with_unit

HOURS_EITHER_SIDE = 30  # of the peak
CAPTION = (
    "Top: observed (black) and forecast. Below: each input's contribution (colour, left axis) and "
    "its value (black, right axis). Bottom: their stacked shares, to show which drives the storm."
)


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Add a figure for each of the section's storms and models. All but the first are folded."""
    page.heading("Storms, input by input")
    page.text("An input's contribution here is its SHAP value, summed over its past steps.")
    storms = results.featured_storms(section["storms"], 1)
    for number, (storm, model) in enumerate(product(storms, section["models"]), start=1):
        folder = results.analysis_folder("contributions", model)
        name = f"stacked_{number}"
        add_stacked_figure(page, results, folder, model, storm, name, folded=number > 1)


def add_stacked_figure(
    page: Page,
    results: Results,
    folder: Path,
    model: str,
    storm: str,
    name: str,
    folded: bool = False,
) -> None:
    """Draw one storm from the contributions in `folder`, at the first and last lead times."""
    leads = sorted({results.leads[0], results.leads[-1]})
    by_lead = {lead: read_contributions(folder, "contribution", lead).loc[storm] for lead in leads}
    rows = len(by_lead[leads[0]].columns) + 2  # the forecast above the inputs, their shares below
    figure, axes = panels(rows, len(leads), height=1.15, sharex=True, sharey="row")
    data = []
    for (top, *below), lead in zip(axes.T, leads, strict=True):
        forecasts = results.storm_forecasts(model, lead, storm)
        forecasts = results.around_peak(forecasts, storm, HOURS_EITHER_SIDE, HOURS_EITHER_SIDE)
        contributions = by_lead[lead].reindex(forecasts.index)
        draw_storm(top, results, {model: forecasts})
        top.set_title(f"Storm {storm}, {model}, lead time {hours(lead)}")
        _draw_inputs(below, results, contributions, is_rightmost=lead == leads[-1])
        measured = results.series.filter(contributions.columns).reindex(forecasts.index)
        drawn = forecasts.join(by_quantity(contributions).add_prefix("from_")).join(measured)
        data.append(drawn.reset_index().assign(lead_minutes=lead))
    for axis in axes[:, 1:].flat:
        axis.set_ylabel("")
    caption = f"Storm {storm}, by “{page.names.of(model)}”. {CAPTION}"
    page.figure(name, figure, caption, pd.concat(data), folded=folded, wide=True)


def _draw_inputs(
    axes: list[Axes], results: Results, contributions: pd.DataFrame, is_rightmost: bool
) -> None:
    """Draw a panel for each input, and a last one for their shares."""
    times = contributions.index
    # The first colour is kept for the past index, so the solar wind's do not change without it.
    shades = PALETTE if results.target in contributions else PALETTE[1:]
    for axis, name, shade in zip(axes, contributions, shades, strict=False):
        axis.fill_between(times, contributions[name], color=shade, linewidth=0)
        axis.set_ylabel(results.index.label(f"{name_of(name)}\nadds"), fontsize=8)
        if name in results.series:
            _draw_measured(axis, results.series[name].reindex(times), name, is_rightmost)
    sizes = contributions.abs()
    percent = 100 * sizes.div(sizes.sum(axis=1), axis=0)
    axes[-1].stackplot(times, np.nan_to_num(percent.T), colors=shades)
    axes[-1].set(ylabel="Share (%)", ylim=(0, 100), xlabel="Time (UTC)")


def _draw_measured(axis: Axes, values: pd.Series, name: str, show_scale: bool) -> None:
    right = axis.twinx()
    right.plot(values, color="black", linewidth=0.6)
    in_two_lines = with_unit(name).replace(" (", "\n(")
    right.set_ylabel(in_two_lines, fontsize=8)
    right.yaxis.set_visible(show_scale)
