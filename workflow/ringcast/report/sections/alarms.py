"""Forecasts of whether a storm comes: confusion matrices, ROC and reliability (Hu et al. 2022)."""

from typing import Any

import numpy as np
import pandas as pd
from sklearn.metrics import roc_curve

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.score_tables import metric_table
from ringcast.report.style import colour, hours, legend_above, panels

COUNTS = {
    "hits": "Hits",
    "false_alarms": "False alarms",
    "misses": "Misses",
    "correct_negatives": "Correct negatives",
}
SCORES = {
    "tss": "TSS",
    "mcc": "MCC",
    "tss_weighted": "Value-weighted TSS",
    "mcc_weighted": "Value-weighted MCC",
    "brier": "Brier score",
}
FEWEST_IN_A_BIN = 10


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    page.heading("Alarms and probabilities")
    page.table(
        "confusion",
        metric_table(results, COUNTS),
        f"The confusion matrix for {results.task['threshold']:g} nT, pooled over storms.",
        digits=0,
    )
    page.table(
        "alarm_scores",
        metric_table(results, SCORES),
        "The value-weighted forms forgive an alarm that comes a few steps early.",
        digits=3,
    )
    _diagrams(page, results)
    if section["models"]:
        counts = results.analysed("outside_storms", "counts", section["models"])
        table = pd.DataFrame(
            {
                "Model": counts["model"],
                "Lead": counts["lead_minutes"].map(hours),
                "Calm rows": counts["calm_rows"],
                "False alarms": counts["false_alarms"],
            }
        )
        table["Rate"] = (counts["false_alarms"] / counts["calm_rows"]).to_numpy()
        page.table(
            "outside_storms",
            table,
            "False alarms outside all storm windows, in the calendar years of the storms.",
            digits=3,
        )


def _diagrams(page: Page, results: Results) -> None:
    figure, axes = panels(2, len(results.leads), height=2.9)
    data = []
    for (roc, reliability), lead in zip(axes.T, results.leads, strict=True):
        for model in results.models:
            rows = results.forecasts(model, lead)
            event = rows["observed"] <= results.task["threshold"]
            if event.nunique() == 2:
                false_rate, hit_rate, _ = roc_curve(event, rows["probability"])
                roc.plot(false_rate, hit_rate, color=colour(model), label=model)
                data.append(
                    pd.DataFrame(
                        {
                            "model": model,
                            "lead_minutes": lead,
                            "false_alarm_rate": false_rate,
                            "hit_rate": hit_rate,
                        }
                    )
                )
            bins = rows.assign(frequency=event).groupby(np.floor(rows["probability"] * 10))
            means = bins[["probability", "frequency"]].mean()[bins.size() >= FEWEST_IN_A_BIN]
            reliability.plot(means["probability"], means["frequency"], "o-", color=colour(model))
            data.append(means.reset_index(drop=True).assign(model=model, lead_minutes=lead))
        roc.set(title=f"ROC, lead {hours(lead)}", xlabel="False alarm rate", ylabel="Hit rate")
        reliability.set(
            title=f"Reliability, lead {hours(lead)}",
            xlabel="Forecast probability",
            ylabel="Observed frequency",
        )
    for axis in axes.flat:
        axis.plot([0, 1], [0, 1], color="black", linestyle=":", linewidth=0.8)
    legend_above(figure)
    caption = (
        "Skill lies above the ROC's diagonal, and honest probabilities on the reliability's. "
        "Climatology falls below it "
        "because leaving out a long storm lowers the rate that is learned."
    )
    page.figure("roc", figure, caption, pd.concat(data))
