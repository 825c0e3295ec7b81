"""The part of every page that shows the scores."""

from itertools import pairwise, product

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ringcast.report.cells import BRIER_DIGITS, Best, cell_text, enough_digits, with_details
from ringcast.report.page import Page, with_row_labels
from ringcast.report.results import Results
from ringcast.report.style import hours, panel_each, with_minus
from ringcast.scores.terms import intensity_names, level_suffix
from ringcast.scores.uncertainty import (
    is_lower_better,
)
from ringcast.targets import Target

SCOPE_LABELS = {
    "pooled": "pooled over all rows",
    "pooled_with_images": "pooled over the rows that have images",
    "pooled_complete": "pooled over the complete storms",
    "mean": "mean over storms",
    "mean_complete": "mean over the complete storms",
}
# In a label, {unit} stands for the target's unit in brackets.
HEADLINE_LABELS = {"rmse": "RMSE{unit}", "tss": "TSS", "brier": "Brier score"}
ERROR_LABELS = {
    "mae": "MAE{unit}",
    "bias": "Bias{unit}",
    "correlation": "Correlation",
    "bfe": "Binned error{unit}",
    "delay_minutes": "Delay (min)",
}
PEAK_LABELS = {
    "peak_depth_mae": "Depth, MAE{unit}",
    "peak_depth_error": "Depth, bias{unit}",
    "peak_time_mae_minutes": "Time, MAE (min)",
    "peak_time_error_minutes": "Time, bias (min)",
}
INTERVAL_LABELS = {
    "coverage": "Coverage",
    "coverage_in_storm": "Coverage, issued {in_storm}",
    "interval_width": "Width{unit}",
    "interval_score": "Interval score{unit}",
    "brier": "Brier score",
}
CAPTIONS = {
    "errors": (
        "Other error metrics, pooled. A delay equal to the lead time means that a forecast only "
        "repeats the past."
    ),
    "skill": "Skill, pooled: 1 − MSE/MSE of the baseline, and 1 − RMSE/RMSE of the baseline.",
    "intensity": "RMSE{unit} by the observed intensity.",
    "events": "Probability of detection (POD), false alarm ratio (FAR), TSS and MCC by threshold.",
    "intervals": "Scores of the 90% prediction intervals, and of the exceedance probability.",
}
BAR_INCHES = 0.22
LABEL_INCHES = 0.7  # a panel's title and axis
DIGITS = {"rmse": 2, "tss": 2, "brier": BRIER_DIGITS}


def filled_in(label: str, index: Target) -> str:
    """Put the target's unit, and what counts as being in a storm, into a label."""
    level = index.level_name(index.threshold)
    in_storm = (
        f"at {index.event(index.threshold)}" if index.in_thirds else f"{index.stormier} {level}"
    )
    return label.format(unit=index.label(""), in_storm=with_minus(in_storm))


def labels_for(labels: dict[str, str], index: Target) -> dict[str, str]:
    return {metric: filled_in(label, index) for metric, label in labels.items()}


def _intensity_labels(index: Target) -> dict[str, str]:
    """Label each class of the observed index, such as "Moderate: −50 to −100 nT"."""
    levels = list(index.levels.values())
    between = [index.with_unit(f"{first:g} to {last:g}") for first, last in pairwise(levels)]
    if index.in_thirds:  # a whole number already names a range
        between = [f"{index.name} {level:g}" for level in levels[:-1]]
    ranges = [f"{index.calmer} {index.level_name(levels[0])}", *between, index.event(levels[-1])]
    return {
        f"rmse_{name}": with_minus(f"{name.capitalize()}: {limits}")
        for name, limits in zip(intensity_names(index), ranges, strict=True)
    }


def _event_labels(index: Target) -> dict[str, str]:
    return {
        score + level_suffix(index, level): f"{score.upper()} {index.level_name(level)}"
        for level, score in product(index.levels.values(), ("pod", "far", "tss", "mcc"))
    }


def measure_text(metric: str, scope: str, index: Target) -> str:
    """Name a metric and its scope, such as "RMSE (nT), mean over storms"."""
    return f"{filled_in(HEADLINE_LABELS[metric], index)}, {SCOPE_LABELS[scope]}"


def metric_table(results: Results, labels: dict[str, str], scope: str = "pooled") -> pd.DataFrame:
    """Tabulate pooled scores: a row per lead time and model, and a column per labelled metric."""
    pooled = results.scores[results.scores["scope"] == scope]
    chosen = pooled[pooled["metric"].isin(labels)]
    table = chosen.pivot(index=["lead_minutes", "model"], columns="metric", values="value")
    in_order = product(table.index.unique("lead_minutes"), results.models)
    rows = [row for row in in_order if row in table.index]
    columns = [metric for metric in labels if metric in table]
    table = table.reindex(index=rows, columns=columns).rename(columns=labels).reset_index()
    table.insert(0, "Model", table.pop("model"))
    table.insert(1, "Lead", table.pop("lead_minutes").map(hours))
    return table


def confidence_table(results: Results, metric: str, scope: str) -> pd.DataFrame:
    """Tabulate one score by model and lead time, with its 95% confidence interval."""
    scores = results.by_lead(metric, scope)
    by_lead = [
        with_details(hours(lead), results.scores_at(metric, scope, lead)) for lead in scores.index
    ]
    return with_row_labels(pd.concat(by_lead, axis=1).reindex(scores.columns), "Model")


