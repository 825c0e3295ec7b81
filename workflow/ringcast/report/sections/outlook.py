"""Storm probabilities over all hours: their skill, their false alarms, and their hits in storms.

The storms come from the companion `dst_day_ahead`. The section's `periods` are also scored alone.
"""

from datetime import date
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from ringcast.report.cells import with_details
from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import GUIDE_LINE, hours, label_panels, legend_above, panel_each
from ringcast.scores.alignment import Forecasts, rows_by_lead
from ringcast.scores.outlook import outlook_scores, reliability, within
from ringcast.series.windows import Window, whole_days

LABELS = {
    "brier_skill": "Brier skill",
    "calm_alarm_rate": "Alarms in calm rows",
    "storm_tss": "TSS in the storms",
}
CAPTION = (
    "A hindcast, with all three scores from the same forecasts. Brier skill is against "
    "climatology over all rows, and a calm row is one whose target stayed above the threshold. "
    "The 95% intervals resample 27-day blocks, or for TSS whole storms."
)
BIN_EDGES = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3]
FEWEST_ROWS = 30
LINEAR_BELOW = 0.001  # so that a bin without a storm has its place on the axis
BIN_COLUMNS = ["model", "lead_minutes", "probability", "frequency", "low", "high", "rows"]
RELIABILITY_CAPTION = (
    "Reliability of the hindcast over all rows: calibrated probabilities lie on the diagonal. "
    f"Bins have at least {FEWEST_ROWS} rows, and bars are 95% intervals from 27-day blocks. "
    "The axes are logarithmic above 0.1%."
)


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Add the three scores on all rows and on the section's periods, and a reliability diagram."""
    page.heading("The outlook over all hours")
    index = results.index
    storm = index.event(results.task["threshold"])
    page.text(f"A storm here is {index.name} of {storm}, at the valid time.")
    by_lead = rows_by_lead({model: results.forecasts(model) for model in results.models})
    storms = _storms(results)
    threshold = results.task["threshold"]
    seed = results.task["seed"]
    scores = outlook_scores(by_lead, storms, threshold, seed, index)
    page.table("outlook", _for_readers(scores), f"{CAPTION} {_about_storms(scores)}", digits=3)
    caption = "The hindcast's scores, with the rows and storm rows behind each."
    page.table("outlook_scores", scores, caption, folded=True, digits=3)
    periods = [_period(days) for days in section["periods"]]
    in_periods = outlook_scores(within(by_lead, periods), storms, threshold, seed, index)
    if len(in_periods):
        caption = "The hindcast, in the years that played no part in the model's design."
        page.table("outlook_unseen", _for_readers(in_periods), caption, folded=True, digits=3)
    _add_reliability(page, results, by_lead)


def _storms(results: Results) -> list[Window]:
    """List the companion's storms, or none if it was skipped."""
    companion = results.companion("day_ahead")
    if companion is None:
        return []
    table = companion.all_storms
    return list(map(Window, table["start"], table["end"], table.index))


def _period(days: list[Any]) -> Window:
    return whole_days(*(date.fromisoformat(str(day)) for day in days))


def _for_readers(scores: pd.DataFrame) -> pd.DataFrame:
    """Tabulate the three scores, in a row per lead time and model."""
    by_row = scores.set_index(["model", "lead_minutes"])
    columns = [
        with_details(label, by_row[by_row["metric"] == metric]) for metric, label in LABELS.items()
    ]
    table = pd.concat(columns, axis=1).reindex(by_row.index.unique())
    return table.rename(hours, level="lead_minutes").rename_axis(["Model", "Lead"]).reset_index()


def _about_storms(scores: pd.DataFrame) -> str:
    if (scores["metric"] == "storm_tss").any():
        return "TSS is on the rows of the storms of dst_day_ahead."
    return "There is no TSS: it needs storms of dst_day_ahead that reach the threshold here."


def _add_reliability(page: Page, results: Results, by_lead: dict[int, Forecasts]) -> None:
    figure, axes = panel_each(len(by_lead), across=2, height=3.2, sharex=True, sharey=True)
    tables = []
    for axis, (lead, by_model) in zip(axes, by_lead.items(), strict=True):
        _frame(axis, lead)
        for model, rows in by_model.items():
            event = results.index.reaches(rows["observed"], results.task["threshold"])
            bins = reliability(rows, event, BIN_EDGES, results.task["seed"])
            bins = bins[bins["rows"] >= FEWEST_ROWS]
            _draw(axis, bins, model, results.colour(model))
            tables.append(bins.assign(model=model, lead_minutes=lead))
    xlabel = f"Hindcast probability of {results.index.event(results.task['threshold'])}"
    label_panels(figure, xlabel, "Observed frequency")
    legend_above(figure)
    page.figure("outlook_reliability", figure, RELIABILITY_CAPTION, pd.concat(tables)[BIN_COLUMNS])


def _frame(axis: Axes, lead: int) -> None:
    axis.plot([0, 1], [0, 1], **GUIDE_LINE)
    axis.set_xscale("symlog", linthresh=LINEAR_BELOW, linscale=1)
    axis.set_yscale("symlog", linthresh=LINEAR_BELOW, linscale=1)
    axis.set(title=f"Lead time {hours(lead)}", xlim=(0, 1), ylim=(0, 1))
    for side in (axis.xaxis, axis.yaxis):
        side.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:g}%"))


def _draw(axis: Axes, bins: pd.DataFrame, model: str, shade: str) -> None:
    axis.plot(bins["probability"], bins["frequency"], "o-", color=shade, label=model, clip_on=False)
    axis.vlines(bins["probability"], bins["low"], bins["high"], color=shade, alpha=0.4)
