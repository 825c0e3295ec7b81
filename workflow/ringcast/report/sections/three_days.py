"""Storm probabilities for each coming day: their skill, their reliability, and great storms.

The section's first model is the one that is drawn. Its `periods` are the days to show.
"""

from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from ringcast.report import alarm_scores, exceedance
from ringcast.report.alarm_scores import DAY_MINUTES
from ringcast.report.colours import PALETTE
from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import label_panels, legend_above, panels, with_minus

# In quiet times, the index did not reach this in the day before the issue time.
UNQUIET = {"dst": -30, "kp": 4}
DAY_ONE = {"dst": "24 h", "kp": "eight blocks that begin"}
DAY = timedelta(days=1)
DIAGRAM = exceedance.Diagram([0.03, 0.1, 0.2, 0.4, 0.7], lambda lead: f"Day {lead / DAY_MINUTES:g}")
# The keys are values in a CSV file.
SET_LABELS = {"all issues": "all forecasts", "issues made in calm": "quiet-time forecasts"}


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Score all forecasts, and separately those issued in quiet times."""
    index = results.index.base
    rows = exceedance.probabilities(results, results.models)
    rows["day"] = rows["lead_minutes"] / DAY_MINUTES
    last_peak = rows["time"].map(results.series[f"{index.key}_{index.extreme}_24h"])
    is_quiet = last_peak.notna() & ~index.reaches(last_peak, UNQUIET[index.key])
    sets = {"all issues": rows, "issues made in calm": rows[is_quiet]}
    page.heading("Three days ahead")
    page.text(
        f"Each probability is that the {index.stormiest} {index.name} of a day reaches a "
        f"threshold. Day 1 is the {DAY_ONE[index.key]} after the issue time. Before a quiet-time "
        f"forecast, {index.name} had stayed {index.calmer} "
        f"{index.with_unit(str(UNQUIET[index.key]))} for a day: that is when a warning has value."
    )
    for name, (title, chosen) in zip(("skill", "skill_in_calm"), sets.items(), strict=True):
        caption = (
            f"Brier skill of {SET_LABELS[title]}, against their own base rate. The 95% intervals "
            "resample blocks of 27 days."
        )
        page.table(name, exceedance.skill_table(chosen, results, DIAGRAM.lead_name), caption)
    model = section["models"][0]
    if "alarm" in results.forecasts(model):
        caption = f"All forecasts. {_scores_in_words(results)}"
        page.table("alarms", alarm_scores.score_table(alarm_scores.scores_of(results)), caption)
    for entry in results.entries:
        _add_entry(page, results, entry)
    of_model = {title: each[each["model"] == model] for title, each in sets.items()}
    _add_reliability(page, results, of_model)
    _add_storms(page, results, rows[rows["model"] == model], section["periods"])


def _scores_in_words(results: Results) -> str:
    event = with_minus(results.index.event(results.task["threshold"]))
    return (
        f"For a day of {event}: the alarm's Heidke skill, probability of detection (POD) and false "
        "alarm ratio (FAR), and the probability's Brier skill against these days' own base rate. "
        f"The RMSE is that of the day's {results.index.stormiest} value."
    )


def _add_entry(page: Page, results: Results, entry: str) -> None:
    """Score every model on the days of an entry, and test each against it."""
    scores = alarm_scores.scores_of(results, entry)
    times = results.forecasts(entry)["time"]
    name = page.names.of(entry)
    page.heading(f"Against {name}, on the same days")
    caption = (
        f"The {times.nunique()} issue times that {name} has, from {times.min():%Y-%m-%d} to "
        f"{times.max():%Y-%m-%d}. {_scores_in_words(results)} The 95% intervals resample blocks of "
        "27 days."
    )
    page.table(f"days_of_{entry}", alarm_scores.score_table(scores), caption)
    caption = (
        f"Each model's score minus that of {name}, with a paired 95% interval. A higher skill and "
        "a lower RMSE are better. If the interval includes 0, neither is shown to be ahead."
    )
    page.table(
        f"against_{entry}",
        alarm_scores.difference_table(scores, entry),
        caption,
        note=results.ranking_note,
    )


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
    index = results.index.base
    levels = exceedance.levels_in(rows, index)
    figure, axes = panels(len(levels) + 1, len(spans), height=1.8, sharex="col", sharey="row")
    data = []
    for column, (start, end) in zip(axes.T, spans, strict=True):
        shown = rows[rows["time"].between(start, end)]
        column[-1].plot(
            results.measured.loc[start:end, index.key],
            color="black",
            drawstyle="steps-post",
            lw=0.9,
        )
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
        axis.set_ylabel(f"Probability of\n{index.level_name(level)} (%)")
    axes[-1, 0].set_ylabel(index.axis_label)
    label_panels(figure, "Issue time (UTC)")
    legend_above(figure)
    caption = (
        f"The probabilities as they were issued before great storms, and {index.name} as it was "
        "observed. A dot marks a day that did reach the threshold."
    )
    page.figure("three_days_storms", figure, caption, pd.concat(data))
