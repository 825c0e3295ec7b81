"""A study's scores: per storm, as a mean over storms, and pooled."""

from datetime import timedelta
from itertools import permutations

import numpy as np
import pandas as pd
from scipy.stats import ttest_rel

from ringcast.errors import RingcastError
from ringcast.scores import error_patterns
from ringcast.scores.metrics import OUTCOMES, metrics_for
from ringcast.scores.terms import Terms, terms

DRAWS = 1000
BLOCK = "27D"  # outside storm studies, a solar rotation stands in for a storm
COLUMNS = ["model", "lead_minutes", "scope", "storm", "metric", "value", "low", "high", "rows"]
Forecasts = dict[str, pd.DataFrame]


def score_study(
    forecasts: Forecasts,
    baselines: list[str],
    complete: list[str],
    step: timedelta,
    threshold: float,
    seed: int,
) -> pd.DataFrame:
    tables = []
    for minutes, by_model in rows_by_lead(forecasts).items():
        for model, rows in by_model.items():
            references = {
                name: by_model[name]["forecast"]
                for name in baselines
                if name != model and "forecast" in by_model[name]
            }
            table = _score(
                rows, references, complete, timedelta(minutes=minutes), step, threshold, seed
            )
            tables.append(table.assign(model=model, lead_minutes=minutes))
    return pd.concat(tables, ignore_index=True).dropna(subset="value").reindex(columns=COLUMNS)


def compare_models(forecasts: Forecasts, threshold: float) -> pd.DataFrame:
    """Paired t-tests on each storm's RMSE (its Brier score, for probabilities alone)."""
    tests = []
    for lead, by_model in rows_by_lead(forecasts).items():
        metric = "rmse" if all("forecast" in rows for rows in by_model.values()) else "brier"
        errors = {}
        for model, rows in by_model.items():
            sums = terms(rows, {}, threshold).groupby(rows["block"]).sum()
            if score := metrics_for(list(sums)).get(metric):
                errors[model] = score(sums)
        for (model, ours), (other, theirs) in permutations(errors.items(), 2):
            difference = ours - theirs
            p = ttest_rel(ours, theirs).pvalue if difference.nunique() > 1 else np.nan
            tests.append(
                (
                    model,
                    other,
                    lead,
                    metric,
                    difference.mean(),
                    p,
                    len(ours),
                    (difference < 0).sum(),
                )
            )
    columns = ["model", "other", "lead_minutes", "metric", "difference", "p_value", "pairs", "wins"]
    return pd.DataFrame(tests, columns=columns)


def rows_by_lead(forecasts: Forecasts) -> dict[int, Forecasts]:
    """Each model's rows, aligned, with their `block` (the unit of resampling) and `at_issue`."""
    key = ["lead_minutes", "storm", "time"]
    ordered = {
        model: table.sort_values(key, ignore_index=True) for model, table in forecasts.items()
    }
    (first, shared), *_ = ordered.items()
    for model, table in ordered.items():
        if not table[[*key, "observed"]].equals(shared[[*key, "observed"]]):
            raise RingcastError(
                f"The forecasts of '{model}' and '{first}' are not for the same rows."
            )
    block = shared["storm"].fillna(shared["time"].dt.floor(BLOCK).astype("string"))
    by_lead = {}
    for lead, rows in shared.groupby("lead_minutes"):
        (at_issue,) = error_patterns.observed_earlier(rows, [timedelta(minutes=int(lead))])
        by_lead[int(lead)] = {
            model: table.loc[rows.index].assign(block=block, at_issue=at_issue if lead else np.nan)
            for model, table in ordered.items()
        }
    return by_lead


def _score(
    rows: pd.DataFrame,
    baselines: Terms,
    complete: list[str],
    lead: timedelta,
    step: timedelta,
    threshold: float,
    seed: int,
) -> pd.DataFrame:
    sums = terms(rows, baselines, threshold).groupby(rows["block"]).sum()

    def shapes(part: pd.DataFrame) -> dict[str, float]:
        if "forecast" not in part:
            return {}
        return {
            "bfe": error_patterns.binned_error(part),
            "delay_minutes": error_patterns.delay_minutes(part, lead, step),
            "double_error_share": error_patterns.double_error_share(part),
        }

    total = sums.sum().to_frame().T
    counts = total.filter(regex=f"^({'|'.join(OUTCOMES)}|rows_)").iloc[0]
    pooled = pd.concat([_evaluate(total).iloc[0], counts, pd.Series(shapes(rows), dtype=float)])
    draws = _evaluate(_resampling(len(sums), seed) @ sums.reset_index(drop=True))
    tables = [_with_interval(pooled, draws if len(sums) > 1 else draws[:0], "pooled", len(rows))]
    if rows["storm"].notna().all():
        by_storm = _evaluate(sums).join(
            pd.DataFrame({name: shapes(part) for name, part in rows.groupby("block")}).T
        )
        long = by_storm.assign(rows=sums["rows"].astype(int)).rename_axis("storm").reset_index()
        tables.append(long.melt(["storm", "rows"], var_name="metric").assign(scope="storm"))
        for scope, chosen in {
            "mean": by_storm,
            "mean_complete": by_storm[by_storm.index.isin(complete)],
        }.items():
            if len(chosen):
                tables.append(
                    _mean_over_storms(chosen, scope, int(sums["rows"][chosen.index].sum()), seed)
                )
    return pd.concat(tables)


def _evaluate(sums: pd.DataFrame) -> pd.DataFrame:
    values = pd.DataFrame({name: metric(sums) for name, metric in metrics_for(list(sums)).items()})
    return values.where(np.isfinite(values))


def _resampling(blocks: int, seed: int) -> pd.DataFrame:
    """How often each block is drawn, in each of the bootstrap's draws."""
    return pd.DataFrame(
        np.random.default_rng(seed).multinomial(blocks, [1 / blocks] * blocks, DRAWS)
    )


def _mean_over_storms(by_storm: pd.DataFrame, scope: str, rows: int, seed: int) -> pd.DataFrame:
    values, drawn = by_storm.reset_index(drop=True), _resampling(len(by_storm), seed)
    draws = (drawn @ values.fillna(0)) / (drawn @ values.notna().astype(float))
    return _with_interval(values.mean(), draws if len(values) > 1 else draws[:0], scope, rows)


def _with_interval(values: pd.Series, draws: pd.DataFrame, scope: str, rows: int) -> pd.DataFrame:
    table = pd.DataFrame(
        {"value": values, "low": draws.quantile(0.025), "high": draws.quantile(0.975)}
    )
    return table.rename_axis("metric").reset_index().assign(scope=scope, rows=rows)
