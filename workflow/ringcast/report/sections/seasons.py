"""The mean index by month and hour (Wintoft and Wik 2021, Figure 6)."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import panel_each, with_unit


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Map the section's first model: twice on the test rows, and twice in a quiet solar wind."""
    model = section["models"][0]
    tested = _test_means(results, model)
    quiet = _quiet_means(results, model)
    table = pd.concat([tested, quiet], axis=1).sort_index()
    figure, axes = panel_each(4, across=4, height=3.2, sharey=True)
    _draw_maps(axes[:2], table[tested.columns], with_unit(results.target))
    _draw_maps(axes[2:], table[quiet.columns], with_unit(results.target))
    axes[0].set_ylabel("Hour (UT)")
    page.heading("Season and time of day")
    caption = (
        f"{page.names.of(model)}. The first two maps should match. The last two are its response "
        "to a synthetic quiet solar wind: 5 nT along the Parker spiral, 5 cm⁻³, both polarities "
        "averaged. They show the variation that it has learned apart from storms."
    )
    page.figure("seasons", figure, caption, table.reset_index())


def _test_means(results: Results, model: str) -> pd.DataFrame:
    rows = results.forecasts(model, results.leads[0])
    month = rows["valid"].dt.month.rename("month")
    hour = rows["valid"].dt.hour.rename("hour")
    means = rows.groupby([month, hour])[["observed", "forecast"]].mean()
    return means.rename(columns=str.capitalize)


def _quiet_means(results: Results, model: str) -> pd.DataFrame:
    means = results.analysis_table("quiet_wind", "means", [model])
    by_speed = means.pivot(index=["month", "hour"], columns="speed", values="index")
    return by_speed.rename(columns=lambda speed: f"Quiet wind, {speed} km/s")


def _draw_maps(axes: Iterable[Axes], means: pd.DataFrame, label: str) -> None:
    """Draw a map for each column, all on one colour scale."""
    colour_scale = {"vmin": means.min(axis=None), "vmax": means.max(axis=None), "cmap": "cividis"}
    for axis, name in zip(axes, means, strict=True):
        grid = means[name].unstack("month")
        cells = axis.pcolormesh(grid.columns, grid.index, grid, **colour_scale)
        axis.figure.colorbar(cells, ax=axis, location="bottom", label=label, ticks=MaxNLocator(4))
        axis.set(title=name, xlabel="Month", xticks=[3, 6, 9, 12])
