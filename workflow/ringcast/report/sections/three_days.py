"""Storm probabilities for each coming day: their skill, their reliability, and great storms.

The section's first model is the one that is drawn. Its `periods` are the days to show.
"""

from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from ringcast.report import exceedance
from ringcast.report.colours import PALETTE
from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import label_panels, legend_above, panels, with_unit

QUIET_NT = -30  # Dst stayed above this for the day before the issue time
DAY = timedelta(days=1)
DAY_MINUTES = 1440
DIAGRAM = exceedance.Diagram([0.03, 0.1, 0.2, 0.4, 0.7], lambda lead: f"Day {lead / DAY_MINUTES:g}")
# The keys are values in a CSV file.
SET_LABELS = {"all issues": "all forecasts", "issues made in calm": "quiet-time forecasts"}


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Score all forecasts, and separately those issued in quiet times."""
    rows = exceedance.probabilities(results, results.models)
    rows["day"] = rows["lead_minutes"] / DAY_MINUTES
    is_quiet = rows["time"].map(results.series["dst_min_24h"]) > QUIET_NT
    sets = {"all issues": rows, "issues made in calm": rows[is_quiet]}
    page.heading("Three days ahead")
    page.text(
        "Each probability is that the lowest hourly Dst of a day reaches a threshold. Day 1 is the "
        f"24 h after the issue time. Before a quiet-time forecast, Dst had stayed above {QUIET_NT} "
        "nT for a day: that is when a warning has value."
    )
    for name, (title, chosen) in zip(("skill", "skill_in_calm"), sets.items(), strict=True):
        caption = (
            f"Brier skill of {SET_LABELS[title]}, against their own base rate. The 95% intervals "
            "resample blocks of 27 days."
        )
        page.table(name, exceedance.skill_table(chosen, results, DIAGRAM.lead_name), caption)
    model = section["models"][0]
    of_model = {title: each[each["model"] == model] for title, each in sets.items()}
    _add_reliability(page, results, of_model)
    _add_storms(page, results, rows[rows["model"] == model], section["periods"])


def _add_reliability(page: Page, results: Results, sets: dict[str, pd.DataFrame]) -> None:
    levels = exceedance.levels_in(sets["all issues"], results.index)
    figure, axes = panels(len(sets), len(levels), height=2.8, sharex=True, sharey=True)
    data = []
    for row, (title, rows) in zip(axes, sets.items(), strict=True):
        for axis, level in zip(row, levels, strict=True):
            axis.set_title(f"{results.index.level_name(level)}, {SET_LABELS[title]}")
            bins = exceedance.draw_reliability(axis, rows[rows["level"] == level], DIAGRAM)
            data.append(bins.assign(issues=title, level=level))
    label_panels(figure, "Forecast probability (%)", "Observed frequency (%)")
    legend_above(figure)
    page.figure("three_days_reliability", figure, exceedance.DIAGRAM_CAPTION, pd.concat(data))


def _add_storms(page: Page, results: Results, rows: pd.DataFrame, periods: list[Any]) -> None:
    """Draw the periods that were tested, or else the days before the strongest storm."""
    spans = [(pd.Timestamp(first), pd.Timestamp(last) + DAY) for first, last in periods]
    spans = [span for span in spans if rows["time"].between(*span).any()]
    if not spans:
        peak = results.storms.nlargest(1, "severity")["peak_time"].iloc[0]
        spans = [(peak - 5 * DAY, peak + 2 * DAY)]
    levels = exceedance.levels_in(rows, results.index)
    figure, axes = panels(len(levels) + 1, len(spans), height=1.8, sharex="col", sharey="row")
    data = []
    for column, (start, end) in zip(axes.T, spans, strict=True):
        shown = rows[rows["time"].between(start, end)]
        column[-1].plot(results.series.loc[start:end, "dst"], color="black")
        for axis, level in zip(column[:-1], levels, strict=True):
            days = shown[shown["level"] == level].groupby("day")
            for shade, (day, part) in zip(PALETTE, days, strict=False):
                percent = 100 * part["probability"]
                axis.plot(part["time"], percent, color=shade, label=f"day {day:g}")
                axis.plot(
                    part["time"], np.where(part["event"], percent, np.nan), "o", color=shade, ms=4
                )
            axis.set_ylim(0, 103)
        data.append(shown.drop(columns="block"))
    for axis, level in zip(axes[:-1, 0], levels, strict=True):
        axis.set_ylabel(f"Probability of\n≤ {level:g} nT (%)")
    axes[-1, 0].set_ylabel(with_unit("dst"))
    label_panels(figure, "Issue time (UTC)")
    legend_above(figure)
    caption = (
        "The probabilities as they were issued before great storms, and the Dst that was known "
        "then. A dot marks a day that did reach the threshold."
    )
    page.figure("three_days_storms", figure, caption, pd.concat(data))
