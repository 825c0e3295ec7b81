"""Scoring and comparing forecast tables from Python, with the same code as the workflow."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from ringcast.errors import RingcastError, naming_missing_libraries
from ringcast.scores.alignment import on_common_rows
from ringcast.scores.checked import Forecasts, scorable_rows
from ringcast.scores.comparison import TEST, differences
from ringcast.scores.rules import caveats_of, checked_with_rules, rules_of, shared_threshold
from ringcast.scores.scopes import score_models
from ringcast.scores.table import score_table
from ringcast.storage.tables import SCORES_VERSION


def score(
    table: pd.DataFrame,
    *,
    baselines: Sequence[str] | None = None,
    threshold: float | None = None,
    target: str | None = None,
) -> pd.DataFrame:
    """Score a forecast table, as the workflow does for scores.csv.

    Args:
        table: The forecasts, with the columns `time`, `lead_minutes`, `observed`, and `forecast`
            or `probability`. Optional are `storm`, `q05` and `q95`, `alarm`, `seed`, and `model`
            for several models with the same rows. Rows without an observation are left out, and
            a repeated row counts once. A table from `load_forecasts` is scored as in its study.
        baselines: The models of the table to measure skill against. By default the study's, or
            else persistence.
        threshold: The level that `probability` and `alarm` are for, if the table has no column
            `threshold`. By default the target's: −100 nT for Dst, and 5 for Kp.
        target: The index, such as "kp", if the table has no column `target`. By default Dst.

    Returns:
        A table like scores.csv, with a row for each model, lead time, scope, storm and metric.

    Raises:
        RingcastError: If a value is missing or impossible, or the models' rows differ.
    """
    forecasts = scorable_rows(checked_with_rules(table, threshold, target))
    rules = rules_of(forecasts)
    if baselines is not None:
        names = [baselines] if isinstance(baselines, str) else list(baselines)
        if unknown := [name for name in names if name not in forecasts]:
            raise RingcastError(f"The baseline '{unknown[0]}' is not a model of the table.")
        rules = replace(rules, baselines=names)
    return labelled(score_table(score_models(forecasts, rules)), forecasts)


@naming_missing_libraries()
def compare(
    table: pd.DataFrame,
    other: pd.DataFrame,
    *,
    threshold: float | None = None,
    target: str | None = None,
) -> pd.DataFrame:
    """Test the differences between two models' scores, on the rows that both tables have.

    Args:
        table: One model's forecast table, as for `score`.
        other: The other model's forecast table.
        threshold: As for `score`.
        target: As for `score`.

    Returns:
        A table of `lead_minutes`, `metric`, `scope`, `difference` (`table` minus `other`), its 95%
        confidence interval `low` to `high`, and `p_value`. The last three are NaN if fewer than
        four storms (or else solar rotations) have the score. Several seeds add `seed_spread`.

    Raises:
        RingcastError: As for `score`, and if the tables share no rows or differ in `observed`.
    """
    both = (_only_model(each, threshold, target) for each in (table, other))
    first, second = on_common_rows(*both)
    forecasts = {"first": first, "second": second}
    shared_threshold(forecasts)
    rules = replace(rules_of(forecasts), baselines=[])
    by_lead = [
        differences(scored["first"], scored["second"]).assign(lead_minutes=lead)
        for lead, scored in score_models(forecasts, rules).items()
    ]
    tests = pd.concat(by_lead, ignore_index=True)
    tests = tests[["lead_minutes", "metric", "scope", *TEST, "seed_spread"]]
    if caveats := caveats_of(forecasts):
        tests = tests.assign(caveat=caveats)
    return _spread_last(tests)


def labelled(results: pd.DataFrame, forecasts: Forecasts) -> pd.DataFrame:
    """Add how each model's gaps were filled, whether the data were measured, and any caveat."""

    def labels(column: str) -> dict[str, str]:
        given = {
            model: rows[column].dropna() for model, rows in forecasts.items() if column in rows
        }
        return {model: str(values.iloc[0]) for model, values in given.items() if len(values)}

    by_model = labels("gap_filling")
    gap_filling = [by_model.get(model, "unknown") for model in results["model"]]
    kinds = labels("data").values()
    data = next((kind for kind in ("simulated", "measured") if kind in kinds), "unknown")
    results = results.assign(gap_filling=gap_filling, data=data, format_version=SCORES_VERSION)
    if caveats := labels("caveat"):
        results["caveat"] = results["model"].map(caveats)
    return _spread_last(results)


def _spread_last(results: pd.DataFrame) -> pd.DataFrame:
    """Move `seed_spread` to the end, or drop it if there is only one seed."""
    others = results.drop(columns="seed_spread", errors="ignore")
    spread = results.filter(["seed_spread"]).dropna(axis=1, how="all")
    return others.join(spread)


def _only_model(table: pd.DataFrame, threshold: float | None, target: str | None) -> pd.DataFrame:
    forecasts = scorable_rows(checked_with_rules(table, threshold, target))
    if len(forecasts) > 1:
        raise RingcastError(f"Compare one model with one. A table has: {', '.join(forecasts)}.")
    (rows,) = forecasts.values()
    return rows
