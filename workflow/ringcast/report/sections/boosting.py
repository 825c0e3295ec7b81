"""Does boosting help, where, and are its σ right? (Hu et al. 2023)"""

from typing import Any

import numpy as np
import pandas as pd

from ringcast.report.page import Page, p_text
from ringcast.report.results import Results
from ringcast.report.score_tables import metric_table
from ringcast.report.style import BLUE, GREY, RED, colour, hours, legend_above, panel_each

LEVELS = {"All rows": np.inf, "Observed ≤ −50 nT": -50, "Observed ≤ −100 nT": -100}
ROLES = {"training": GREY, "validation": BLUE, "test": RED}


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    boosted, single = section["models"]
    page.heading("Does boosting help?")
    tests = results.comparisons.query("model == @boosted and other == @single")
    clear = tests[tests["p_value"] < 0.05]
    better, worse = (
        ", ".join(map(hours, clear["lead_minutes"][sign * clear["difference"] > 0])) or "no lead"
        for sign in (-1, 1)
    )
    page.text(
        f"By a paired t-test over storms at the 5% level, {boosted} is better than {single} "
        f"at {better}, and worse at {worse}."
    )
    table = pd.DataFrame(
        {
            "Lead": tests["lead_minutes"].map(hours),
            "Difference (nT)": tests["difference"],
            "p": tests["p_value"].map(p_text),
        }
    )
    page.table(
        "boosting",
        table,
        f"Mean over storms of the RMSE of {boosted} less that of {single}.",
        digits=3,
    )
    _spread(page, results)
    scores = metric_table(
        results,
        {
            "tss_100": "TSS at −100 nT",
            "mcc_100": "MCC at −100 nT",
            "coverage": "Coverage of 90% intervals",
        },
    )
    page.table(
        "storm_skill",
        scores,
        "Skill at calling an intense storm, and interval coverage, pooled.",
        folded=True,
        digits=3,
    )
    _quantiles(page, results, boosted)


def _spread(page: Page, results: Results) -> None:
    figure, axes = panel_each(len(LEVELS), height=3.2, sharey=True)
    data = []
    for axis, (title, level) in zip(axes, LEVELS.items(), strict=True):
        for n, model in enumerate(results.models):
            rows = results.forecasts(model)
            rows = rows[rows["observed"] <= level]
            rmse = ((rows["forecast"] - rows["observed"]) ** 2).groupby(
                [rows["lead_minutes"], rows["storm"]]
            ).mean() ** 0.5
            spread = rmse.groupby("lead_minutes").describe()
            at = spread.index / 60 + 0.12 * (n - (len(results.models) - 1) / 2)
            axis.plot(at, spread["50%"], "o-", color=colour(model), label=model)
            axis.vlines(at, spread["25%"], spread["75%"], color=colour(model))
            data.append(spread.reset_index().assign(model=model, rows=title))
        axis.set(title=title, xlabel="Lead (h)")
    axes[0].set_ylabel("RMSE of a storm (nT)")
    legend_above(figure)
    page.figure(
        "spread",
        figure,
        "The median storm, with bars over the middle half of storms. Errors grow with lead "
        "and with intensity.",
        pd.concat(data),
    )


def _quantiles(page: Page, results: Results, model: str) -> None:
    table = results.analysed("z_scores", "quantiles", [model])
    figure, axes = panel_each(len(results.leads), height=2.4, sharex=True, sharey=True)
    for axis, (lead, rows) in zip(axes, table.groupby("lead_minutes"), strict=True):
        axis.axline((0, 0), slope=1, color="black", linewidth=0.8, linestyle=":")
        for role, part in rows.groupby("role", sort=False):
            axis.plot(part["normal"], part["z"], color=ROLES[role], label=role)
        axis.set_title(f"Lead {hours(lead)}")
    figure.supxlabel("Quantile of a standard normal", fontsize=9)
    figure.supylabel("(Observed − forecast) / σ", fontsize=9)
    legend_above(figure)
    page.figure(
        "quantiles",
        figure,
        f"Q-Q plots of {model}. On the diagonal, σ is right; a drop at the left is falls that "
        "it did not foresee.",
        table,
    )