def estimate_table(results: Results, labels: dict[str, str], scope: str) -> pd.DataFrame:
    """Tabulate each labelled metric with its interval, in a row per lead time and model."""
    tables = []
    for lead in results.leads:
        columns = [
            with_details(label, results.scores_at(metric, scope, lead))
            for metric, label in labels.items()
        ]
        table = pd.concat(columns, axis=1).filter(results.models, axis=0)
        table.insert(0, "Lead", hours(lead))
        tables.append(with_row_labels(table, "Model"))
    return pd.concat(tables, ignore_index=True)


def headline_digits(results: Results) -> int:
    """Choose the decimals with which every page shows the score that ranks a study's models."""
    scope, metric = results.headline
    digits = DIGITS[metric] + (results.index.digits if metric == "rmse" else 0)
    return enough_digits(results.by_lead(metric, scope).stack(), digits)


def best_of(metric: str) -> Best:
    return "lowest" if is_lower_better(metric) else "highest"


def add_scores(page: Page, results: Results) -> None:
    """Add the headline score as a figure and as tables."""
    page.heading("Scores")
    _add_headline_figure(page, results)
    _add_headline_tables(page, results)


def add_other_scores(page: Page, results: Results) -> None:
    """Add the other scores, folded."""
    _add_peaks(page, results)
    _add_other_tables(page, results)


def _add_headline_figure(page: Page, results: Results) -> None:
    scope, metric = results.headline
    value = results.by_lead(metric, scope)
    low = results.by_lead(metric, scope, "low")
    high = results.by_lead(metric, scope, "high")
    height = LABEL_INCHES + BAR_INCHES * len(value.columns)
    figure, axes = panel_each(len(value), height=height, sharey=True)
    for axis, lead in zip(axes, value.index, strict=True):
        _draw_bars(axis, results, value.loc[lead], low.loc[lead], high.loc[lead])
        xlabel = filled_in(HEADLINE_LABELS[metric], results.index)
        axis.set(title=f"Lead time {hours(lead)}", xlabel=xlabel, xmargin=0.15)
    axes[0].invert_yaxis()
    axes[0].set_yticks(range(len(value.columns)), list(map(page.names.of, value.columns)))
    better = "lower" if is_lower_better(metric) else "higher"
    caption = (
        f"{measure_text(metric, scope, results.index)}; {better} is better. The 95% intervals "
        "mostly reflect how storms differ, so compare two models by the paired tests of this "
        f"score, below. {results.ranking_note}"
    )
    data = results.scores.query("scope == @scope and metric == @metric")
    page.figure("by_lead", figure, caption, data)


def _draw_bars(
    axis: Axes, results: Results, value: pd.Series, low: pd.Series, high: pd.Series
) -> None:
    """Draw a bar for each model, with its interval, and its value to the right of both."""
    models = list(value.index)
    axis.barh(models, value, color=list(map(results.colour, models)))
    axis.hlines(models, low, high, color="black", linewidth=0.7)
    for model, score in value.items():
        right_end = np.fmax(score, high[model])
        axis.annotate(
            cell_text(score, headline_digits(results)),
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
            table = confidence_table(results, metric, scope)
            measure = measure_text(metric, scope, results.index)
            caption = f"{measure}. The 95% confidence intervals resample whole {blocks}."
            is_headline = scope == headline_scope
            best = best_of(metric) if results.measures_skill else None
            digits = headline_digits(results)
            name = f"{metric}_{scope}"
            page.table(
                name, table, caption, not is_headline, digits, best=best, note=results.ranking_note
            )


def _add_peaks(page: Page, results: Results) -> None:
    index = results.index
    is_of_complete = results.headline.scope.endswith("_complete")
    scope = "mean_complete" if is_of_complete else "mean"
    table = estimate_table(results, labels_for(PEAK_LABELS, index), scope)
    if len(table):
        caption = (
            f"Each storm's peak: its {index.stormiest} forecast against its {index.stormiest} "
            f"observation, as a {SCOPE_LABELS[scope]} with 95% intervals. A positive bias is too "
            f"{'shallow' if index.stormy == 'low' else 'strong'}, or too late. Persistence gets "
            "the depth exactly, by repeating the peak one lead time later."
        )
        page.table("peaks", table, caption, folded=True, digits=index.digits + 1)


def _add_other_tables(page: Page, results: Results) -> None:
    index = results.index

    def add(name: str, labels: dict[str, str], digits: int = 2) -> None:
        table = metric_table(results, labels)
        if len(table):
            page.table(name, table, filled_in(CAPTIONS[name], index), folded=True, digits=digits)

    skill_labels = {
        f"{error}_skill_{baseline}": f"{error.upper()} skill against {baseline}"
        for baseline, error in product(results.baselines, ("mse", "rmse"))
    }
    add("errors", labels_for(ERROR_LABELS, index))
    add("skill", skill_labels, digits=3)
    add("intensity", _intensity_labels(index))
    add("events", _event_labels(index))
    add("intervals", labels_for(INTERVAL_LABELS, index), digits=3)
