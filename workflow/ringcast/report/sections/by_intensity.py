"""RMSE in 100 nT bins of the observed index (Wintoft and Wik 2021, Figure 4)."""

from typing import Any

import pandas as pd

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import colour, legend_above, panels, with_unit


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    figure, ((axis,),) = panels()
    table = pd.DataFrame()
    for model in section["models"] or results.models:
        rows = results.forecasts(model, results.leads[0])
        bins = ((rows["forecast"] - rows["observed"]) ** 2).groupby(
            ((rows["observed"] + 50) // 100 * 100).rename("centre")
        )
        table["rows"], table[model] = bins.size(), bins.mean() ** 0.5
        axis.plot(table[model], "o-", color=colour(model), label=model)
    axis.set_xticks(
        table.index, [f"{centre:g}\n{count} rows" for centre, count in table["rows"].items()]
    )
    axis.set(
        xlabel=f"Observed {with_unit(results.target)}, centre of the bin",
        ylabel="RMSE (nT)",
        ylim=0,
    )
    legend_above(figure)
    page.heading("Error by intensity")
    page.figure(
        "by_intensity",
        figure,
        "Errors grow where training rows are few. The leftmost bins rest on a storm or two.",
        table.reset_index(),
    )
