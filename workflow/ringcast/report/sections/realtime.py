"""An operational model's scores by input availability, its reliability, and quality control."""

from typing import Any

import numpy as np
import pandas as pd

from ringcast.report.colours import PALETTE
from ringcast.report.page import Page, with_row_labels
from ringcast.report.results import Results
from ringcast.report.style import GUIDE_LINE, hours, legend_above, name_of, panel_each

PROBABILITY_EDGES = [0, 0.0003, 0.003, 0.01, 0.03, 0.1, 0.3, 0.5, 0.7, 0.9, 1.001]
LOWEST_DRAWN = 1e-5
FEWEST_IN_A_BIN = 20
DIGITS = {"Coverage": 3}


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    storms = results.analysis_table("feed_states", "storms", section["models"])
    storms = storms[storms["storm"].isin(results.complete_storms or results.storms.index)]
    rows = {"The complete test storms": storms}
    page.heading("Scores by availability of real-time data")
    page.text(
        "Our operational model, with some inputs withheld or added. Coverage is that of the 90% "
        "prediction interval, with its range over the lead times below it."
    )
    caption = "RMSE (nT) and coverage in the complete test storms."
    page.table("states", _by_state(storms), caption, digits=DIGITS)
    if results.target == "dst":
        years = results.analysis_table("feed_states", "years", section["models"])
        rows["All years, cross-validated"] = years
        caption = (
            "RMSE (nT) and coverage over all hourly years, quiet days too. Each forecast is "
            "out-of-fold, from networks that never saw its weeks. Their errors set the quantiles."
        )
        page.table("states_in_all_years", _by_state(years), caption, digits=DIGITS)
    _add_reliability(page, results, rows)
    _add_quality_control(page, results.analysis_table("feed_states", "screen", section["models"]))


def _by_state(rows: pd.DataFrame) -> pd.DataFrame:
    terms = rows.assign(
        squared=(rows["forecast"] - rows["observed"]) ** 2,
        covered=rows["observed"].between(rows["q05"], rows["q95"]),
    )
    means = terms.groupby(["state", "lead_minutes"])[["squared", "covered"]].mean()
    table = (means["squared"].astype(float) ** 0.5).unstack().rename(columns=hours)
    coverage = means["covered"].unstack()
    table["Coverage"] = coverage.mean(axis=1)
    table["Coverage low"] = coverage.min(axis=1)
    table["Coverage high"] = coverage.max(axis=1)
    return with_row_labels(table.reindex(rows["state"].unique()), "State")


def _add_reliability(page: Page, results: Results, tables: dict[str, pd.DataFrame]) -> None:
    threshold = results.task["threshold"]
    figure, axes = panel_each(len(tables), height=3.4, sharey=True)
    data = []
    for axis, (title, rows) in zip(axes, tables.items(), strict=True):
        for shade, (state, part) in zip(PALETTE, rows.groupby("state", sort=False), strict=False):
            bins = _reliability(part, threshold)
            drawn = bins[["probability", "frequency"]].clip(lower=LOWEST_DRAWN)
            axis.plot(drawn["probability"], drawn["frequency"], "o-", color=shade, label=state)
            data.append(bins.assign(rows_from=title, state=state))
        axis.plot([LOWEST_DRAWN, 1], [LOWEST_DRAWN, 1], **GUIDE_LINE)
        axis.set(xscale="log", yscale="log", title=title, xlabel="Forecast probability")
        for side in (axis.xaxis, axis.yaxis):
            side.set_major_formatter(lambda probability, _: f"{100 * probability:g}%")
    axes[0].set_ylabel("Observed frequency")
    legend_above(figure)
    page.heading("Reliability of the probabilities")
    caption = (
        f"The probability of {threshold:g} nT or below, at all lead times, against the observed "
        f"frequency. Quiet times are at the lower left; 0 is drawn at {LOWEST_DRAWN:g}. Days that "
        "were selected for their storms have more events than a calibrated forecast expects."
    )
    page.figure("reliability", figure, caption, pd.concat(data))


def _reliability(rows: pd.DataFrame, threshold: float) -> pd.DataFrame:
    outcomes = rows[["probability"]].assign(frequency=rows["observed"] <= threshold)
    bins = outcomes.groupby(np.digitize(rows["probability"], PROBABILITY_EDGES))
    return bins.mean().assign(rows=bins.size()).query("rows >= @FEWEST_IN_A_BIN")


def _add_quality_control(page: Page, counts: pd.DataFrame) -> None:
    table = counts.drop(columns="model").rename(index=name_of, columns=str.capitalize)
    page.heading("Quality control")
    caption = "5-minute bins of all the study's storms: those rejected, by reason, and those kept."
    page.table("screen", with_row_labels(table, "Quantity"), caption)
