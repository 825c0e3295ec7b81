"""Inside the bagged ensemble (Xu et al. 2020)."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.score_tables import metric_table
from ringcast.report.style import colour, hours, legend_above, panel_each
from ringcast.windows import whole_days

ERRORS = {"rmse": "RMSE (nT)", "mae": "MAE (nT)", "correlation": "Correlation"}


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    model = section["models"][0]
    page.heading("Learners, families and the whole")
    _singles(page, results, model)
    page.table(
        "families",
        metric_table(results, ERRORS),
        "Table 1: the scores behind the lines above.",
        folded=True,
        digits=3,
    )
    shares = (
        (100 * results.score("double_error_share")).rename(hours).rename_axis("Lead").reset_index()
    )
    page.table(
        "double_errors",
        shares,
        "Table 2: the share (%) of errors over twice the RMSE. A normal distribution has 4.55.",
    )
    _size_and_intervals(page, results, model)
    for number, days in enumerate(section["periods"], start=1):
        window = whole_days(*map(pd.Timestamp, days))
        rows = results.forecasts(model)
        if (rows := rows[rows["valid"].between(window.start, window.end)]).empty:
            continue
        table = rows.groupby("lead_minutes").apply(_period_scores)
        caption = f"Table 3: {model} from {days[0]} to {days[1]}, with its 90% intervals."
        page.table(
            f"period_{number}",
            table.rename(hours).rename_axis("Lead").reset_index(),
            caption,
            digits=3,
        )


def _period_scores(rows: pd.DataFrame) -> pd.Series:
    error = rows["forecast"] - rows["observed"]
    scores = {
        "RMSE (nT)": np.sqrt((error**2).mean()),
        "MAE (nT)": error.abs().mean(),
        "Correlation": rows["forecast"].corr(rows["observed"]),
        "Interval length (nT)": (rows["q95"] - rows["q05"]).mean(),
        "Coverage": rows["observed"].between(rows["q05"], rows["q95"]).mean(),
    }
    return pd.Series(scores)


def _singles(page: Page, results: Results, model: str) -> None:
    singles = results.analysed("learners", "singles", [model])
    figure, axes = panel_each(len(ERRORS), height=3.2)
    for axis, (metric, label) in zip(axes, ERRORS.items(), strict=True):
        axis.scatter(
            singles["lead_minutes"] / 60,
            singles[metric],
            30,
            [colour(name) for name in singles["family"]],
            marker="_",
            alpha=0.5,
        )
        for name, scores in results.score(metric).items():
            axis.plot(scores.index / 60, scores, color=colour(name), label=name)
        axis.set(xlabel="Lead (h)", ylabel=label)
    legend_above(figure)
    page.figure(
        "learners",
        figure,
        "Dashes are single learners, in their family's colour. An ensemble should beat most "
        "of its learners.",
        singles,
    )


def _size_and_intervals(page: Page, results: Results, model: str) -> None:
    shades = dict(
        zip(
            results.leads,
            colormaps["viridis"](np.linspace(0, 0.9, len(results.leads))),
            strict=True,
        )
    )
    sizes = (
        results.analysed("learners", "sizes", [model])
        .groupby(["lead_minutes", "learners"], as_index=False)["rmse"]
        .mean()
    )
    sizes["excess"] = 100 * (
        sizes["rmse"] / sizes.groupby("lead_minutes")["rmse"].transform("last") - 1
    )
    intervals = (
        results.analysed("learners", "intervals", [model])
        .groupby(["lead_minutes", "level"], as_index=False)
        .mean(numeric_only=True)
    )
    figures = {
        "sizes": (
            sizes,
            {"learners": "Number of learners", "excess": "RMSE above the whole ensemble's (%)"},
            "Random subsets of the learners. See how soon adding more stops paying.",
        ),
        "lengths": (
            intervals,
            {"length": "Mean interval length (nT)", "coverage": "Coverage"},
            "Central intervals of 30, 50, 70, 80, 90, 95 and 99%. The last few percent cost "
            "the most length.",
        ),
    }
    for name, (table, labels, caption) in figures.items():
        figure, (axis,) = panel_each(1)
        x, y = labels
        for lead, rows in table.groupby("lead_minutes"):
            axis.plot(rows[x], rows[y], "o-", color=shades[lead], label=hours(lead))
        axis.set(xlabel=labels[x], ylabel=labels[y])
        legend_above(figure)
        page.figure(name, figure, caption, table)
