"""The scores in storms, and the probabilities of the target's storm levels, such as G1 to G4."""

from functools import partial
from itertools import product
from typing import Any

import pandas as pd

from ringcast.report import exceedance
from ringcast.report.cells import with_details
from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import hours, label_panels, legend_above, panel_each, with_minus
from ringcast.scores.alignment import rows_by_lead
from ringcast.scores.metrics import Metric, far, heidke, mean_of, pod, rmse
from ringcast.scores.outlook import estimates
from ringcast.scores.terms import contingency

DIAGRAM = exceedance.Diagram([0.003, 0.01, 0.03, 0.1, 0.3, 0.6], hours, lowest_percent=0.01)
IN_STORMS: dict[str, Metric] = {
    "RMSE": rmse,
    "Bias": partial(mean_of, term="bias"),
    "POD": partial(pod, event=""),
    "FAR": partial(far, event=""),
    "Heidke skill": heidke,
}


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Score every model in storms, and then the probabilities of the section's models."""
    index = results.index
    storm = with_minus(index.event(results.task["threshold"]))
    page.heading("Scores in storms")
    caption = (
        f"{index.label('RMSE and bias')} where {storm} was observed. A forecast that stays near "
        "the mean does badly here, but one that is always high does well, so the other columns "
        "count all rows: the probability of detection (POD), the false alarm ratio (FAR) and the "
        "Heidke skill of a forecast that reaches that level. The 95% intervals resample storms, or "
        "blocks of 27 days."
    )
    page.table("in_storms", _in_storms(results), caption)
    models = [model for model in section["models"] if "probability" in results.forecasts(model)]
    if not models:
        return
    rows = exceedance.probabilities(results, models)
    page.heading("Probabilities of the storm levels")
    caption = (
        "Brier skill against the base rate of the test rows. The last columns are for all lead "
        "times together: the sum of the probabilities, and how often the level was reached."
    )
    skill = exceedance.skill_table(rows, results, hours)
    page.table("level_skill", skill.merge(_counts(rows, results)), caption)
    for model in models:
        _add_reliability(page, results, model, rows[rows["model"] == model])


def _in_storms(results: Results) -> pd.DataFrame:
    reaches = partial(results.index.reaches, level=results.task["threshold"])
    tables = {model: results.forecasts(model) for model in results.models}
    by_lead = rows_by_lead({model: rows for model, rows in tables.items() if "forecast" in rows})
    lines = []
    for lead, model in product(by_lead, results.models):
        if (rows := by_lead[lead].get(model)) is None:
            continue
        event = reaches(rows["observed"])
        error = (rows["forecast"] - rows["observed"]).where(event, 0)
        terms = {"rows": event, "squared": error**2, "bias": error}
        terms |= contingency(reaches(rows["forecast"]), event, "")
        by_block = pd.DataFrame(terms, dtype=float).groupby(rows["block"]).sum()
        line = {"Model": model, "Lead": hours(lead)}
        for name, score in estimates(by_block, IN_STORMS, results.seed).groupby(
            "metric", sort=False
        ):
            line |= with_details(str(name), score).iloc[0].to_dict()
        lines.append(line)
    return pd.DataFrame(lines)


def _counts(rows: pd.DataFrame, results: Results) -> pd.DataFrame:
    sums = rows.groupby(["level", "model"], as_index=False)[["probability", "event"]].sum()
    columns = {
        "Level": sums["level"].map(results.index.level_name).map(with_minus),
        "Model": sums["model"],
        "Expected": sums["probability"].round().astype(int),
        "Observed": sums["event"],
    }
    return pd.DataFrame(columns)


def _add_reliability(page: Page, results: Results, model: str, rows: pd.DataFrame) -> None:
    levels = exceedance.levels_in(rows, results.index)
    figure, axes = panel_each(len(levels), across=2, sharex=True, sharey=True)
    data = []
    for axis, level in zip(axes, levels, strict=True):
        bins = exceedance.draw_reliability(axis, rows[rows["level"] == level], DIAGRAM)
        axis.set_title(results.index.event(level))
        data.append(bins.assign(level=level))
    label_panels(figure, "Forecast probability (%)", "Observed frequency (%)")
    legend_above(figure)
    caption = (
        f"{page.names.of(model)}, by lead time. {exceedance.DIAGRAM_CAPTION} Anything below "
        f"{DIAGRAM.lowest_percent:g}% is drawn there."
    )
    page.figure(f"level_reliability_{model}", figure, caption, pd.concat(data))
