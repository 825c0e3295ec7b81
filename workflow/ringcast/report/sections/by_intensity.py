"""RMSE in bins of the observed index (100 nT in Wintoft and Wik 2021, Figure 4)."""

from typing import Any

import pandas as pd

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import legend_above, one_panel


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Draw the section's models, or else all, at the first lead time."""
    models = section["models"] or results.models
    table = _rmse_by_bin(results, models)
    figure, axis = one_panel()
    for model in models:
        axis.plot(table[model], "o-", color=results.colour(model), label=model)
    labels = [f"{centre:g}\n{count} rows" for centre, count in table["rows"].items()]
    axis.set_xticks(table.index, labels)
    axis.set_xlabel(f"Observed {results.index.axis_label}, centre of the bin")
    axis.set_ylabel(results.index.label("RMSE"))
    axis.set_ylim(bottom=0)
    legend_above(figure)
    page.heading("Error by intensity")
    caption = "Errors grow where training rows are few. The stormiest bins rest on a storm or two."
    page.figure("by_intensity", figure, caption, table.reset_index())


def _rmse_by_bin(results: Results, models: list[str]) -> pd.DataFrame:
    """Tabulate each bin's number of `rows` and each model's RMSE, by the bin's centre."""
    table = pd.DataFrame()
    width = 1 if results.index.in_thirds else 10 * results.index.scale
    for model in models:
        rows = results.forecasts(model, results.leads[0])
        centre = (rows["observed"] + width / 2) // width * width
        squared = (rows["forecast"] - rows["observed"]) ** 2
        bins = squared.groupby(centre.rename("centre"))
        table["rows"] = bins.size()
        table[model] = bins.mean() ** 0.5
    return table
