"""Whether and where boosting helps, and whether its σ is calibrated (Hu et al. 2023)."""

from typing import Any

import numpy as np
import pandas as pd

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.score_tables import metric_table
from ringcast.report.sections import paired_ranges
from ringcast.report.style import hours, label_panels, legend_above, panel_each

LEVELS_NT = {"All rows": np.inf, "Observed ≤ −50 nT": -50, "Observed ≤ −100 nT": -100}
ROLE_LINES = {"training": ":", "validation": "--", "test": "-"}
SKILL_LABELS = {
    "tss_100": "TSS at −100 nT",
    "mcc_100": "MCC at −100 nT",
    "coverage": "Coverage of 90% intervals",
}
HOURS_BETWEEN_BARS = 0.12  # so that the models' bars at one lead time do not overlap


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Compare the section's two models: the boosted one, then the single one."""
    boosted, _ = section["models"]
    paired_ranges.add(page, results, section)
    _add_spread(page, results)
    caption = "Skill at forecasting an intense storm, and interval coverage, pooled."
    page.table("storm_skill", metric_table(results, SKILL_LABELS), caption, folded=True, digits=3)
    _add_quantiles(page, results, boosted)


def _add_spread(page: Page, results: Results) -> None:
    figure, axes = panel_each(len(LEVELS_NT), height=3.2, sharey=True)
    middle_place = (len(results.models) - 1) / 2
    data = []
    for axis, (title, level) in zip(axes, LEVELS_NT.items(), strict=True):
        for place, model in enumerate(results.models):
            spread = _spread_over_storms(results.forecasts(model), level)
            positions = spread.index / 60 + HOURS_BETWEEN_BARS * (place - middle_place)
            axis.plot(positions, spread["50%"], "o-", color=results.colour(model), label=model)
            axis.vlines(positions, spread["25%"], spread["75%"], color=results.colour(model))
            data.append(spread.reset_index().assign(model=model, rows=title))
        axis.set(title=title, xlabel="Lead time (h)")
    axes[0].set_ylabel("RMSE of a storm (nT)")
    legend_above(figure)
    caption = (
        "The median over storms, with bars for the interquartile range. Errors grow with lead "
        "time and with intensity."
    )
    page.figure("spread", figure, caption, pd.concat(data))


def _spread_over_storms(forecasts: pd.DataFrame, level: float) -> pd.DataFrame:
    """Compute the quartiles of the storms' RMSE at each lead time, on rows at or below `level`."""
    rows = forecasts[forecasts["observed"] <= level]
    squared = (rows["forecast"] - rows["observed"]) ** 2
    rmse = squared.groupby([rows["lead_minutes"], rows["storm"]]).mean() ** 0.5
    return rmse.groupby("lead_minutes").describe()


def _add_quantiles(page: Page, results: Results, model: str) -> None:
    table = results.analysis_table("z_scores", "quantiles", [model])
    figure, axes = panel_each(len(results.leads), height=2.4, sharex=True, sharey=True)
    for axis, (lead, rows) in zip(axes, table.groupby("lead_minutes"), strict=True):
        axis.axline((0, 0), slope=1, color="black", linewidth=0.5)
        for role, part in rows.groupby("role", sort=False):
            axis.plot(
                part["normal"], part["z"], ROLE_LINES[role], color=results.colour(model), label=role
            )
        axis.set_title(f"Lead time {hours(lead)}")
    label_panels(figure, "Quantile of a standard normal", "(Observed − forecast) / σ")
    legend_above(figure)
    caption = (
        f"Q-Q plots of {page.names.of(model)}. On the diagonal, σ is calibrated. A tail below it "
        "at the left comes from drops of the index that the model did not forecast."
    )
    page.figure("quantiles", figure, caption, table)
