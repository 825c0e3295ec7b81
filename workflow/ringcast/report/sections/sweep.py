"""Error against memory, or against size and dropout (Wintoft and Wik 2021, Figures 1 and 2)."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import BLUE, GREEN, INDIGO, legend_above, panel_each
from ringcast.scores.metrics import rmse

CELL_COLOURS = {"elman": INDIGO, "gru": BLUE, "lstm": GREEN}
SWEPT_LABELS = {"memory_hours": "Memory (h)", "units": "Hidden units"}
DROPOUTS = ["recurrent_dropout", "hidden_dropout"]


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """The section's models against the setting that varies most, with a panel for each dropout."""
    table = pd.DataFrame([_settings_and_errors(results, model) for model in section["models"]])
    swept = max(SWEPT_LABELS, key=lambda setting: table[setting].nunique())
    by_dropout = table.sort_values(swept).groupby(DROPOUTS)
    figure, axes = panel_each(len(by_dropout), sharey=True)
    for axis, ((recurrent, hidden), models) in zip(axes, by_dropout, strict=True):
        _draw_cells(axis, models, swept)
        axis.set_title(f"Dropout {recurrent:g} recurrent, {hidden:g} hidden")
    legend_above(figure)
    page.heading("The sweep")
    caption = (
        "Look for where the validation error stops falling. A wide gap to training is overfitting."
    )
    page.figure("sweep", figure, caption, table)


def _settings_and_errors(results: Results, model: str) -> dict[str, Any]:
    sums = results.analysis_table("fit_error", "sums", [model])
    settings = {key: sums.attrs["settings"][key] for key in ("cell", *SWEPT_LABELS, *DROPOUTS)}
    by_role = sums.query("intensity == 'all'").groupby("role")[["squared", "rows"]].sum()
    return settings | rmse(by_role).drop("test").to_dict()


def _draw_cells(axis: Axes, models: pd.DataFrame, swept: str) -> None:
    for cell, rows in models.groupby("cell"):
        shade = CELL_COLOURS[cell]
        axis.plot(rows[swept], rows["validation"], "o-", color=shade, label=f"{cell}, validation")
        axis.plot(rows[swept], rows["training"], "--", color=shade, label=f"{cell}, training")
    axis.set(xlabel=SWEPT_LABELS[swept], ylabel="RMSE (nT)")
