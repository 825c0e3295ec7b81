"""Storm probabilities for each coming day: their skill, their reliability, and great storms.

The section's first model is the one that is drawn. Its `periods` are the days to show.
"""

import re
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from ringcast.report.cells import with_details
from ringcast.report.colours import PALETTE
from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import GUIDE_LINE, label_panels, legend_above, panels, with_unit
from ringcast.scores.alignment import rows_by_lead
from ringcast.scores.outlook import reliability, skill_against_base_rate

QUIET_NT = -30  # Dst stayed above this for the day before the issue time
BIN_EDGES = [0.03, 0.1, 0.2, 0.4, 0.7]
FEWEST_ROWS = 15
DAY = timedelta(days=1)
# The keys are values in a CSV file.
SET_LABELS = {"all issues": "all forecasts", "issues made in calm": "quiet-time forecasts"}


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Score all forecasts, and separately those issued in quiet times."""
    rows = _probabilities(results)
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
        page.table(name, _skill(chosen, results.seed), caption)
    model = section["models"][0]
    _add_reliability(page, {title: each[each["model"] == model] for title, each in sets.items()})
    _add_storms(page, results, rows[rows["model"] == model], section["periods"])


def _probabilities(results: Results) -> pd.DataFrame:
    """Stack the probabilities, with a row for each issue time, day, threshold and model."""
    tables = []
    by_lead = rows_by_lead({model: results.forecasts(model) for model in results.models})
    for lead, by_model in by_lead.items():
        for model, rows in by_model.items():
            for column in rows.filter(regex=r"^probability(_\d+nt)?$"):
                named = re.search(r"\d+", column)
                level = -int(named[0]) if named else results.task["threshold"]
                labels = {"model": model, "day": timedelta(minutes=lead) / DAY, "level": level}
                kept = rows[["time", "block", "observed"]]
                tables.append(kept.assign(probability=rows[column], **labels))
    return pd.concat(tables, ignore_index=True)


def _skill(rows: pd.DataFrame, seed: int) -> pd.DataFrame:
    scores = [
        skill_against_base_rate(part, level, seed).assign(Level=level, Model=model, day=day)
        for (level, model, day), part in rows.groupby(["level", "model", "day"], sort=False)
    ]
    by_row = pd.concat(scores).sort_values("Level", ascending=False, kind="stable")
    by_row["Level"] = by_row["Level"].map("{:g} nT".format).str.replace("-", "−")
    days = by_row.set_index(["Level", "Model"]).groupby("day")
    columns = [with_details(f"Day {day:g}", each) for day, each in days]
    return pd.concat(columns, axis=1).reset_index()


def _add_reliability(page: Page, sets: dict[str, pd.DataFrame]) -> None:
    levels = sorted(sets["all issues"]["level"].unique(), reverse=True)
    figure, axes = panels(len(sets), len(levels), height=2.8, sharex=True, sharey=True)
    data = []
    for row, (title, rows) in zip(axes, sets.items(), strict=True):
        for axis, level in zip(row, levels, strict=True):
            axis.plot([0, 100], [0, 100], **GUIDE_LINE)
            axis.set_title(f"{level:g} nT, {SET_LABELS[title]}")
            days = rows[rows["level"] == level].groupby("day")
            for shade, (day, part) in zip(PALETTE, days, strict=False):
                bins = reliability(part, level, BIN_EDGES, seed=0).query("rows >= @FEWEST_ROWS")
                drawn = 100 * bins
                stated = drawn["probability"]
                axis.plot(stated, drawn["frequency"], "o-", color=shade, label=f"day {day:g}")
                axis.vlines(stated, drawn["low"], drawn["high"], color=shade, alpha=0.4)
                data.append(bins.assign(issues=title, level=level, day=day))
    label_panels(figure, "Forecast probability (%)", "Observed frequency (%)")
    legend_above(figure)
    caption = (
        f"Calibrated probabilities lie on the diagonal. Bins have at least {FEWEST_ROWS} "
        "forecasts, and bars are 95% intervals from blocks of 27 days."
    )
    page.figure("three_days_reliability", figure, caption, pd.concat(data))


def _add_storms(page: Page, results: Results, rows: pd.DataFrame, periods: list[Any]) -> None:
    """Draw the periods that were tested, or else the days before the strongest storm."""
    spans = [(pd.Timestamp(first), pd.Timestamp(last) + DAY) for first, last in periods]
    spans = [span for span in spans if rows["time"].between(*span).any()]
    if not spans:
        peak = results.storms.nsmallest(1, "minimum")["peak_time"].iloc[0]
        spans = [(peak - 5 * DAY, peak + 2 * DAY)]
    levels = sorted(rows["level"].unique(), reverse=True)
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
                occurred = part["observed"] <= level
                axis.plot(part["time"], np.where(occurred, percent, np.nan), "o", color=shade, ms=4)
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
