"""The part of every page that shows the scores."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ringcast.report.page import Page, p_value_text, with_row_labels
from ringcast.report.results import Results
from ringcast.report.style import colour, hours, in_words, panel_each
from ringcast.scores.terms import INTENSITIES, STORM_LEVELS_NT
from ringcast.scores.uncertainty import SIGNIFICANCE, is_lower_better

SCOPE_LABELS = {
    "pooled": "pooled over all rows",
    "pooled_complete": "pooled over the complete storms",
    "mean": "mean over storms",
    "mean_complete": "mean over the complete storms",
}
HEADLINE_LABELS = {"rmse": "RMSE (nT)", "tss": "TSS", "brier": "Brier score"}
ERROR_LABELS = {
    "mae": "MAE (nT)",
    "bias": "Bias (nT)",
    "correlation": "Correlation",
    "bfe": "Binned error (nT)",
    "delay_minutes": "Delay (min)",
}
INTENSITY_LABELS = {
    f"rmse_{name}": f"{name.capitalize()}: {low:g} to {high:g} nT"
    for name, (low, high) in INTENSITIES.items()
}
EVENT_LABELS = {
    f"{score}_{-level}": f"{score.upper()} {level} nT"
    for level, score in product(STORM_LEVELS_NT, ("pod", "far", "tss", "mcc"))
}
INTERVAL_LABELS = {
    "coverage": "Coverage",
    "coverage_in_storm": "Coverage, issued below −100 nT",
    "interval_width": "Width (nT)",
    "interval_score": "Interval score (nT)",
    "brier": "Brier score",
}
CAPTIONS = {
    "errors": (
        "More errors, pooled. A delay equal to the lead means that a forecast only repeats "
        "the past."
    ),
    "skill": "Skill, pooled: 1 − MSE/MSE of the baseline, and 1 − RMSE/RMSE of the baseline.",
    "intensity": "RMSE (nT) by the observed intensity.",
    "events": "Detection (POD), false alarm ratio (FAR), TSS and MCC for reaching each level.",
    "intervals": "The 90% intervals, and the probability of passing the threshold.",
}
BAR_INCHES = 0.22
LABEL_INCHES = 0.7  # a panel's title and axis
TIE_RULE = (
    "A model ties with the first unless a paired t-test, on the same storms or 27-day blocks as "
    f"the score, favours the first at the {SIGNIFICANCE:.0%} level. For TSS it pairs each one's "
    "part in the pooled score."
)


def measure_text(metric: str, scope: str) -> str:
    """Such as "RMSE (nT), mean over storms"."""
    return f"{HEADLINE_LABELS[metric]}, {SCOPE_LABELS[scope]}"


def metric_table(results: Results, labels: dict[str, str]) -> pd.DataFrame:
    """Pooled scores: a row for each lead and model, and a column for each labelled metric."""
    pooled = results.scores[results.scores["scope"] == "pooled"]
    chosen = pooled[pooled["metric"].isin(labels)]
    table = chosen.pivot(index=["lead_minutes", "model"], columns="metric", values="value")
    in_order = product(table.index.unique("lead_minutes"), results.models)
    rows = [row for row in in_order if row in table.index]
    columns = [metric for metric in labels if metric in table]
    table = table.reindex(index=rows, columns=columns).rename(columns=labels).reset_index()
    table.insert(0, "Model", table.pop("model"))
    table.insert(1, "Lead", table.pop("lead_minutes").map(hours))
    return table


def confidence_table(results: Results, metric: str, scope: str, digits: int = 2) -> pd.DataFrame:
    """Models down, leads across, each cell a score with its 95% confidence interval."""

    def as_text(table: pd.DataFrame) -> pd.DataFrame:
        return table.map(lambda number: f"{number:.{digits}f}")

    value = results.by_lead(metric, scope).T
    low = results.by_lead(metric, scope, "low").T
    high = results.by_lead(metric, scope, "high").T
    interval = " (" + as_text(low) + " to " + as_text(high) + ")"
    cells = as_text(value) + interval.where(low.notna(), "")
    return with_row_labels(cells.where(value.notna()).rename(columns=hours), "Model")


def add_scores(page: Page, results: Results) -> None:
    """The headline score as a figure and as tables, then the other scores, folded."""
    page.heading("Scores")
    _add_headline_figure(page, results)
    _add_headline_tables(page, results)
    scope, metric = results.headline
    add_ranking(page, results, measure_text(metric, scope))
    _add_further_tables(page, results)
    _add_paired_tests(page, results)


def _add_headline_figure(page: Page, results: Results) -> None:
    scope, metric = results.headline
    value = results.by_lead(metric, scope)
    low = results.by_lead(metric, scope, "low")
    high = results.by_lead(metric, scope, "high")
    height = LABEL_INCHES + BAR_INCHES * len(value.columns)
    figure, axes = panel_each(len(value), height=height, sharey=True)
    for axis, lead in zip(axes, value.index, strict=True):
        _draw_bars(axis, value.loc[lead], low.loc[lead], high.loc[lead])
        axis.set(title=f"Lead {hours(lead)}", xlabel=HEADLINE_LABELS[metric], xmargin=0.15)
    axes[0].invert_yaxis()
    axes[0].set_yticks(range(len(value.columns)), list(map(page.names.of, value.columns)))
    better = "lower" if is_lower_better(metric) else "higher"
    caption = (
        f"{measure_text(metric, scope)}; {better} is better. The 95% intervals mostly reflect "
        "how storms differ, so compare two models by the paired tests."
    )
    data = results.scores.query("scope == @scope and metric == @metric")
    page.figure("by_lead", figure, caption, data)


def _draw_bars(axis: Axes, value: pd.Series, low: pd.Series, high: pd.Series) -> None:
    """A bar for each model, with its interval, and its value to the right of both."""
    models = list(value.index)
    axis.barh(models, value, color=[colour(model) for model in models])
    axis.hlines(models, low, high, color="black", linewidth=0.7)
    for model, score in value.items():
        right_end = np.fmax(score, high[model])
        axis.annotate(
            f"{score:.2f}" if score == 0 or abs(score) >= 0.01 else f"{score:.4f}",
            xy=(right_end, model),
            xytext=(3, 0),
            textcoords="offset points",
            va="center",
            fontsize=8,
        )


def _add_headline_tables(page: Page, results: Results) -> None:
    headline_scope, metric = results.headline
    blocks = "storms" if results.has_storms else "27-day blocks, which allows for autocorrelation"
    for scope in SCOPE_LABELS:
        if len(results.by_lead(metric, scope)):
            table = confidence_table(results, metric, scope, digits=4 if metric == "brier" else 2)
            measure = measure_text(metric, scope)
            caption = f"{measure}. The 95% confidence intervals resample whole {blocks}."
            page.table(f"{metric}_{scope}", table, caption, folded=scope != headline_scope)


def _add_further_tables(page: Page, results: Results) -> None:
    def add(name: str, labels: dict[str, str], digits: int = 2) -> None:
        table = metric_table(results, labels)
        if len(table):
            page.table(name, table, CAPTIONS[name], folded=True, digits=digits)

    skill_labels = {
        f"{error}_skill_{baseline}": f"{error.upper()} skill against {baseline}"
        for baseline, error in product(results.baselines, ("mse", "rmse"))
    }
    add("errors", ERROR_LABELS)
    add("skill", skill_labels, digits=3)
    add("intensity", INTENSITY_LABELS)
    add("events", EVENT_LABELS)
    add("intervals", INTERVAL_LABELS, digits=3)


def _add_paired_tests(page: Page, results: Results) -> None:
    tests = results.comparisons.query("difference <= 0")  # each pair with its better model first
    columns = {
        "Model": tests["model"],
        "Against": tests["other"],
        "Lead": tests["lead_minutes"].map(hours),
        "Score": tests["metric"],
        "Mean difference": tests["difference"],
        "Wins": tests["wins"].astype(str) + " of " + tests["pairs"].astype(str),
        "p": tests["p_value"].map(p_value_text),
    }
    blocks = f"all {len(results.storms)} test storms" if results.has_storms else "27-day blocks"
    caption = f"Paired t-tests over {blocks}, with no correction for their number."
    page.table("paired_tests", pd.DataFrame(columns), caption, folded=True, digits=3)


def leaders_text(first: str, tied: Sequence[str]) -> str:
    """Such as "gru", or "gru and boosted tie"."""
    return f"{in_words([first, *tied])} tie" if tied else first


def add_ranking(page: Page, results: Results, measure: str) -> None:
    """The best model at each lead; nothing if there is only one, or the split cannot rank them."""
    if len(results.models) < 2 or not results.measures_skill:
        return
    rows = [
        {
            "Lead": hours(lead),
            "Best": leaders_text(standing.first, standing.tied),
            "p": p_value_text(standing.p_against_next),
        }
        for lead, standing in results.standings.items()
    ]
    caption = f"{measure}. {TIE_RULE} p is for the first against the next."
    page.table("ranking", pd.DataFrame(rows), caption)
