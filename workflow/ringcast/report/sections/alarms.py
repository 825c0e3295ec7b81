"""Storm occurrence forecasts: confusion matrices, ROC and reliability (Hu et al. 2022)."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from sklearn.metrics import roc_curve

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.score_tables import metric_table
from ringcast.report.style import GUIDE_LINE, hours, legend_above, panels

COUNT_LABELS = {
    "hits": "Hits",
    "false_alarms": "False alarms",
    "misses": "Misses",
    "correct_negatives": "Correct negatives",
}
SCORE_LABELS = {
    "tss": "TSS",
    "mcc": "MCC",
    "tss_weighted": "Value-weighted TSS",
    "mcc_weighted": "Value-weighted MCC",
    "brier": "Brier score",
}
PROBABILITY_BINS = 10
FEWEST_IN_A_BIN = 10
DIAGRAMS_CAPTION = (
    "A skilful ROC curve lies above the diagonal, and a calibrated reliability curve on it. "
    "Climatology falls below it because leaving out a long storm lowers the learned base rate."
)


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Score every model's alarms in storms, and the section's models' false alarms outside them."""
    page.heading("Alarms and probabilities")
    level = results.index.level_name(results.task["threshold"])
    caption = f"The confusion matrix for {level}, pooled over storms."
    page.table("confusion", metric_table(results, COUNT_LABELS), caption, digits=0)
    caption = "The alarms' scores. The value-weighted ones forgive an alarm a few steps early."
    page.table("alarm_scores", metric_table(results, SCORE_LABELS), caption, digits=3)
    if results.headline.scope == "pooled_with_images":
        table = metric_table(results, COUNT_LABELS | SCORE_LABELS, "pooled_with_images")
        caption = (
            "The alarms' counts and scores in the rows that have a set of images in the day "
            "before. In the other rows, an ensemble has no input, and forecasts a quiet Dst."
        )
        page.table("with_images", table, caption, digits=3)
    _add_diagrams(page, results)
    if section["models"]:
        _add_quiet_time_false_alarms(page, results, section["models"])


def _add_quiet_time_false_alarms(page: Page, results: Results, models: list[str]) -> None:
    counts = results.analysis_table("outside_storms", "counts", models)
    columns = {
        "Model": counts["model"],
        "Lead": counts["lead_minutes"].map(hours),
        "Calm rows": counts["calm_rows"],
        "False alarms": counts["false_alarms"],
        "Rate": counts["false_alarms"] / counts["calm_rows"],
    }
    caption = "False alarms outside all storm windows, in the calendar years of the storms."
    page.table("outside_storms", pd.DataFrame(columns), caption, digits=3)


def _add_diagrams(page: Page, results: Results) -> None:
    figure, axes = panels(2, len(results.leads), height=2.9)
    data = []
    for (roc, reliability), lead in zip(axes.T, results.leads, strict=True):
        for model in results.models:
            rows = results.forecasts(model, lead)
            event = results.index.reaches(rows["observed"], results.task["threshold"])
            line = {"color": results.colour(model), "label": model}
            curves = [_draw_reliability(reliability, rows["probability"], event, line)]
            if event.any() and not event.all():
                curves.append(_draw_roc(roc, rows["probability"], event, line))
            data += [curve.assign(model=model, lead_minutes=lead) for curve in curves]
        roc.set(title=f"ROC, lead time {hours(lead)}", xlabel="False alarm rate", ylabel="Hit rate")
        reliability.set_title(f"Reliability, lead time {hours(lead)}")
        reliability.set(xlabel="Forecast probability", ylabel="Observed frequency")
    for axis in axes.flat:
        axis.plot([0, 1], [0, 1], **GUIDE_LINE)
    legend_above(figure)
    page.figure("roc", figure, DIAGRAMS_CAPTION, pd.concat(data), wide=len(results.leads) > 1)


def _draw_roc(
    axis: Axes, probability: pd.Series, event: pd.Series, line: dict[str, Any]
) -> pd.DataFrame:
    false_alarm_rate, hit_rate, _ = roc_curve(event, probability)
    axis.plot(false_alarm_rate, hit_rate, **line)
    return pd.DataFrame({"false_alarm_rate": false_alarm_rate, "hit_rate": hit_rate})


def _draw_reliability(
    axis: Axes, probability: pd.Series, event: pd.Series, line: dict[str, Any]
) -> pd.DataFrame:
    rows = pd.DataFrame({"probability": probability, "frequency": event})
    bins = rows.groupby(np.floor(probability * PROBABILITY_BINS))
    means = bins[["probability", "frequency"]].mean()[bins.size() >= FEWEST_IN_A_BIN]
    axis.plot(means["probability"], means["frequency"], "o-", **line)
    return means.reset_index(drop=True)
