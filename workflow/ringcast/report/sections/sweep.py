"""Error against memory, or against size and dropout (Wintoft and Wik 2021, Figures 1 and 2)."""

from typing import Any

import pandas as pd

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import BLUE, GREEN, INDIGO, legend_above, panel_each

CELLS = {"elman": INDIGO, "gru": BLUE, "lstm": GREEN}
AXES = {"memory_hours": "Memory (h)", "units": "Hidden units"}


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    rows = []
    for model in section["models"]:
        sums = results.analysed("fit_error", "sums", [model])
        total = sums.query("intensity == 'all'").groupby("role")[["squared", "rows"]].sum()
        about = {
            key: sums.attrs["settings"][key]
            for key in ("cell", *AXES, "recurrent_dropout", "hidden_dropout")
        }
        rows.append(about | ((total["squared"] / total["rows"]) ** 0.5).drop("test").to_dict())
    table = pd.DataFrame(rows)
    varied = max(AXES, key=lambda key: table[key].nunique())
    by_dropout = table.sort_values(varied).groupby(["recurrent_dropout", "hidden_dropout"])
    figure, axes = panel_each(len(by_dropout), sharey=True)
    for axis, (dropout, group) in zip(axes, by_dropout, strict=True):
        for cell, part in group.groupby("cell"):
            axis.plot(
                part[varied],
                part["validation"],
                "o-",
                color=CELLS[cell],
                label=f"{cell}, validation",
            )
            axis.plot(
                part[varied], part["training"], "--", color=CELLS[cell], label=f"{cell}, training"
            )
        axis.set(
            title="Dropout {:g} recurrent, {:g} hidden".format(*dropout),
            xlabel=AXES[varied],
            ylabel="RMSE (nT)",
        )
    legend_above(figure)
    page.heading("The sweep")
    page.figure(
        "sweep",
        figure,
        "Look for where the validation error stops falling. A wide gap to training is overfitting.",
        table,
    )
