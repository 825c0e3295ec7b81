"""The base learners of the bagging ensemble (Xu et al. 2020)."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes

from ringcast.report.page import Page, with_row_labels
from ringcast.report.results import Results
from ringcast.report.score_tables import metric_table
from ringcast.report.style import hours, legend_above, one_panel, panel_each
from ringcast.series.windows import whole_days

ERROR_LABELS = {"rmse": "RMSE (nT)", "mae": "MAE (nT)", "correlation": "Correlation"}
PALEST_SHADE = 0.9  # the end of viridis is too pale on white


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Analyse the ensemble (the section's first model), with a table for each of its `periods`."""
    model = section["models"][0]
    page.heading("Base learners, their families and the ensemble")
    _add_single_learners(page, results, model)
    caption = "As Table 1 of Xu et al. (2020): each family's errors, and the ensemble's."
    page.table("families", metric_table(results, ERROR_LABELS), caption, folded=True, digits=3)
    _add_double_errors(page, results)
    _add_sizes(page, results, model)
    _add_interval_lengths(page, results, model)
    for number, days in enumerate(section["periods"], start=1):
        _add_period(page, results.forecasts(model), model, days, f"period_{number}")


def _add_single_learners(page: Page, results: Results, model: str) -> None:
    singles = results.analysis_table("learners", "singles", [model])
    lead_hours = singles["lead_minutes"] / 60
    colours = [results.colour(family) for family in singles["family"]]
    figure, axes = panel_each(len(ERROR_LABELS), height=3.2)
    for axis, (metric, label) in zip(axes, ERROR_LABELS.items(), strict=True):
        axis.scatter(lead_hours, singles[metric], s=30, c=colours, marker="_", alpha=0.5)
        for name, scores in results.by_lead(metric).items():
            axis.plot(scores.index / 60, scores, color=results.colour(name), label=name)
        axis.set(xlabel="Lead time (h)", ylabel=label)
    legend_above(figure)
    caption = (
        "Dashes are single learners, in their family's colour. An ensemble should beat most "
        "of its learners."
    )
    page.figure("learners", figure, caption, singles, holds="the single learners")


def _add_double_errors(page: Page, results: Results) -> None:
    percent = 100 * results.by_lead("double_error_share")
    caption = (
        "As Table 2 of Xu et al. (2020): the share (%) of errors over twice the RMSE. A normal "
        "distribution has 4.55."
    )
    page.table("double_errors", with_row_labels(percent.rename(hours), "Lead"), caption)


def _add_sizes(page: Page, results: Results, model: str) -> None:
    subsets = results.analysis_table("learners", "sizes", [model])
    sizes = subsets.groupby(["lead_minutes", "learners"], as_index=False)["rmse"].mean()
    whole_ensemble = sizes.groupby("lead_minutes")["rmse"].transform("last")
    sizes["excess"] = 100 * (sizes["rmse"] / whole_ensemble - 1)
    labels = {"learners": "Number of learners", "excess": "RMSE above the whole ensemble's (%)"}
    caption = "Random subsets of the learners. The curves flatten where more no longer help."
    figure, axis = one_panel(height=2.8)
    _line_for_each_lead(axis, sizes, labels, results.leads)
    legend_above(figure)
    page.figure("sizes", figure, caption, sizes)


def _add_interval_lengths(page: Page, results: Results, model: str) -> None:
    by_fold = results.analysis_table("learners", "intervals", [model])
    key = ["ensemble", "lead_minutes", "level"]
    by_fold["ensemble"] = by_fold["ensemble"].replace("all", model)
    means = by_fold.groupby(key, as_index=False, sort=False).mean(numeric_only=True)
    labels = {"length": "Mean interval length (nT)", "coverage": "Coverage"}
    ensembles = means.groupby("ensemble", sort=False)
    figure, axes = panel_each(len(ensembles), across=2, height=2.4, sharex=True, sharey=True)
    for axis, (name, rows) in zip(axes, ensembles, strict=True):
        _line_for_each_lead(axis, rows, labels, results.leads)
        axis.set_title(page.names.of(str(name)))
    legend_above(figure)
    caption = (
        "Central intervals of 30, 50, 70, 80, 90, 95 and 99%. The length grows fastest "
        "over the last few percent."
    )
    page.figure("lengths", figure, caption, means)


def _line_for_each_lead(
    axis: Axes, table: pd.DataFrame, labels: dict[str, str], leads: list[int]
) -> None:
    """Draw a line for each lead time. `labels` names the x column, then the y column."""
    across, up = labels
    shades = colormaps["viridis"](np.linspace(0, PALEST_SHADE, len(leads)))
    for lead, rows in table.groupby("lead_minutes"):
        shade = shades[leads.index(lead)]
        axis.plot(rows[across], rows[up], "o-", color=shade, label=hours(lead))
    axis.set(xlabel=labels[across], ylabel=labels[up])


def _add_period(
    page: Page, forecasts: pd.DataFrame, model: str, days: list[str], name: str
) -> None:
    first_day, last_day = days
    window = whole_days(pd.Timestamp(first_day), pd.Timestamp(last_day))
    rows = forecasts[forecasts["valid"].between(window.start, window.end)]
    if rows.empty:
        return
    table = rows.groupby("lead_minutes").apply(_period_scores).rename(hours)
    caption = (
        f"As Table 3 of Xu et al. (2020): {page.names.of(model)}, {first_day} to {last_day}, with "
        "its 90% intervals."
    )
    page.table(name, with_row_labels(table, "Lead"), caption, digits=3)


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
