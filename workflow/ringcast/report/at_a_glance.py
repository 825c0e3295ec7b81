"""The report's opening figure: each method's error against lead time, and the strongest storm."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ringcast.report.names import Names
from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import hours, panel_each
from ringcast.targets import Target, find_target

FigureData = dict[str, Any]  # the key `glance` of a study's summary.json
HOURS_BEFORE_PEAK = 18
HOURS_AFTER_PEAK = 30
LABEL_SPACING = 0.058  # of the axis' height
ROOM_FOR_LABELS = 0.5  # to the right of the lines, as a share of their length
WIDTH_INCHES = 11  # that of the cards below it
TITLE_SIZE = 10.5


def opening_figure_data(results: Results) -> FigureData | None:
    """Collect the figure's data, or return None if the study has no RMSE or no storm to show."""
    scope, metric = results.headline
    if metric != "rmse" or not results.measures_skill or results.storms["peak"].isna().all():
        return None
    errors = results.by_lead(metric, scope).filter(results.ranked)
    best = str(errors.mean().idxmin())
    (storm,) = results.strongest_storms(1)
    first_and_last = sorted({results.leads[0], results.leads[-1]})
    tables = {lead: results.storm_forecasts(best, lead, storm) for lead in first_and_last}
    forecasts = {hours(lead): table["forecast"] for lead, table in tables.items()}
    drawn = pd.DataFrame({"observed": tables[results.leads[0]]["observed"], **forecasts})
    drawn = results.around_peak(drawn, storm, HOURS_BEFORE_PEAK, HOURS_AFTER_PEAK)
    if drawn["observed"].isna().all():
        return None
    return {
        "target": results.index.text,
        "lead_hours": [lead / 60 for lead in errors.index],
        "errors": errors.to_dict("list"),
        "best": best,
        "times": [time.isoformat() for time in drawn.index],
        "storm": drawn.astype(float).round(results.index.digits + 1).to_dict("list"),
    }


def add_opening_figure(page: Page, summaries: dict[str, dict[str, Any]]) -> None:
    """Draw the figure for a clean test, or else for the study with the most scores."""
    candidates = [study for study, summary in summaries.items() if summary.get("glance")]
    if not candidates:
        return
    study = max(candidates, key=lambda study: _weight(summaries[study]))
    summary = summaries[study]
    stored = summary["glance"]
    errors = pd.DataFrame(stored["errors"], stored["lead_hours"], dtype=float)
    storm = pd.DataFrame(stored["storm"], pd.to_datetime(stored["times"]), dtype=float)
    index = find_target(stored["target"])
    best = page.names.of(stored["best"])
    colours = {model["name"]: model["colour"] for model in summary["explorer"]["models"]}

    figure, (left, right) = panel_each(2, height=3.3)
    figure.set_figwidth(WIDTH_INCHES)
    _draw_errors(left, errors, stored["best"], page.names, colours)
    left.set_ylabel(index.label("RMSE"))
    left.set_title(f"Error of {index.name} forecasts, on {summary['tested_on']}", size=TITLE_SIZE)
    _draw_storm(right, storm, index, best, colours[stored["best"]])
    right.set_ylabel(index.axis_label)
    caption = (
        f"{summary['title']} ({study}). First panel: {summary['measure']}; lower is better. "
        "Second: the strongest storm, forecast by the method with the lowest mean error, which was "
        f"not trained on it. {summary.get('in_view', '')} {summary.get('caveat', '')}"
    )
    data = {
        "errors": errors.rename_axis("lead_hours").reset_index(),
        "storm": storm.rename_axis("time").reset_index(),
    }
    page.figure("at_a_glance", figure, caption, pd.concat(data, names=["panel"]).reset_index(0))


def _weight(summary: dict[str, Any]) -> tuple[bool, int]:
    stored = summary["glance"]
    return summary.get("is_clean_test", False), len(stored["errors"]) * len(stored["lead_hours"])


def _draw_errors(
    axis: Axes, errors: pd.DataFrame, best: str, names: Names, colours: dict[str, str]
) -> None:
    """Draw RMSE against lead time. The lines are too close for a legend, so each has a label."""
    for model, by_lead in errors.items():
        width = 2.4 if model == best else 1.1
        axis.plot(by_lead, "o-", color=colours[model], linewidth=width, markersize=2 * width)
    first, last = errors.index[[0, -1]]
    length = last - first or 1
    axis.set(xlabel="Lead time (h)", xticks=errors.index)
    axis.set_xlim(first - 0.05 * length, last + ROOM_FOR_LABELS * length)
    axis.set_ylim(0, 1.1 * errors.max(axis=None) or 1)
    ends = errors.ffill().iloc[-1].dropna().sort_values()
    heights = _spread_out(ends.to_numpy(), LABEL_SPACING * axis.get_ylim()[1])
    for (model, end), height in zip(ends.items(), heights, strict=True):
        axis.annotate(
            names.of(model),
            xy=(last, end),
            xytext=(last + 0.1 * length, height),
            color=colours[model],
            weight="bold" if model == best else "normal",
            va="center",
            arrowprops={"arrowstyle": "-", "color": "0.8", "linewidth": 0.6, "relpos": (0, 0.5)},
        )


def _spread_out(heights: np.ndarray, spacing: float) -> np.ndarray:
    """Lower the ascending label heights, from the top down, until they are `spacing` apart."""
    spread = heights.copy()
    for position in reversed(range(len(spread) - 1)):
        spread[position] = min(spread[position], spread[position + 1] - spacing)
    return spread


def _draw_storm(
    axis: Axes, storm: pd.DataFrame, index: Target, model_name: str, colour: str
) -> None:
    axis.plot(storm["observed"], color="black", linewidth=2.2, label="Observed")
    for line, (lead, forecast) in zip(["-", "--"], storm.iloc[:, 1:].items(), strict=False):
        axis.plot(forecast, line, color=colour, linewidth=1.4, label=f"{lead} ahead")
    peak = index.severity(storm["observed"]).idxmax()
    axis.set_title(f"The storm of {peak.day} {peak:%B %Y}, by {model_name}", size=TITLE_SIZE)
    axis.set_xlabel("Time (UTC)")
    axis.legend()
