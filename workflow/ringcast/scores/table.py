"""A study's tables: scores per storm, as a mean over storms and pooled; and paired tests."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial
from itertools import permutations

import pandas as pd

from ringcast.scores.alignment import Forecasts, rows_by_lead
from ringcast.scores.metrics import OUTCOMES, Sums, error_patterns, evaluate
from ringcast.scores.terms import sums_by_block
from ringcast.scores.uncertainty import (
    paired_test,
    resampled_means,
    resampled_sums,
    scores_by_block,
    with_interval,
)

SCORE_COLUMNS = [
    "model",
    "lead_minutes",
    "scope",
    "storm",
    "metric",
    "value",
    "low",
    "high",
    "rows",
]
TEST_COLUMNS = [
    "model",
    "other",
    "lead_minutes",
    "metric",
    "difference",
    "p_value",
    "pairs",
    "wins",
]
COUNT_PREFIXES = (*OUTCOMES, "rows_")  # these sums are listed as they are, beside the metrics
PatternScores = Callable[[pd.DataFrame], dict[str, float]]


def score_study(
    forecasts: Forecasts,
    baselines: list[str],
    complete: list[str],
    step: timedelta,
    threshold: float,
    seed: int,
) -> pd.DataFrame:
    """The rows of scores.csv. `complete` names the storms of the `_complete` scopes."""
    tables = []
    for lead, by_model in rows_by_lead(forecasts).items():
        patterns = partial(error_patterns, lead=timedelta(minutes=lead), step=step)
        for model, rows in by_model.items():
            sums = sums_by_block(rows, _baselines_for(model, baselines, by_model), threshold)
            scopes = [_pooled(rows, sums, patterns, seed)]
            if rows["storm"].notna().all():
                scopes += _storms_and_their_means(rows, sums, patterns, complete, seed)
            if "issued" in rows and (is_complete := rows["storm"].isin(complete)).any():
                pooled = _pooled(rows[is_complete], sums[sums.index.isin(complete)], patterns, seed)
                scopes.append(pooled.assign(scope="pooled_complete"))
            tables.append(pd.concat(scopes).assign(model=model, lead_minutes=lead))
    scores = pd.concat(tables, ignore_index=True)
    return scores.dropna(subset="value").reindex(columns=SCORE_COLUMNS)


def _baselines_for(model: str, baselines: list[str], by_model: Forecasts) -> dict[str, pd.Series]:
    """The point forecasts against which this model's skill is measured."""
    return {
        name: by_model[name]["forecast"]
        for name in baselines
        if name != model and "forecast" in by_model[name]
    }


def _pooled(rows: pd.DataFrame, sums: Sums, patterns: PatternScores, seed: int) -> pd.DataFrame:
    total = sums.sum()
    metrics = evaluate(total.to_frame().T).iloc[0]
    counts = total[total.index.str.startswith(COUNT_PREFIXES)]
    values = pd.concat([metrics, counts, pd.Series(patterns(rows), dtype=float)])
    draws = evaluate(resampled_sums(sums, seed))
    return with_interval(values, draws, blocks=len(sums)).assign(scope="pooled", rows=len(rows))


def _storms_and_their_means(
    rows: pd.DataFrame, sums: Sums, patterns: PatternScores, complete: list[str], seed: int
) -> list[pd.DataFrame]:
    patterns_by_storm = {storm: patterns(part) for storm, part in rows.groupby("block")}
    by_storm = evaluate(sums).join(pd.DataFrame(patterns_by_storm).T)
    row_counts = sums["rows"].astype(int)
    wide = by_storm.assign(rows=row_counts).rename_axis("storm").reset_index()
    tables = [wide.melt(["storm", "rows"], var_name="metric").assign(scope="storm")]
    storms_by_scope = {"mean": by_storm, "mean_complete": by_storm[by_storm.index.isin(complete)]}
    for scope, chosen in storms_by_scope.items():
        if len(chosen):
            means = with_interval(chosen.mean(), resampled_means(chosen, seed), blocks=len(chosen))
            tables.append(means.assign(scope=scope, rows=row_counts[chosen.index].sum()))
    return tables


def compare_models(forecasts: Forecasts, threshold: float) -> pd.DataFrame:
    """Paired t-tests on each storm's RMSE (its Brier score, for probabilities alone)."""
    tests = []
    for lead, by_model in rows_by_lead(forecasts).items():
        metric = "rmse" if all("forecast" in rows for rows in by_model.values()) else "brier"
        errors = scores_by_block(by_model, metric, threshold)
        for model, other in permutations(errors, 2):
            pair = {"model": model, "other": other, "lead_minutes": lead, "metric": metric}
            tests.append(pair | paired_test(errors[model], errors[other]))
    return pd.DataFrame(tests, columns=TEST_COLUMNS)
