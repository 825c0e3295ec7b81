"""The part of every page that shows the scores."""

import numpy as np
import pandas as pd

from ringcast.report.page import Page, p_text
from ringcast.report.results import Results
from ringcast.report.style import colour, hours, panel_each
from ringcast.scores.terms import INTENSITIES, THRESHOLDS

SCOPES = {
    "pooled": "pooled over all rows",
    "mean": "mean over storms",
    "mean_complete": "mean over the complete storms",
}
LABELS = {"rmse": "RMSE (nT)", "tss": "TSS"}


def metric_table(results: Results, metrics: dict[str, str], scope: str = "pooled") -> pd.DataFrame:
    """A row for each lead and model, and a column for each metric that was scored."""
    chosen = results.scores[
        (results.scores["scope"] == scope) & results.scores["metric"].isin(metrics)
    ]
    table = chosen.pivot(index=["lead_minutes", "model"], columns="metric", values="value")
    rows = [
        (lead, model) for lead in table.index.unique("lead_minutes") for model in results.models
    ]
    table = table.reindex(
        index=[row for row in rows if row in table.index],
        columns=[m for m in metrics if m in table],
    )
    table = table.rename(columns=metrics).reset_index()
    table.insert(0, "Model", table.pop("model"))
    table.insert(1, "Lead", table.pop("lead_minutes").map(hours))
    return table


def with_intervals(results: Results, metric: str, scope: str, digits: int = 2) -> pd.DataFrame:
    """Models down, leads across, each cell a score with its 95% confidence interval."""
    value, low, high = (
        results.score(metric, scope, column).T for column in ("value", "low", "high")
    )
    text = f"{{:.{digits}f}}".format
    cells = value.map(text) + (" (" + low.map(text) + " to " + high.map(text) + ")").where(
        low.notna(), ""
    )
    return cells.where(value.notna()).rename(columns=hours).rename_axis("Model").reset_index()


def add_scores(page: Page, results: Results) -> None:
    scope, metric = results.headline
    page.heading("Scores")
    _skill_by_lead(page, results, scope, metric)
    unit = "storms" if results.has_storms else "27-day blocks, which allows for autocorrelation"
    for each in SCOPES:
        if len(results.score(metric, each)):
            caption = (
                f"{LABELS[metric]}, {SCOPES[each]}. The 95% confidence intervals resample whole "
                f"{unit}."
            )
            page.table(
                f"{metric}_{each}",
                with_intervals(results, metric, each),
                caption,
                folded=each != scope,
            )
    for name, (caption, metrics) in _further_tables(results).items():
        if len(table := metric_table(results, metrics)):
            page.table(
                name, table, caption, folded=True, digits=3 if name in ("skill", "intervals") else 2
            )
    _paired_tests(page, results)


def _further_tables(results: Results) -> dict[str, tuple[str, dict[str, str]]]:
    errors = {
        "mae": "MAE (nT)",
        "bias": "Bias (nT)",
        "correlation": "Correlation",
        "bfe": "Binned error (nT)",
        "delay_minutes": "Delay (min)",
    }
    skills = {
        f"{kind}_skill_{name}": f"{kind.upper()} skill against {name}"
        for name in results.baselines
        for kind in ("mse", "rmse")
    }
    intensities = {
        f"rmse_{name}": f"{name.capitalize()}: {low:g} to {high:g} nT"
        for name, (low, high) in INTENSITIES.items()
    }
    events = {
        f"{score}_{-level}": f"{score.upper()} {level} nT"
        for level in THRESHOLDS
        for score in ("pod", "far", "tss", "mcc")
    }
    intervals = {
        "coverage": "Coverage",
        "coverage_in_storm": "Coverage, issued below −100 nT",
        "interval_width": "Width (nT)",
        "interval_score": "Interval score (nT)",
        "brier": "Brier score",
    }
    return {
        "errors": (
            "More errors, pooled. A delay equal to the lead means that a forecast only "
            "repeats the past.",
            errors,
        ),
        "skill": (
            "Skill, pooled: 1 − MSE/MSE of the baseline, and 1 − RMSE/RMSE of the baseline.",
            skills,
        ),
        "intensity": ("RMSE (nT) by the observed intensity.", intensities),
        "events": (
            "Detection (POD), false alarm ratio (FAR), TSS and MCC for reaching each level.",
            events,
        ),
        "intervals": (
            "The 90% intervals, and the probability of passing the threshold.",
            intervals,
        ),
    }


def _skill_by_lead(page: Page, results: Results, scope: str, metric: str) -> None:
    value, low, high = (results.score(metric, scope, column) for column in ("value", "low", "high"))
    models = list(value)
    figure, axes = panel_each(len(value), height=0.7 + 0.22 * len(models), sharey=True)
    for axis, lead in zip(axes, value.index, strict=True):
        axis.barh(models, value.loc[lead], color=[colour(model) for model in models])
        axis.hlines(models, low.loc[lead], high.loc[lead], color="black", linewidth=0.7)
        for model, score in value.loc[lead].items():
            axis.annotate(
                f"{score:.2f}",
                (np.fmax(score, high.loc[lead, model]), model),
                (3, 0),
                textcoords="offset points",
                va="center",
                fontsize=8,
            )
        axis.set(title=f"Lead {hours(lead)}", xlabel=LABELS[metric], xmargin=0.15)
    axes[0].invert_yaxis()
    caption = (
        f"{LABELS[metric]}, {SCOPES[scope]}; {'lower' if metric == 'rmse' else 'higher'} is "
        "better. The 95% intervals "
        "mostly reflect how storms differ, so compare two models by the paired tests."
    )
    page.figure(
        "by_lead", figure, caption, results.scores.query("scope == @scope and metric == @metric")
    )


def _paired_tests(page: Page, results: Results) -> None:
    tests = results.comparisons.query("difference <= 0")
    table = pd.DataFrame(
        {
            "Model": tests["model"],
            "Against": tests["other"],
            "Lead": tests["lead_minutes"].map(hours),
            "Score": tests["metric"],
            "Mean difference": tests["difference"],
            "Wins": tests["wins"].astype(str) + " of " + tests["pairs"].astype(str),
            "p": tests["p_value"].map(p_text),
        }
    )
    caption = "Paired t-tests over storms (or 27-day blocks), with no correction for their number."
    page.table("paired_tests", table, caption, folded=True, digits=3)
