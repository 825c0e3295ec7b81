"""The mean index by month and hour (Wintoft and Wik 2021, Figure 6)."""

from typing import Any

import pandas as pd
from matplotlib.ticker import MaxNLocator

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import panel_each, with_unit


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    model = section["models"][0]
    rows = results.forecasts(model, results.leads[0])
    means = rows.groupby(
        [rows["valid"].dt.month.rename("month"), rows["valid"].dt.hour.rename("hour")]
    )[["observed", "forecast"]].mean()
    quiet = results.analysed("quiet_wind", "means", [model]).pivot(
        index=["month", "hour"], columns="speed", values="index"
    )
    table = pd.concat(
        [means.rename(columns=str.capitalize), quiet.rename(columns="Quiet wind, {} km/s".format)],
        axis=1,
    ).sort_index()
    figure, axes = panel_each(4, across=4, height=3.2, sharey=True)
    for axis, name in zip(axes, table, strict=True):
        pair = table.iloc[:, :2] if name in table.columns[:2] else table.iloc[:, 2:]
        grid = table[name].unstack("month")
        cells = axis.pcolormesh(
            grid.columns,
            grid.index,
            grid,
            vmin=pair.min(axis=None),
            vmax=pair.max(axis=None),
            cmap="cividis",
        )
        figure.colorbar(
            cells, ax=axis, location="bottom", label=with_unit(results.target), ticks=MaxNLocator(4)
        )
        axis.set(title=name, xlabel="Month", xticks=[3, 6, 9, 12])
    axes[0].set_ylabel("Hour (UT)")
    page.heading("Season and time of day")
    caption = (
        f"{model}. The two left maps should match. The two right ones are its answer to a "
        "made-up wind: 5 nT along the Parker spiral, "
        "5 cm⁻³, both polarities averaged. They show the variation that it has learned apart "
        "from storms."
    )
    page.figure("seasons", figure, caption, table.reset_index())
