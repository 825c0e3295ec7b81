"""Scores and comparisons for Python users. The workflow's job goes the same way."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any

import pandas as pd

from ringcast.errors import RingcastError, naming_missing_libraries
from ringcast.scores.alignment import Forecasts, on_common_rows
from ringcast.scores.checked import by_model, fit_to_score
from ringcast.scores.comparison import TEST, differences
from ringcast.scores.scopes import Rules, score_models
from ringcast.scores.table import score_table
from ringcast.tables import SCORES_VERSION

DEFAULT_THRESHOLD_NT = -100
DEFAULT_BASELINES = ["persistence"]
DATA = {True: "simulated", False: "measured", None: "unknown"}


def score(
    table: pd.DataFrame,
    *,
    baselines: Sequence[str] | None = None,
    threshold: float | None = None,
) -> pd.DataFrame:
    """Score a forecast table, as the workflow does for scores.csv.

    Args:
        table: `time`, `lead_minutes`, `observed`, and `forecast` or `probability`. It may have
            `storm`, `q05` and `q95`, `alarm`, `seed`, and `model` for several models with the
            same rows. Rows without an observation are left out.
        baselines: The models of the table to measure skill against. By default the study's, or
            else persistence.
        threshold: The level in nT that `probability` and `alarm` are for. By default the
            study's, or else −100.

    Returns:
        The rows and columns of scores.csv.

    Raises:
        RingcastError: If a column or a forecast is missing, or the models' rows differ.
    """
    forecasts = fit_to_score(by_model(table))
    rules = _rules(forecasts, table.attrs, threshold)
    if baselines is not None:
        names = [baselines] if isinstance(baselines, str) else list(baselines)
        if unknown := [name for name in names if name not in forecasts]:
            raise RingcastError(f"The baseline '{unknown[0]}' is not a model of the table.")
        rules = replace(rules, baselines=names)
    return labelled(score_table(score_models(forecasts, rules)), table.attrs)


@naming_missing_libraries()
def compare(
    table: pd.DataFrame, other: pd.DataFrame, *, threshold: float | None = None
) -> pd.DataFrame:
    """Test the differences between two models' scores, on the rows that both tables have.

    Args:
        table: One model's forecast table, as for `score`.
        other: Another's.
        threshold: As for `score`.

    Returns:
        `lead_minutes`, `metric`, `scope`, `difference` (the first less the second), its 95%
        interval `low` and `high`, and `p_value`. The last three are NaN where fewer than four
        storms or blocks have the score. With several seeds there is also `seed_spread`.

    Raises:
        RingcastError: As for `score`, and if the tables share no rows or differ in `observed`.
    """
    first, second = on_common_rows(_only_model(table), _only_model(other))
    forecasts = {"first": first, "second": second}
    levels = {each.attrs["threshold"] for each in (table, other) if "threshold" in each.attrs}
    if threshold is None and len(levels) > 1 and "probability" in first and "probability" in second:
        raise RingcastError(f"The two tables' probabilities are for other levels: {levels} nT.")
    rules = _rules(forecasts, other.attrs | table.attrs, threshold)
    by_lead = [
        differences(scored["first"], scored["second"]).assign(lead_minutes=lead)
        for lead, scored in score_models(forecasts, rules).items()
    ]
    tests = pd.concat(by_lead, ignore_index=True)
    return _spread_last(tests[["lead_minutes", "metric", "scope", *TEST, "seed_spread"]])


def labelled(results: pd.DataFrame, about: dict[str, Any]) -> pd.DataFrame:
    """With how each model's gaps were filled, and whether the data were measured."""
    gap_filling = about.get("gap_filling", "unknown")
    if isinstance(gap_filling, dict):
        gap_filling = [gap_filling.get(model, "unknown") for model in results["model"]]
    data = DATA[about.get("simulated")]
    results = results.assign(gap_filling=gap_filling, data=data, format_version=SCORES_VERSION)
    return _spread_last(results)


def _spread_last(results: pd.DataFrame) -> pd.DataFrame:
    """With one seed there is no such column."""
    others = results.drop(columns="seed_spread", errors="ignore")
    spread = results.filter(["seed_spread"]).dropna(axis=1, how="all")
    return others.join(spread)


def _only_model(table: pd.DataFrame) -> pd.DataFrame:
    forecasts = fit_to_score(by_model(table))
    if len(forecasts) > 1:
        raise RingcastError(f"Compare one model with one. A table has: {', '.join(forecasts)}.")
    (rows,) = forecasts.values()
    return rows


def _rules(forecasts: Forecasts, about: dict[str, Any], threshold: float | None) -> Rules:
    """The study's, as far as the table's `attrs` have them."""
    if threshold is None:
        threshold = about.get("threshold", DEFAULT_THRESHOLD_NT)
    if "step_minutes" in about:
        step = timedelta(minutes=about["step_minutes"])
    else:
        step = _shortest_step(next(iter(forecasts.values()))["time"])
    baselines = [name for name in about.get("baselines", DEFAULT_BASELINES) if name in forecasts]
    return Rules(baselines, about.get("complete", []), step, threshold, about.get("seed", 0))


def _shortest_step(times: pd.Series) -> timedelta:
    step = times.drop_duplicates().sort_values().diff().min()
    return timedelta(hours=1) if pd.isna(step) else step.to_pytimedelta()
